//! Histories that may let a stubborn change succeed: a withdrawal, say, needs deposits first.

use super::scrutiny::checked;
use super::staging::as_in;
use crate::matrix::{ChangeId, Effect, EntityId};
use crate::plan::planner::Planner;
use crate::plan::request::{Anchor, Request};
use crate::plan::script::Script;
use crate::plan::{ChangeStep, Role, Step};

/// How often each other change is made first, and how often the stubborn one is then tried.
const TIMES: usize = 3;

/// One case with every other change of the objects involved, and then one for each of them alone.
pub(in crate::plan) fn attempts(planner: &Planner<'_>, entity: EntityId, change: ChangeId) -> Vec<Vec<Step>> {
    let matrix = planner.matrix;
    let Some(&anchor) = matrix.changes_of(entity).iter().find(|anchor| anchor.0 == change) else { return Vec::new() };
    let mut start = planner.script();
    let Some(draft) = start.prepare(&Request::new(anchor)) else { return Vec::new() };
    let mut request = Request::new(anchor).with(as_in(&draft).filter(|(id, _)| draft.parent(*id).is_some()));
    request.subject = (matrix[anchor].effect != Effect::Create).then(|| draft.objects[anchor.1.0]);
    let helps = helpers(&start, &draft);
    let histories = std::iter::once(helps.as_slice()).chain(helps.chunks(1));
    let case = |history: &[Request]| {
        let mut script = start.clone();
        for help in history.iter().flat_map(|help| [help; TIMES]) {
            script.atomically(|script| script.perform(help).filter(|_| script.could(&request)));
        }
        (0..TIMES).for_each(|_| drop(script.perform(&request)));
        checked(&script)
    };
    histories.map(case).collect()
}

/// The updates of the call's objects and their ancestors, and the creates of their children.
fn helpers(script: &Script<'_>, draft: &ChangeStep) -> Vec<Request> {
    let matrix = script.matrix();
    let mut helps = Vec::new();
    let other = |anchor: &Anchor| anchor.0 != draft.change;
    for object in script.world.lineage(&script.existing_objects(draft)) {
        let updates = matrix.changes_with(object.entity, Effect::Update).filter(other);
        helps.extend(updates.map(|update| Request::new(update).on(object)));
        let children = matrix.atlas().children(object.entity).iter();
        let creates = children.flat_map(|child| matrix.changes_with(child.entity, Effect::Create)).filter(other);
        helps.extend(creates.map(|create| Request::new(create).near(&[object])));
    }
    helps.into_iter().map(|help| help.role(Role::Setup)).collect()
}
