//! Why a correct application may refuse a call that nothing forbids.

use super::Intent;
use crate::matrix::{Effect, Hop};
use crate::plan::{ChangeStep, ObjectId};
use crate::run::session::Session;
use crate::run::session::history::Past;
use crate::run::shadow::{Shadow, Slot, Write};
use crate::run::trial::Bypass;

impl Session<'_> {
    pub(super) fn may_refuse(&self, intent: &Intent<'_>, writes: &[Write]) -> bool {
        let (step, draft) = (intent.step, self.draft(intent.step, writes));
        self.matrix[step.change].may_refuse
            || self.trial.is_bypassed(Bypass::Refusal(step.change))
            || step.repeat
            || intent.is_awkward()
            || self.involves_an_odd_object(intent)
            || self.repeated_call(intent).is_some()
            || self.changes_nothing(step, writes)
            || self.strains_relations(step, &draft)
            || self.lacks_a_guarded_parent(step, &draft)
    }

    /// Whether an object of the call, or an ancestor of one, is deleted or holds an awkward value.
    fn involves_an_odd_object(&self, intent: &Intent<'_>) -> bool {
        let shadow = &self.shadow;
        let is_odd = |object: ObjectId| {
            let mut values = self.matrix.attributes(object.entity).filter_map(|(id, _)| shadow.value(object, id));
            !shadow.is_alive(object) || values.any(|held| held.is_awkward())
        };
        let mut involved = intent.step.objects.iter().copied().chain(intent.parents()).filter(|one| shadow.has(*one));
        involved.any(|object| is_odd(object) || shadow.ancestors(object).into_iter().any(is_odd))
    }

    /// An earlier call with the same inputs, whose objects nothing has changed since.
    pub(super) fn repeated_call(&self, Intent { step, supplied, .. }: &Intent<'_>) -> Option<&Past> {
        let updated = self.targets(step, Effect::Update);
        let is_same = |past: &&Past| {
            past.step.change == step.change
                && past.supplied == *supplied
                && self.targets(&past.step, Effect::Update) == updated
                && past.step.objects.iter().all(|object| self.shadow.is_alive(*object))
        };
        let mut earlier = self.history.made_before(step);
        if self.matrix[step.change].has(Effect::Create) {
            return earlier.find(is_same);
        }
        earlier.find(|past| past.step.objects.iter().any(|object| updated.contains(object))).filter(is_same)
    }

    /// Whether every value that the call is known to write to its targets is there already.
    fn changes_nothing(&self, step: &ChangeStep, writes: &[Write]) -> bool {
        let change = &self.matrix[step.change];
        let is_own = |write: &&Write| step.objects.contains(&write.object) && !self.matrix[write.attribute].unchecked;
        let (chosen, known): (Vec<_>, Vec<_>) =
            writes.iter().filter(is_own).partition(|write| write.slot == Slot::Unseen);
        let is_there = |write: &&Write| match &write.slot {
            Slot::OneOf { settles, .. } => settles.is_some(),
            slot => {
                self.shadow.resolve(slot).is_some_and(|new| self.shadow.is(write.object, write.attribute, &new.value))
            }
        };
        let is_empty_patch = chosen.is_empty() && change.inputs.iter().any(|input| input.omittable);
        change.targets.iter().all(|target| target.effect == Effect::Update)
            && (is_empty_patch || !known.is_empty())
            && known.iter().all(is_there)
    }

    /// A guard on a parent does not say what the call does with an object that has none.
    fn lacks_a_guarded_parent(&self, step: &ChangeStep, draft: &Shadow<'_>) -> bool {
        self.matrix[step.change].guards.iter().any(|guard| {
            let (start, route) = (step.objects[guard.target.0], &guard.condition.route);
            matches!(route[..], [Hop::Up(_), ..]) && draft.holder(start, route).is_none()
        })
    }

    /// Most applications keep loops out of a graph of links. And a `same` that a copied reference keeps true by
    /// following the move may be meant to forbid it.
    fn strains_relations(&self, step: &ChangeStep, draft: &Shadow<'_>) -> bool {
        let moves_a_copy = |object: ObjectId, route: &[Hop]| {
            let is_copy = matches!(route, [Hop::Up(reference), ..] if self.matrix[*reference].derivation.is_some());
            is_copy
                && self.shadow.holder(object, route).is_some_and(|before| draft.holder(object, route) != Some(before))
        };
        step.objects.iter().any(|&object| {
            draft.closes_a_loop(object)
                || self.matrix.same_routes(object.entity).iter().any(|(_, direct)| moves_a_copy(object, direct))
        })
    }
}
