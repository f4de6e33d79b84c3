//! Which calls a world allows: guards, uniqueness, `same` and the children that stand in the way of a delete.

use super::{Fact, World, admits};
use crate::matrix::{
    AttributeId, Condition, Effect, Guard, Hop, Identifier, OnDelete, ReadId, Source, Target, TargetId,
};
use crate::plan::request::Anchor;
use crate::plan::{ChangeStep, ObjectId};
use crate::value::Value;

impl World<'_> {
    /// Whether the guard is known to hold for this call.
    pub fn allows(&self, step: &ChangeStep, guard: &Guard) -> bool {
        let (object, condition) = (step.objects[guard.target.0], &guard.condition);
        let own = |attribute| match self.matrix[(step.change, guard.target)].effect {
            Effect::Create => self.fact_after(step, guard.target, attribute),
            Effect::Update | Effect::Delete => self.fact(object, attribute),
        };
        let reached = self.reach(step, guard.target, &condition.route);
        if reached.is_empty() {
            // A guard on a parent says nothing of an object that has none.
            let first = condition.route.first();
            return matches!(first, Some(&Hop::Up(up)) if self.fact_after(step, guard.target, up) == Fact::Is(Value::Null));
        }
        reached.iter().all(|other| admits(condition, &self.fact(*other, condition.attribute), own) == Some(true))
    }

    /// Whether a guard on the object's own state rules the change out, whatever its inputs. This is cheap to ask.
    pub fn forbids(&self, (change, target): Anchor, object: ObjectId) -> bool {
        self.matrix[change].guards.iter().any(|Guard { target: guarded, condition, .. }| {
            *guarded == target
                && condition.route.is_empty()
                && admits(condition, &self.fact(object, condition.attribute), |_| Fact::Unknown) != Some(true)
        })
    }

    /// Whether the condition is known to hold, seen from this object.
    pub fn satisfies(&self, object: ObjectId, condition: &Condition) -> bool {
        let own = |attribute| self.fact(object, attribute);
        if condition.route.is_empty() {
            return admits(condition, &own(condition.attribute), own) == Some(true);
        }
        let reached = self.follow(object, &condition.route);
        !reached.is_empty()
            && reached.iter().all(|other| admits(condition, &self.fact(*other, condition.attribute), own) == Some(true))
    }

    /// Whether the read's guards hold for this object. A deleted object is judged on its last state.
    pub fn may_read(&self, read: ReadId, object: ObjectId) -> bool {
        self.matrix[read].guards.iter().all(|guard| self.satisfies(object, &guard.condition))
    }

    /// The living children that forbid this call's deletes, each with its reference.
    pub fn blockers(&self, step: &ChangeStep) -> Vec<(AttributeId, ObjectId)> {
        let deleted = step.objects_with(self.matrix, Effect::Delete);
        let doomed: Vec<_> = deleted.flat_map(|object| self.doomed(object)).collect();
        let blocks = |(reference, child): &(AttributeId, ObjectId)| {
            matches!(self.matrix.on_delete(*reference), Some(OnDelete::Restrict) | None) && !doomed.contains(child)
        };
        doomed.iter().flat_map(|parent| self.children(*parent)).filter(blocks).collect()
    }

    /// An identifier that the call is known to take from another object.
    pub fn collision(&self, step: &ChangeStep) -> Option<(TargetId, &Identifier)> {
        self.matrix[step.change].targets().find_map(|(id, target)| {
            let is_taken = |identifier: &&Identifier| {
                let mut facts = Vec::new();
                for &part in identifier.attributes.iter().filter(|part| !self.is_a_tenant(identifier, **part)) {
                    match self.fact_after(step, id, part) {
                        Fact::Unknown | Fact::Other | Fact::Is(Value::Null) => return false,
                        definite => facts.push((part, definite)),
                    }
                }
                self.all(target.entity).any(|other| {
                    other != step.objects[id.0]
                        && (identifier.reserved || self.is_alive(other))
                        && facts.iter().all(|(part, fact)| self.fact(other, *part) == *fact)
                })
            };
            let identifiers = self.matrix.identifiers(target.entity).iter();
            identifiers.filter(|_| target.effect != Effect::Delete).find(is_taken).map(|taken| (id, taken))
        })
    }

    /// A scope that every create computes and nothing changes is taken to be what `args` gives all objects of a case.
    fn is_a_tenant(&self, identifier: &Identifier, part: AttributeId) -> bool {
        let changes = || self.matrix.changes_of(part.entity).iter().map(|anchor| &self.matrix[*anchor]);
        let is_entered = |other: &AttributeId| changes().any(|target| target.input(*other).is_some());
        let is_given = |target: &Target| match target.effect {
            Effect::Create => matches!(target.source(part), Some(Source::Computed { .. })),
            Effect::Update | Effect::Delete => target.source(part).is_none(),
        };
        identifier.attributes.len() > 1 && changes().all(is_given) && identifier.attributes.iter().any(is_entered)
    }

    /// Whether the object is in the same state of its lifecycle in both worlds.
    pub fn agrees_on(&self, other: &Self, object: ObjectId) -> bool {
        let mut stored = self.matrix.attributes(object.entity).filter(|(_, attribute)| !attribute.is_dependent());
        stored.all(|(id, _)| self.matrix.states(id).is_empty() || self.fact(object, id) == other.fact(object, id))
    }

    /// Whether every `same` still holds after the call.
    pub fn stays_coherent(&self, step: &ChangeStep) -> bool {
        let has_same = |object: ObjectId| {
            let mut references = self.matrix.atlas().parents(object.entity).iter();
            references.any(|(by, _)| self.matrix[*by].reference.as_ref().is_some_and(|to| !to.same.is_empty()))
        };
        let refers = self.matrix[step.change].inputs.iter().any(|input| input.refers_to.is_some());
        if !refers || !self.population().chain(step.objects.iter().copied()).any(has_same) {
            return true;
        }
        let mut after = self.clone();
        after.apply(step);
        after.population().all(|object| after.is_coherent(object))
    }

    fn is_coherent(&self, object: ObjectId) -> bool {
        self.matrix.same_routes(object.entity).iter().all(|(through_parent, direct)| {
            let (theirs, ours) = (self.follow(object, through_parent), self.follow(object, direct));
            theirs.is_empty() || ours.is_empty() || theirs == ours
        })
    }
}
