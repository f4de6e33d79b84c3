//! A sequence of changes under construction, which never holds one that its guard forbids.
//!
//! Reads are added afterwards, by the level. Every method that returns `None` leaves the script as it was.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::request::Request;
use super::scope::{Recipe, Scope};
use super::world::World;
use super::{ChangeStep, ObjectId, Role, Serial};
use crate::matrix::{AttributeId, Effect, EntityId, Guard, Influenced, Matrix, ReadId};

/// The most moves that one request may try, with all that it sets up. It ends a search that cannot succeed.
const FUEL: usize = 50_000;
/// How deep attempts may nest. Each generation of ancestors takes up to three levels.
const DEEPEST: usize = 160;

/// What the scripts of one plan share.
pub(super) struct Planner<'m> {
    pub matrix: &'m Matrix,
    scopes: RefCell<BTreeMap<BTreeSet<AttributeId>, Rc<Scope>>>,
    depth: Cell<usize>,
    fuel: Cell<usize>,
}

impl<'m> Planner<'m> {
    pub fn new(matrix: &'m Matrix) -> Self {
        Self { matrix, scopes: RefCell::default(), depth: Cell::new(0), fuel: Cell::new(FUEL) }
    }

    pub fn script(&self) -> Script<'_> {
        let (beats, recipe, making) = Default::default();
        Script { planner: self, world: World::new(self.matrix), beats, serial: Serial(0), recipe, making }
    }

    pub fn scope<'g>(&self, guards: impl IntoIterator<Item = &'g Guard>) -> Rc<Scope> {
        let guarded = guards.into_iter().map(|guard| guard.condition.attribute).collect();
        let mut scopes = self.scopes.borrow_mut();
        Rc::clone(scopes.entry(guarded).or_insert_with_key(|guarded| Rc::new(Scope::new(self.matrix, guarded))))
    }
}

/// How closely `FULL` looks at the data after a change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Scrutiny {
    /// The best read of each target.
    Glance,
    /// Also the reads that look up what was written, one more in rotation, and the influenced objects.
    Focused,
    /// Every read that shows or filters by what was written.
    Written,
    /// As `Focused`, and then every other object.
    Bystanders,
    /// Every read of the targets and of the objects related to them.
    Relatives,
    /// As `Relatives`, and then every other object.
    Everything,
}

#[derive(Clone, Debug)]
pub(super) enum Beat {
    Change(ChangeStep, Scrutiny),
    /// The read's guards hold here.
    Show(ReadId, ObjectId),
    Adopt(ReadId, ObjectId),
    Reopen,
}

#[derive(Clone)]
pub(super) struct Script<'p> {
    pub planner: &'p Planner<'p>,
    pub world: World<'p>,
    pub beats: Vec<Beat>,
    serial: Serial,
    /// Overrides the way in which set-up creates some entities.
    pub recipe: Rc<Recipe>,
    /// The creates that are waiting for their parents, which therefore cannot have them as parents.
    pub making: Vec<EntityId>,
}

