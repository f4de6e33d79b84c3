//! Awkward values, one input at a time, so that a refusal of one hides no other.

use super::Subject;
use crate::light::Set;
use crate::matrix::{AttributeId, Edge, Effect, Input, InputId};
use crate::plan::Choice;
use crate::plan::request::{Anchor, Request};
use crate::plan::script::{Beat, Script, Scrutiny};

/// A create's objects stay, so its case ends after this many: a list with a default page size still shows them all.
const MOST_CREATED: usize = 8;

pub(super) fn plan<'p>(subject: &Subject<'p>) -> Vec<Script<'p>> {
    let (matrix, mut cases) = (subject.matrix(), Vec::new());
    let mut read_fully: Set<AttributeId> = Set::new();
    // Updates go first, since every read after them costs less than after a create.
    for anchor in [Effect::Update, Effect::Create, Effect::Delete].into_iter().flat_map(|one| subject.changes(one)) {
        let change = &matrix[anchor.0];
        let mut script = subject.planner.script();
        for (id, input) in change.inputs() {
            let fed: Vec<_> = change.fed_by(id).collect();
            let owner = fed.first().map_or(change.targets[0].entity, |(_, attribute)| attribute.entity);
            if owner != subject.entity {
                continue;
            }
            // How a read treats a value does not depend on which function wrote it.
            let unread = fed.iter().filter(|(_, attribute)| read_fully.insert(*attribute)).count() > 0;
            let scrutiny = if unread { Scrutiny::Written } else { Scrutiny::Focused };
            let care = Care { scrutiny, restarts: unread && subject.options.reopens };
            match matrix[anchor].effect {
                Effect::Update => update_with_each(&mut script, anchor, id, input, care),
                Effect::Create | Effect::Delete => {
                    for edge in &input.edges {
                        if script.world.living(subject.entity).len() >= MOST_CREATED {
                            cases.push(std::mem::replace(&mut script, subject.planner.script()));
                        }
                        if script.check(&Request::new(anchor).with([(id, exactly(edge))]), scrutiny).is_some() {
                            care.restart_over(&mut script, edge);
                        }
                    }
                }
            }
            // Large numbers must not meet in one sum.
            if input.edges.iter().any(|edge| edge.awkward && edge.value.is_number()) {
                cases.push(std::mem::replace(&mut script, subject.planner.script()));
            }
        }
        patch_with_nothing(&mut script, anchor);
        cases.push(script);
    }
    cases
}

fn exactly(edge: &Edge) -> Choice {
    Choice::Exact { value: edge.value.clone(), awkward: edge.awkward }
}

/// How the values of one input are checked.
#[derive(Clone, Copy)]
struct Care {
    scrutiny: Scrutiny,
    restarts: bool,
}

impl Care {
    /// A store may leave out a zero or an empty text, and load another default. `reopening` has the ordinary blanks.
    fn restart_over(self, script: &mut Script<'_>, edge: &Edge) {
        if self.restarts && edge.awkward && edge.value.is_blank() {
            script.beats.push(Beat::Reopen(Scrutiny::Glance));
        }
    }
}

/// The other fields of a patch are left out, so each field is also tried alone.
fn update_with_each(script: &mut Script<'_>, anchor: Anchor, id: InputId, input: &Input, care: Care) {
    let others = script.matrix()[anchor.0].inputs().filter(|(other, input)| *other != id && input.omittable);
    let alone = Request::new(anchor).with(others.map(|(other, _)| (other, Choice::Omit)));
    let mut object = None;
    let mut call = |script: &mut Script<'_>, request: Request, scrutiny| {
        let again = object.and_then(|object| script.check(&request.clone().on(object), scrutiny));
        object = again.or_else(|| script.check(&request, scrutiny)).map(|step| step.objects[anchor.1.0]).or(object);
    };
    if input.omittable {
        call(script, Request::new(anchor), Scrutiny::Glance);
        call(script, alone.clone(), Scrutiny::Focused);
    }
    let mut holds_a_value = input.omittable;
    for edge in &input.edges {
        if edge.value.is_blank() && !holds_a_value {
            call(script, alone.clone(), Scrutiny::Glance);
        }
        call(script, alone.clone().with([(id, exactly(edge))]), care.scrutiny);
        care.restart_over(script, edge);
        holds_a_value = !edge.value.is_blank();
    }
}

fn patch_with_nothing(script: &mut Script<'_>, anchor: Anchor) {
    let omittable = script.matrix()[anchor.0].inputs().filter(|(_, input)| input.omittable);
    let omitted: Vec<_> = omittable.map(|(id, _)| (id, Choice::Omit)).collect();
    if !omitted.is_empty()
        && let Some(step) = script.check(&Request::new(anchor), Scrutiny::Glance)
    {
        script.perform(&Request::new(anchor).on(step.objects[anchor.1.0]).with(omitted).repeating());
    }
}
