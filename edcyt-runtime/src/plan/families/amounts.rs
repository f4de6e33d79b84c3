//! The part of the refusals family that is about amounts: balances and counters, whose values only a run knows.

use super::Subject;
use crate::matrix::{AttributeId, Effect, Guard, GuardKind, Matrix, Source};
use crate::plan::request::{Anchor, Request};
use crate::plan::script::{Script, Scrutiny};
use crate::plan::{ChangeStep, ObjectId, Role};

/// The updates that compute this attribute, other than by a table that the planner can follow.
fn computing(matrix: &Matrix, attribute: AttributeId) -> impl Iterator<Item = Anchor> {
    let computes = move |anchor: &Anchor| matches!(matrix[*anchor].source(attribute), Some(Source::Computed { table, .. }) if table.is_empty());
    matrix.changes_with(attribute.entity, Effect::Update).filter(computes)
}

impl Script<'_> {
    /// Raises the amounts that a `may_refuse` call draws on. Lack of funds would hide that a guard is not enforced.
    pub(super) fn provide_for(&mut self, draft: &ChangeStep, except: Option<ObjectId>) {
        let (matrix, change) = (self.matrix(), &self.matrix()[draft.change]);
        for (id, target) in change.targets().filter(|(id, _)| change.may_refuse && Some(draft.objects[id.0]) != except)
        {
            let mut providers = target.written().flat_map(|attribute| computing(matrix, attribute));
            providers.find_map(|provider| {
                let request = Request::new(provider).on(draft.objects[id.0]).role(Role::Setup);
                (target.effect == Effect::Update && !matrix[provider.0].may_refuse)
                    .then(|| self.perform_directly(&request))?
            });
        }
    }
}

/// Takes a guarded amount past its constants, and tries the call after each step. A run skips the tries that are early.
pub(super) fn past_the_limit<'p>(subject: &Subject<'p>, anchor: Anchor, guard: &Guard) -> Vec<Script<'p>> {
    let (matrix, condition) = (subject.matrix(), &guard.condition);
    let is_own = condition.route.is_empty() && guard.target == anchor.1;
    // The planner cannot tell whether a guard on the amount holds, so it keeps only the others.
    let unguarded = |anchor: Anchor| {
        let is_kept = |one: &&Guard| one.condition.attribute != condition.attribute || one.kind == GuardKind::Assume;
        Request::new(anchor).guarded(matrix[anchor.0].guards.iter().filter(is_kept).cloned().collect())
    };
    subject.refusing(computing(matrix, condition.attribute).filter(|_| is_own), |script, writer| {
        let object = script.stage(&Request::new(anchor))?;
        for _ in condition.constants() {
            script.perform(&unguarded(writer).on(object).role(Role::Setup))?;
            let draft = script.prepare(&unguarded(anchor).on(object).role(Role::Refusal))?;
            script.refuse(draft, Scrutiny::Focused);
        }
        Some(())
    })
}
