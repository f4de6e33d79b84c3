//! A sequence of changes under construction, which never holds one that its guard forbids.
//!
//! Reads are added afterwards, by the level. Every method that returns `None` leaves the script as it was.
//!
//! The files here call one another, as the work does: a call is `cast`, which may `set_up` objects, and then has a
//! `repair`, which may `search`; and each step of those is again a call.

mod cast;
mod repair;
mod scene;
mod search;
mod set_up;

use std::rc::Rc;

pub(super) use scene::Scene;
pub(super) use search::Among;

use super::planner::Planner;
use super::request::Request;
use super::variants::{Recipe, refined};
use super::world::World;
use super::{ChangeStep, ObjectId, Role, Serial};
use crate::matrix::{Effect, EntityId, Guard, Matrix, ReadId};

/// A move costs one more for every so many objects in its world.
const OBJECTS_PER_MOVE: usize = 32;

/// How closely `FULL` looks at the data after a change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Scrutiny {
    /// No read: a later one will do.
    Deferred,
    /// The best read of each target.
    Glance,
    /// Also the reads that look up what was written, one more in rotation, and the influenced objects.
    Focused,
    /// Every read that shows or filters by what was written.
    Written,
    /// As `Focused`, and then every other object of the same and of related entities.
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
    /// A restart, after which the last change is checked again, this closely.
    Reopen(Scrutiny),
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
    making: Vec<EntityId>,
}

impl Planner<'_> {
    pub fn script(&self) -> Script<'_> {
        let (beats, recipe, making) = Default::default();
        Script { planner: self, world: World::new(self.matrix), beats, serial: Serial(0), recipe, making }
    }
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
        let (done, fork) = self.forked(work)?;
        self.absorb(fork);
        Some(done)
    }

    fn forked<T>(&self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<(T, Self)> {
        self.planner.effort.attempt(1 + self.world.size() / OBJECTS_PER_MOVE, || {
            let mut fork = self.fork();
            Some((work(&mut fork)?, fork))
        })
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
        self.by_any_recipe(self.guards(request), attempt)
    }

    /// An object may be stuck with what its create gave it. So where the attempt fails on objects that it has set
    /// up, this tries the other ways to create those that bear on the guards.
    pub fn by_any_recipe<T>(&mut self, guards: &[Guard], attempt: impl Fn(&mut Self) -> Option<T>) -> Option<T> {
        let (planner, makes) = (self.planner, self.planner.makes.get());
        self.atomically(&attempt).or_else(|| {
            if planner.makes.get() == makes || guards.is_empty() {
                return None;
            }
            planner.effort.attempt(1, || {
                planner.scope(guards).recipes(planner, None).into_iter().find_map(|recipe| {
                    self.atomically(|script| {
                        script.recipe = Rc::new(refined(&script.recipe, recipe));
                        attempt(script)
                    })
                })
            })
        })
    }

    /// Makes the call if neither its subject nor the subject's ancestors need a repair first.
    pub fn perform_directly(&mut self, request: &Request) -> Option<ChangeStep> {
        let fork = self.after_directly(request)?;
        self.absorb(fork);
        self.changes().next_back().cloned()
    }

    /// As [`Self::perform_directly`], on a fork.
    pub fn after_directly(&self, request: &Request) -> Option<Self> {
        if request.guards.is_none() && request.subject.is_some_and(|one| self.world.forbids(request.anchor(), one)) {
            return None;
        }
        let made = self.forked(|script| {
            let draft = script.cast(request)?;
            for guard in script.guards(request).iter().filter(|guard| !script.world.allows(&draft, guard)) {
                let scene = script.world.lineage(&[request.subject.as_slice(), &request.kin].concat());
                let in_scene = |object: &ObjectId| scene.contains(object) || script.matrix()[object.entity].singleton;
                let reached = script.world.reach(&draft, guard.target, &guard.condition.route);
                if reached.is_empty() || reached.iter().any(in_scene) {
                    return None;
                }
            }
            script.repair(request, &draft)?;
            Some(script.commit(draft))
        });
        made.map(|(_, fork)| fork)
    }

    fn guards<'r>(&self, request: &'r Request) -> &'r [Guard]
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
    fn number(&self, step: &mut ChangeStep) {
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

    /// How many of the changes are not set-up.
    pub fn checked_changes(&self) -> usize {
        self.changes().filter(|step| !step.is_setup()).count()
    }
}
