//! Before a refusal, puts what the call would alter on the side into a state where that would show.
//!
//! A refused `pin` that still unpins the other posts does no harm while none of them is pinned.

use crate::matrix::{Assignment, AttributeId, Effect, Hop, Source, TargetId};
use crate::plan::request::Request;
use crate::plan::script::Script;
use crate::plan::world::Fact;
use crate::plan::{ChangeStep, Choice, ObjectId, Role};

/// An assignment to the objects that a route reaches from a target. An empty route stands for the target itself.
struct SideEffect<'m> {
    from: TargetId,
    route: &'m [Hop],
    assignment: &'m Assignment,
}

/// What decides whether a call is refused, and why.
#[derive(PartialEq)]
struct Grounds {
    living: Vec<bool>,
    implied: Vec<Vec<ObjectId>>,
    guarded: Vec<(Vec<Fact>, bool)>,
    collides: bool,
    blockers: Vec<(AttributeId, ObjectId)>,
}

impl Script<'_> {
    /// Adds what set-up it can without altering the grounds for the refusal.
    pub(super) fn expose(&mut self, draft: &ChangeStep) {
        let change = &self.matrix()[draft.change];
        let influences = change.influences.iter().map(|one| (one.from, &one.route[..], &one.assignments));
        let others = change.targets().skip(1).filter(|(_, target)| target.effect == Effect::Update);
        for (from, route, assignments) in influences.chain(others.map(|(id, one)| (id, &[][..], &one.assignments))) {
            for effect in assignments.iter().map(|assignment| SideEffect { from, route, assignment }) {
                if !self.would_show(draft, &effect) {
                    self.make_show(draft, &effect);
                }
            }
        }
    }

    fn make_show(&mut self, draft: &ChangeStep, effect: &SideEffect<'_>) -> Option<()> {
        let grounds = self.grounds(draft);
        let is_done = |script: &Self| script.would_show(draft, effect) && script.grounds(draft) == grounds;
        let ready = |script: &mut Self, object| {
            if is_done(script) {
                return Some(());
            }
            let mut writes = script.writes_of(object, effect.assignment.attribute).into_iter();
            writes.find_map(|write| {
                script.atomically(|script| script.perform(&write).filter(|_| is_done(script)).map(drop))
            })
        };
        let existing = self.reached(draft, effect).first().and_then(|object| ready(self, *object));
        existing.or_else(|| {
            self.atomically(|script| {
                let object = script.newly_reached(draft, effect)?;
                ready(script, object)
            })
        })
    }

    /// The living objects that the effect is on.
    fn reached(&self, draft: &ChangeStep, effect: &SideEffect<'_>) -> Vec<ObjectId> {
        let draft = self.numbered(draft);
        let mut reached = self.world.reach(&draft, effect.from, effect.route);
        reached.retain(|one| self.world.is_alive(*one) && (effect.route.is_empty() || !draft.objects.contains(one)));
        reached
    }

    /// Sets up one more object at the end of the effect's route.
    fn newly_reached(&mut self, draft: &ChangeStep, effect: &SideEffect<'_>) -> Option<ObjectId> {
        let (last, before) = effect.route.split_last()?;
        match *last {
            Hop::Every(entity) => self.make(entity, &self.existing_objects(draft), false),
            Hop::Down(reference) => {
                let parents = self.world.reach(&self.numbered(draft), effect.from, before);
                self.child(parents.into_iter().find(|parent| self.world.is_alive(*parent))?, reference)
            }
            Hop::Up(_) => None,
        }
    }

    fn would_show(&self, draft: &ChangeStep, effect: &SideEffect<'_>) -> bool {
        let differs = |object| match (&effect.assignment.source, self.world.fact(object, effect.assignment.attribute)) {
            (Source::Constant(_), Fact::Unknown) => false,
            (Source::Constant(value), Fact::Is(held)) => held != *value,
            _ => true,
        };
        self.reached(draft, effect).into_iter().any(differs)
    }

    /// Calls that may write the attribute of this object: its own updates, and then changes of objects near it.
    fn writes_of(&self, object: ObjectId, attribute: AttributeId) -> Vec<Request> {
        let matrix = self.matrix();
        let updates = matrix.changes_with(object.entity, Effect::Update);
        let updates: Vec<_> = updates.filter(|update| matrix[*update].source(attribute).is_some()).collect();
        let mut writes = Vec::new();
        for &(change, target) in &updates {
            let request = Request::new((change, target));
            match (&matrix[(change, target)].implied, matrix[(change, target)].input(attribute)) {
                (Some((from, _)), _) => writes.push(Request::new((change, *from)).near(&[object])),
                (None, Some(input)) if !matrix[change].inputs[input.0].options.is_empty() => {
                    let options = matrix[change].inputs[input.0].options.iter().take(2).cloned();
                    writes.extend(options.map(|one| request.clone().on(object).with([(input, Choice::ordinary(one))])));
                }
                (None, _) => writes.push(request.on(object)),
            }
        }
        for &change in matrix.influencers(object.entity) {
            let influences = matrix[change].influences.iter();
            for influence in influences.filter(|one| one.assignments.iter().any(|one| one.attribute == attribute)) {
                writes.push(Request::new((change, influence.from)).near(&[object]));
            }
        }
        writes.into_iter().map(|write| write.role(Role::Setup)).collect()
    }

    fn grounds(&self, draft: &ChangeStep) -> Grounds {
        let (world, change, draft) = (&self.world, &self.matrix()[draft.change], &self.numbered(draft));
        let implied = change.targets.iter().flat_map(|target| &target.implied);
        let guarded = change.guards.iter().map(|guard| {
            let reached = world.reach(draft, guard.target, &guard.condition.route).into_iter();
            (reached.map(|one| world.fact(one, guard.condition.attribute)).collect(), world.allows(draft, guard))
        });
        Grounds {
            living: self.existing_objects(draft).into_iter().map(|object| world.is_alive(object)).collect(),
            implied: implied.map(|(from, route)| world.reach(draft, *from, route)).collect(),
            guarded: guarded.collect(),
            collides: self.collides(draft),
            blockers: world.blockers(draft),
        }
    }
}
