//! What the annotations say of a call: that it must succeed, that it must change nothing, or nothing at all.

use super::Intent;
use crate::matrix::{Effect, GuardKind};
use crate::plan::ObjectId;
use crate::run::fault::Refusal;
use crate::run::session::expressions::Occasion;
use crate::run::session::{Flow, Session};
use crate::run::shadow::Shadow;

/// A greater ruling overrules a lesser one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Ruling {
    Allowed,
    /// A guard may or may not hold, or a `same` may or may not be enforced.
    Unsure,
    Forbidden(Refusal),
    /// The annotations do not say, so the call is not made.
    Undefined,
}

impl Session<'_> {
    /// `draft` is the shadow as the call would leave it.
    pub(super) fn rule_on(&mut self, intent: &Intent<'_>, draft: &Shadow<'_>) -> Flow<Ruling> {
        let ruling = self.by_existence(intent).max(self.by_guards(intent, draft)?).max(self.by_data(intent, draft));
        // An upsert of what is not there, or of what is, is simply its other half.
        let is_other_half = matches!(ruling, Ruling::Forbidden(_)) && self.matrix[intent.step.change].upsert;
        Ok(if is_other_half { Ruling::Undefined } else { ruling })
    }

    /// A call on a dead object, or under a dead parent.
    fn by_existence(&self, intent: &Intent<'_>) -> Ruling {
        let (step, shadow) = (intent.step, &self.shadow);
        let created = self.targets(step, Effect::Create);
        let is_still_a_parent =
            |dead| step.objects.iter().any(|one| shadow.is_alive(*one) && shadow.ancestors(*one).contains(&dead));
        // A new object may be given the deleted parent's key, and is then its own parent.
        let may_be_reborn = |dead: ObjectId| created.iter().any(|object| object.entity == dead.entity);
        let ruling = |dead| {
            let is_open = shadow.is_succeeded(dead) || is_still_a_parent(dead) || may_be_reborn(dead);
            let refusal = if step.objects.contains(&dead) { Refusal::DeadTarget } else { Refusal::DeadParent };
            if is_open { Ruling::Undefined } else { Ruling::Forbidden(refusal) }
        };
        let existing = step.objects.iter().copied().filter(|object| !created.contains(object));
        let dead = existing.chain(intent.parents()).filter(|object| !shadow.is_alive(*object));
        dead.map(ruling).max().unwrap_or(Ruling::Allowed)
    }

    fn by_guards(&mut self, intent: &Intent<'_>, draft: &Shadow<'_>) -> Flow<Ruling> {
        let (step, mut ruling) = (intent.step, Ruling::Allowed);
        for (position, guard) in self.matrix[step.change].guards.iter().enumerate() {
            let (start, route) = (step.objects[guard.target.0], &guard.condition.route);
            let reach = draft.follow(start, route);
            let own = if route.is_empty() { step.objects[0] } else { start };
            let occasion = Occasion { draft: Some(draft), ..Occasion::new(step.change, &intent.supplies, own) };
            let is_gone = reach.objects.iter().any(|object| !self.shadow.is_alive(*object));
            ruling = ruling.max(match (self.holds(&guard.condition, &reach, occasion)?, guard.kind) {
                (Some(false) | None, GuardKind::Assume) => Ruling::Undefined,
                (None, GuardKind::When) => Ruling::Unsure,
                _ if is_gone => Ruling::Unsure,
                (Some(false), GuardKind::When) => Ruling::Forbidden(Refusal::Guard(position)),
                (Some(true), _) => Ruling::Allowed,
            });
        }
        Ok(ruling)
    }

    /// Taken values, children in the way, and references that make no sense.
    fn by_data(&self, intent: &Intent<'_>, draft: &Shadow<'_>) -> Ruling {
        let (step, change) = (intent.step, &self.matrix[intent.step.change]);
        let mut ruling = Ruling::Allowed;
        for (target, &object) in change.targets.iter().zip(&step.objects) {
            let is_another = target
                .implied
                .iter()
                .any(|(from, route)| draft.follow(step.objects[from.0], route).objects != [object]);
            if is_another || draft.is_circular(object) {
                return Ruling::Undefined;
            }
            if target.effect != Effect::Delete && draft.is_alive(object) && draft.collides(object) {
                ruling = Ruling::Forbidden(Refusal::Taken);
            }
        }
        if change.inputs.iter().any(|input| input.refers_to.is_some()) && !draft.is_coherent() {
            ruling = ruling.max(Ruling::Unsure);
        }
        for on_delete in self.shadow.blockers(&self.targets(step, Effect::Delete)) {
            ruling = ruling.max(if on_delete.is_some() {
                Ruling::Forbidden(Refusal::Restricted)
            } else {
                Ruling::Undefined
            });
        }
        ruling
    }
}
