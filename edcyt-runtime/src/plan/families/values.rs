//! Awkward values, one input at a time, so that a refusal of one hides no other.

use std::collections::BTreeSet;

use super::Subject;
use crate::matrix::{AttributeId, Effect, Input, InputId};
use crate::plan::Choice;
use crate::plan::request::{Anchor, Request};
use crate::plan::script::{Script, Scrutiny};

/// A create's objects stay, so its case ends after this many: a list with a default page size still shows them all.
const MOST_CREATED: usize = 8;

pub(super) fn plan<'p>(subject: &Subject<'p>) -> Vec<Script<'p>> {
    let (matrix, mut cases) = (subject.matrix(), Vec::new());
    let mut read_fully: BTreeSet<AttributeId> = BTreeSet::new();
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
            match matrix[anchor].effect {
                Effect::Update => update_with_each(&mut script, anchor, id, input, scrutiny),
                Effect::Create | Effect::Delete => {
                    for choice in edges(input) {
                        if script.world.living(subject.entity).len() >= MOST_CREATED {
                            cases.push(std::mem::replace(&mut script, subject.planner.script()));
                        }
                        script.check(&Request::new(anchor).with([(id, choice)]), scrutiny);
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

fn edges(input: &Input) -> impl Iterator<Item = Choice> {
    input.edges.iter().map(|edge| Choice::Exact { value: edge.value.clone(), awkward: edge.awkward })
}

/// The other fields of a patch are left out, so each field is also tried alone.
fn update_with_each(script: &mut Script<'_>, anchor: Anchor, id: InputId, input: &Input, scrutiny: Scrutiny) {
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
    for (edge, choice) in input.edges.iter().zip(edges(input)) {
        if edge.value.is_blank() && !holds_a_value {
            call(script, alone.clone(), Scrutiny::Glance);
        }
        call(script, alone.clone().with([(id, choice)]), scrutiny);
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
