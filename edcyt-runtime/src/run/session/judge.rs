//! What a correct application does with a call: accepts it, may refuse it, must refuse it, or whatever it likes.

use super::change::Past;
use super::expectation::Intent;
use super::guards::Occasion;
use super::inputs::Supplied;
use super::{Flow, Mask, Session};
use crate::matrix::{Effect, GuardKind, Hop, Route, TargetId};
use crate::plan::{ChangeStep, ObjectId};
use crate::run::shadow::{Shadow, Slot, Write};

/// A greater verdict overrules a lesser one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    Allowed,
    /// A guard may or may not hold.
    Unsure,
    Forbidden,
    /// The annotations do not say, so the call is not made.
    Undefined,
}

impl Session<'_> {
    pub(super) fn judge(&mut self, intent: &Intent<'_>, draft: &Shadow<'_>) -> Flow<Verdict> {
        let verdict =
            self.by_existence(intent).max(self.by_guards(intent, draft)?).max(self.by_rules(intent.step, draft));
        // An upsert of what is not there, or of what is, is simply its other half.
        Ok(if verdict == Verdict::Forbidden && self.matrix[intent.step.change].upsert {
            Verdict::Undefined
        } else {
            verdict
        })
    }

    fn by_existence(&self, intent: &Intent<'_>) -> Verdict {
        let parents = intent.supplied.iter().filter_map(|supplied| supplied.choice().object());
        let (step, change) = (intent.step, &self.matrix[intent.step.change]);
        let targets =
            change.targets().filter(|(_, one)| one.effect != Effect::Create).map(|(id, _)| step.objects[id.0]);
        let is_kept = |parent| {
            step.objects
                .iter()
                .any(|object| self.shadow.is_alive(*object) && self.shadow.ancestors(*object).contains(&parent))
        };
        // A new object may be given the deleted parent's key, and is then its own parent.
        let created = self.with_effect(step, Effect::Create);
        let may_be_reborn = |parent: ObjectId| created.iter().any(|object| object.entity == parent.entity);
        let verdict = |object: ObjectId| match self.shadow.is_alive(object) {
            true => Verdict::Allowed,
            false if self.shadow.is_succeeded(object) || is_kept(object) || may_be_reborn(object) => Verdict::Undefined,
            false => Verdict::Forbidden,
        };
        targets.chain(parents).map(verdict).max().unwrap_or(Verdict::Allowed)
    }

    fn by_guards(&mut self, intent: &Intent<'_>, draft: &Shadow<'_>) -> Flow<Verdict> {
        let (step, mut verdict) = (intent.step, Verdict::Allowed);
        for guard in &self.matrix[step.change].guards {
            let reach = draft.follow(step.objects[guard.target.0], &guard.condition.route);
            let own = step.objects[if guard.condition.route.is_empty() { 0 } else { guard.target.0 }];
            let occasion = Occasion { way: step.change.into(), supplies: intent.supplies, own, draft: Some(draft) };
            let is_gone = reach.objects.iter().any(|object| !self.shadow.is_alive(*object));
            verdict = verdict.max(match (self.holds(&guard.condition, &reach, occasion)?, guard.kind) {
                (Some(false) | None, GuardKind::Assume) => Verdict::Undefined,
                (None, GuardKind::When) => Verdict::Unsure,
                _ if is_gone => Verdict::Unsure,
                (Some(false), GuardKind::When) => Verdict::Forbidden,
                (Some(true), _) => Verdict::Allowed,
            });
        }
        Ok(verdict)
    }

    fn by_rules(&self, step: &ChangeStep, draft: &Shadow<'_>) -> Verdict {
        let change = &self.matrix[step.change];
        let mut verdict = Verdict::Allowed;
        for (id, target) in change.targets() {
            let object = step.objects[id.0];
            let is_reached =
                |(from, route): &(TargetId, Route)| draft.follow(step.objects[from.0], route).objects == [object];
            if !target.implied.as_ref().is_none_or(is_reached) || draft.is_circular(object) {
                return Verdict::Undefined;
            }
            if target.effect != Effect::Delete && draft.is_alive(object) && draft.collision(object).is_some() {
                verdict = Verdict::Forbidden;
            }
        }
        if change.inputs.iter().any(|input| input.refers_to.is_some()) && !draft.is_coherent() {
            return Verdict::Undefined;
        }
        let blockers = self.shadow.blockers(&self.with_effect(step, Effect::Delete));
        let by_blockers =
            blockers.iter().map(|rule| if rule.is_some() { Verdict::Forbidden } else { Verdict::Undefined });
        by_blockers.fold(verdict, Verdict::max)
    }

    pub(super) fn with_effect(&self, step: &ChangeStep, effect: Effect) -> Vec<ObjectId> {
        let targets = self.matrix[step.change].targets().filter(|(_, target)| target.effect == effect);
        targets.map(|(id, _)| step.objects[id.0]).collect()
    }

    /// Whether a correct application may refuse this call, though nothing forbids it.
    pub(super) fn may_refuse(&self, step: &ChangeStep, supplied: &[Supplied], writes: &[Write]) -> bool {
        let parents = supplied.iter().filter_map(|supplied| supplied.choice().object());
        let involved: Vec<_> =
            step.objects.iter().copied().chain(parents).filter(|one| self.shadow.get(*one).is_some()).collect();
        let is_odd = |object: ObjectId| {
            let mut attributes = self.matrix.attributes(object.entity);
            !self.shadow.is_alive(object)
                || attributes.any(|(id, _)| self.shadow.value(object, id).is_some_and(|held| held.is_awkward()))
        };
        self.matrix[step.change].may_refuse
            || self.is_masked(Mask::Refusal(step.change))
            || step.repeat
            || supplied.iter().any(Supplied::is_awkward)
            || involved.iter().flat_map(|one| [vec![*one], self.shadow.ancestors(*one)].concat()).any(is_odd)
            || self.repeats_a_call(step, supplied).is_some()
            || self.changes_nothing(step, writes)
            || self.strains_relations(step, writes)
    }

    /// Most applications keep loops out of a graph of links. And a `same` that a copied reference keeps true by
    /// following the move may be meant to forbid it.
    fn strains_relations(&self, step: &ChangeStep, writes: &[Write]) -> bool {
        let draft = self.draft(step, writes);
        let leaves = |object: ObjectId, route: &Route| {
            let (before, after) = (self.shadow.follow(object, route).objects, draft.follow(object, route).objects);
            let is_copy = matches!(route[..], [Hop::Up(by), ..] if self.matrix[by].derivation.is_some());
            is_copy && !before.is_empty() && before != after
        };
        step.objects.iter().any(|&object| {
            draft.closes_a_loop(object)
                || self.matrix.same_routes(object.entity).iter().any(|(_, own)| leaves(object, own))
        })
    }

    /// An earlier call with the same inputs, whose objects nothing has changed since.
    pub(super) fn repeats_a_call(&self, step: &ChangeStep, supplied: &[Supplied]) -> Option<&Past> {
        let (updated, creates) =
            (self.with_effect(step, Effect::Update), !self.with_effect(step, Effect::Create).is_empty());
        let made = self.history.iter().filter(|past| past.step.serial != step.serial && !past.bearing.refused);
        let mut relevant =
            made.rev().filter(|past| creates || past.step.objects.iter().any(|one| updated.contains(one)));
        let is_same = |past: &&Past| {
            let stands = past.step.objects.iter().all(|object| self.shadow.is_alive(*object));
            past.step.change == step.change
                && past.supplied == supplied
                && self.with_effect(&past.step, Effect::Update) == updated
                && stands
        };
        if creates { relevant.find(is_same) } else { relevant.next().filter(is_same) }
    }

    /// Whether every value that the call is known to write to its targets is there already.
    fn changes_nothing(&self, step: &ChangeStep, writes: &[Write]) -> bool {
        let own = writes
            .iter()
            .filter(|write| step.objects.contains(&write.object) && !self.matrix[write.attribute].unchecked);
        let (chosen, known): (Vec<_>, Vec<_>) = own.partition(|write| write.slot == Slot::Unseen);
        let is_there = |write: &&Write| match (&write.slot, self.shadow.resolve(&write.slot)) {
            (Slot::OneOf(_, patch), _) => patch.is_some(),
            (_, new) => {
                new.is_some_and(|new| self.shadow.holds(write.object, write.attribute, &new.value) == Some(true))
            }
        };
        let is_empty_patch = chosen.is_empty() && self.matrix[step.change].inputs.iter().any(|input| input.omittable);
        let only_updates = self.matrix[step.change].targets.iter().all(|target| target.effect == Effect::Update);
        only_updates && known.iter().all(is_there) && (!known.is_empty() || is_empty_patch)
    }
}
