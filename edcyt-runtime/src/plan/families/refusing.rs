//! How any family makes a call that must be refused.

use super::Subject;
use crate::matrix::{AttributeId, ChangeId, Effect, EntityId, Guard, GuardKind, Matrix};
use crate::plan::request::{Anchor, Request};
use crate::plan::script::{Beat, Script, Scrutiny};
use crate::plan::{ChangeStep, Choice, Role};

pub(super) fn refusal(anchor: Anchor) -> Request {
    Request::new(anchor).role(Role::Refusal)
}

pub(super) fn assumptions(matrix: &Matrix, change: ChangeId) -> Vec<Guard> {
    matrix[change].guards.iter().filter(|guard| guard.kind == GuardKind::Assume).cloned().collect()
}

/// The entity's references that may be `None`.
pub(super) fn optional_parents(matrix: &Matrix, entity: EntityId) -> impl Iterator<Item = AttributeId> {
    matrix.atlas().parents(entity).iter().map(|(reference, _)| *reference).filter(|one| matrix[*one].optional)
}

impl<'p> Subject<'p> {
    /// As [`Self::each`], and then each case's refusals are made again after a restart.
    pub(super) fn refusing<T>(
        &self,
        items: impl IntoIterator<Item = T>,
        write: impl Fn(&mut Script<'p>, T) -> Option<()>,
    ) -> Vec<Script<'p>> {
        self.each(items, |script, item| write(script, item).map(|()| self.refuse_again_after_a_restart(script)))
    }

    /// A restart may bring out what a refused call has left in a log, and may lose the reason to refuse.
    pub(super) fn refuse_again_after_a_restart(&self, script: &mut Script<'_>) {
        let refused = script.changes().filter(|step| step.role == Role::Refusal && script.is_assumed(step));
        let refused: Vec<_> = refused.cloned().collect();
        if !self.options.reopens || refused.is_empty() {
            return;
        }
        script.beats.push(Beat::Reopen(Scrutiny::Deferred));
        for step in refused {
            let change = &self.matrix()[step.change];
            script.commit(step);
            // What a refused create has left has no known key, so only a list or a look-up shows it.
            if change.has(Effect::Create) {
                script.scrutinize(Scrutiny::Written);
            } else if change.influences.is_empty() {
                script.scrutinize(Scrutiny::Glance);
            }
        }
    }
}

impl Script<'_> {
    /// Makes a prepared refusal, where it would show if the call did any part of its work.
    pub(super) fn refuse(&mut self, draft: ChangeStep, scrutiny: Scrutiny) {
        self.expose(&draft);
        self.commit(draft);
        self.scrutinize(scrutiny);
    }

    /// Makes the refusal, unless an `assume` rules it out.
    pub(super) fn refuse_unless_ruled_out(&mut self, draft: ChangeStep, scrutiny: Scrutiny) -> Option<()> {
        self.is_assumed(&draft).then(|| self.refuse(draft, scrutiny))
    }

    /// Makes the refusal, if it is known to take what is taken: a part that no call wrote may be `None`, or differ.
    pub(super) fn refuse_as_taken(&mut self, request: &Request, scrutiny: Scrutiny) -> Option<()> {
        let draft = self.prepare(request).filter(|draft| self.collides(draft))?;
        self.refuse(draft, scrutiny);
        Some(())
    }

    fn is_assumed(&self, draft: &ChangeStep) -> bool {
        assumptions(self.matrix(), draft.change).iter().all(|guard| self.world.allows(draft, guard))
    }

    /// The call for an object that has a parent through this reference, where a new one usually has none: a reply
    /// in place of a comment.
    pub(super) fn with_the_parent_that_is_left_out(
        &mut self,
        anchor: Anchor,
        reference: AttributeId,
    ) -> Option<Request> {
        let (matrix, creates) = (self.matrix(), self.matrix()[anchor].effect == Effect::Create);
        let origins = if creates { vec![Request::new(anchor)] } else { self.origins(reference.entity) };
        let (origin, input) =
            origins.into_iter().find_map(|one| Some((one.clone(), matrix[one.anchor()].input(reference)?)))?;
        let usual = self.prepare(&origin).filter(|draft| draft.parent(input).is_none())?;
        let kin = self.existing_objects(&usual);
        let parent = self.make(matrix[origin.change].inputs[input.0].refers_to?, &kin, false)?;
        let create = origin.near(&kin).with([(input, Choice::Object(parent))]);
        if creates { Some(create) } else { Some(Request::new(anchor).on(self.create(&create.role(Role::Setup))?)) }
    }
}