impl<'p> Script<'p> {
    pub fn matrix(&self) -> &'p Matrix {
        self.planner.matrix
    }

    /// A script that goes on from here, without the beats so far.
    pub fn fork(&self) -> Self {
        let (world, recipe, making) = (self.world.clone(), Rc::clone(&self.recipe), self.making.clone());
        Self { planner: self.planner, world, beats: Vec::new(), serial: self.serial, recipe, making }
    }

    /// Takes over what a fork added.
    pub fn absorb(&mut self, fork: Self) {
        self.beats.extend(fork.beats);
        (self.world, self.serial) = (fork.world, fork.serial);
    }

    /// Keeps what `work` adds only if it succeeds.
    pub fn atomically<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let Planner { depth, fuel, .. } = self.planner;
        if depth.get() == 0 {
            fuel.set(FUEL);
        }
        fuel.set(fuel.get().checked_sub(1).filter(|_| depth.get() < DEEPEST)?);
        let mut fork = self.fork();
        depth.set(depth.get() + 1);
        let done = work(&mut fork);
        depth.set(depth.get() - 1);
        done.inspect(|_| self.absorb(fork))
    }

    /// Makes the call, after whatever set-up and repairs it needs.
    pub fn perform(&mut self, request: &Request) -> Option<ChangeStep> {
        let draft = self.prepare(request)?;
        Some(self.commit(draft))
    }

    /// As [`Self::perform`], and then has the result checked this closely.
    pub fn check(&mut self, request: &Request, scrutiny: Scrutiny) -> Option<ChangeStep> {
        let step = self.perform(request)?;
        self.scrutinize(scrutiny);
        Some(step)
    }

    /// Brings the world to where the call is allowed, and returns the call without making it.
    pub fn prepare(&mut self, request: &Request) -> Option<ChangeStep> {
        let attempt = |script: &mut Self| {
            let draft = script.cast(request)?;
            script.repair(request, &draft)?;
            Some(draft)
        };
        self.atomically(attempt).or_else(|| self.by_some_recipe(self.guards(request), attempt))
    }

    /// An object may be stuck with what its create gave it, so this tries the other ways to create those in scope.
    pub fn by_some_recipe<T>(&mut self, guards: &[Guard], attempt: impl Fn(&mut Self) -> Option<T>) -> Option<T> {
        let recipes = self.planner.scope(guards).recipes(self.matrix(), None);
        recipes.into_iter().filter(|recipe| !recipe.is_empty()).find_map(|recipe| {
            self.atomically(|script| {
                script.recipe = Rc::new(recipe);
                attempt(script)
            })
        })
    }

    /// Makes the call if neither its subject nor the subject's ancestors need a repair first.
    pub fn perform_directly(&mut self, request: &Request) -> Option<ChangeStep> {
        self.atomically(|script| {
            let draft = script.cast(request)?;
            let scene = script.world.lineage(&[request.subject.as_slice(), &request.kin].concat());
            let in_scene = |object: &ObjectId| scene.contains(object) || script.matrix()[object.entity].singleton;
            for guard in script.guards(request).iter().filter(|guard| !script.world.allows(&draft, guard)) {
                let reached = script.world.reach(&draft, guard.target, &guard.condition.route);
                if reached.is_empty() || reached.iter().any(in_scene) {
                    return None;
                }
            }
            script.repair(request, &draft)?;
            Some(script.commit(draft))
        })
    }

    pub fn guards<'r>(&self, request: &'r Request) -> &'r [Guard]
    where
        'p: 'r,
    {
        request.guards.as_deref().unwrap_or(&self.matrix()[request.change].guards)
    }

    /// Appends a prepared call, and numbers the objects that it creates.
    pub fn commit(&mut self, mut step: ChangeStep) -> ChangeStep {
        self.number(&mut step);
        self.serial.0 += 1;
        step.serial = self.serial;
        self.world.apply(&step);
        let scrutiny = if step.role == Role::Setup { Scrutiny::Glance } else { Scrutiny::Focused };
        self.beats.push(Beat::Change(step.clone(), scrutiny));
        step
    }

    /// Gives each object that the step creates the next free number.
    pub fn number(&self, step: &mut ChangeStep) {
        let targets = &self.matrix()[step.change].targets;
        for (index, target) in targets.iter().enumerate().filter(|(_, target)| target.effect == Effect::Create) {
            let earlier =
                targets[..index].iter().filter(|one| (one.entity, one.effect) == (target.entity, target.effect));
            step.objects[index] = self.world.next(target.entity);
            step.objects[index].number += earlier.count();
        }
    }

    /// Sets how closely the last change is checked.
    pub fn scrutinize(&mut self, scrutiny: Scrutiny) {
        if let Some(Beat::Change(_, last)) = self.beats.iter_mut().rfind(|beat| matches!(beat, Beat::Change(..))) {
            *last = scrutiny;
        }
    }

    pub fn changes(&self) -> impl DoubleEndedIterator<Item = &ChangeStep> {
        self.beats.iter().filter_map(|beat| match beat {
            Beat::Change(step, _) => Some(step),
            _ => None,
        })
    }

    /// Each beat, with the worlds before and after it.
    pub fn replay(&self) -> impl Iterator<Item = Scene<'_, 'p>> {
        self.beats.iter().scan(World::new(self.matrix()), |world, beat| {
            let before = world.clone();
            match beat {
                Beat::Change(step, _) => world.apply(step),
                Beat::Adopt(_, object) => world.adopt(*object),
                Beat::Show(..) | Beat::Reopen => {}
            }
            Some(Scene { beat, before, after: world.clone() })
        })
    }
}

pub(super) struct Scene<'s, 'm> {
    pub beat: &'s Beat,
    pub before: World<'m>,
    pub after: World<'m>,
}

impl Scene<'_, '_> {
    /// The objects besides its targets that the step alters.
    pub fn influenced(&self, step: &ChangeStep) -> BTreeSet<ObjectId> {
        self.before.matrix.influenced(step.change).iter().flat_map(|one| self.witnesses(step, one)).collect()
    }

    /// The objects on which one of the step's influences can be seen.
    pub fn witnesses(&self, step: &ChangeStep, influenced: &Influenced) -> Vec<ObjectId> {
        let start = step.objects[influenced.from.0];
        let mut found = self.before.follow(start, &influenced.route);
        found.extend(self.before.reach(step, influenced.from, &influenced.route));
        found.retain(|object| self.before.is_alive(*object) && !step.objects.contains(object));
        found.sort();
        found.dedup();
        found
    }
}
