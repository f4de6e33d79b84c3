//! A finished script, beat by beat, for those who choose its reads.

use std::rc::Rc;

use super::{Beat, Script};
use crate::light::{Set, Sort};
use crate::matrix::Influenced;
use crate::plan::world::World;
use crate::plan::{ChangeStep, ObjectId};

impl<'p> Script<'p> {
    /// Each beat, with the worlds before and after it.
    pub fn replay(&self) -> impl Iterator<Item = Scene<'_, 'p>> {
        self.beats.iter().scan(Rc::new(World::new(self.matrix())), |world, beat| {
            let before = Rc::clone(world);
            match beat {
                Beat::Change(step, _) => Rc::make_mut(world).apply(step),
                Beat::Adopt(_, object) => Rc::make_mut(world).adopt(*object),
                Beat::Show(..) | Beat::Reopen(_) => {}
            }
            Some(Scene { beat, before, after: Rc::clone(world) })
        })
    }
}

pub(in crate::plan) struct Scene<'s, 'm> {
    pub beat: &'s Beat,
    pub before: Rc<World<'m>>,
    pub after: Rc<World<'m>>,
}

impl Scene<'_, '_> {
    /// The objects besides its targets that the step alters.
    pub fn influenced(&self, step: &ChangeStep) -> Set<ObjectId> {
        self.before.matrix.influenced(step.change).iter().flat_map(|one| self.witnesses(step, one)).collect()
    }

    /// The objects on which one of the step's influences can be seen.
    pub fn witnesses(&self, step: &ChangeStep, influenced: &Influenced) -> Vec<ObjectId> {
        if self.before.all(influenced.entity).next().is_none() && !self.before.matrix[influenced.entity].singleton {
            return Vec::new();
        }
        let start = step.objects[influenced.from.0];
        let mut found = self.before.follow(start, &influenced.route);
        found.extend(self.before.reach(step, influenced.from, &influenced.route));
        found.retain(|object| self.before.is_alive(*object) && !step.objects.contains(object));
        found.order();
        found.dedup();
        found
    }
}
