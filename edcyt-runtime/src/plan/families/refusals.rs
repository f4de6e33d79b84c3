//! Calls that must change nothing. Their other inputs carry new values, so that a partial write shows.

use super::staging::as_held;
use super::{Subject, amounts};
use crate::matrix::{
    AttributeId, ChangeId, Effect, Guard, GuardKind, Hop, Identifier, InputId, Matrix, Operand, Source,
};
use crate::plan::request::{Anchor, Request};
use crate::plan::script::{Script, Scrutiny};
use crate::plan::{ChangeStep, Choice, Role};
use crate::value::Value;

pub(super) fn plan<'p>(subject: &Subject<'p>) -> Vec<Script<'p>> {
    let matrix = subject.matrix();
    let mut anchors = [subject.writes(), subject.changes(Effect::Delete)].concat();
    anchors.retain(|anchor| !matrix[anchor.0].upsert);
    let mut cases = Vec::new();
    for &anchor in &anchors {
        let guards = matrix[anchor.0].guards.iter().enumerate().filter(|(_, guard)| guard.kind == GuardKind::When);
        for (index, guard) in guards {
            let values = outside(matrix, guard);
            cases.extend(subject.each(values, |script, value| outside_guard(script, anchor, index, value)));
            cases.extend(subject.each([guard], |script, guard| with_a_stranger(script, anchor, guard)));
            cases.extend(amounts::past_the_limit(subject, anchor, guard));
        }
        cases.extend(subject.each(matrix[anchor.0].inputs(), |script, (id, _)| under_deleted(script, anchor, id)));
        let identifiers = matrix.identifiers(subject.entity);
        cases.extend(subject.each(identifiers, |script, identifier| with_taken(script, anchor, identifier)));
    }
    let deletes = subject.changes(Effect::Delete);
    cases.extend(subject.each(deletes, |script, delete| on_deleted(script, delete, &anchors)));
    cases
}

fn refusal(anchor: Anchor) -> Request {
    Request::new(anchor).role(Role::Refusal)
}

fn assumptions(matrix: &Matrix, change: ChangeId) -> Vec<Guard> {
    matrix[change].guards.iter().filter(|guard| guard.kind == GuardKind::Assume).cloned().collect()
}

/// Makes the call, unless an `assume` rules it out.
fn refuse_if_assumed(script: &mut Script<'_>, draft: ChangeStep, scrutiny: Scrutiny) -> Option<()> {
    let is_assumed = assumptions(script.matrix(), draft.change).iter().all(|guard| script.world.allows(&draft, guard));
    is_assumed.then(|| {
        script.commit(draft);
        script.scrutinize(scrutiny);
    })
}

/// Every value that the guarded attribute is known to take and that the guard forbids. `None`: any generated one.
fn outside(matrix: &Matrix, guard: &Guard) -> Vec<Option<Value>> {
    let (attribute, allowed): (AttributeId, Vec<_>) =
        (guard.condition.attribute, guard.condition.constants().collect());
    if allowed.len() < guard.condition.allowed.len() {
        return Vec::new();
    }
    let mut values: Vec<_> =
        matrix.states(attribute).iter().chain(&matrix[attribute].initial).cloned().map(Some).collect();
    let changes = matrix.changes_of(attribute.entity).iter().map(|(change, _)| change);
    for change in changes.chain(matrix.influencers(attribute.entity)).map(|change| &matrix[*change]) {
        let influences = change.influences.iter().flat_map(|influence| &influence.assignments);
        let assignments = change.targets.iter().flat_map(|target| &target.assignments).chain(influences);
        for assignment in assignments.filter(|assignment| assignment.attribute == attribute) {
            match &assignment.source {
                Source::Constant(value) => values.push(Some(value.clone())),
                Source::Computed { table, .. } => values.extend(table.iter().map(|(_, after)| Some(after.clone()))),
                Source::Input(input) => values.extend(change.inputs[input.0].options.iter().cloned().map(Some)),
                Source::Target(_) | Source::Chosen => {}
            }
        }
    }
    let mut distinct = Vec::new();
    for value in values.into_iter().filter(|value| value.as_ref().is_some_and(|value| !allowed.contains(&value))) {
        if !distinct.contains(&value) {
            distinct.push(value);
        }
    }
    if matrix[attribute].derivation.is_some() && !allowed.contains(&&Value::Int(1)) {
        distinct.push(Some(Value::Int(1)));
    }
    distinct.push(None);
    distinct
}

/// Breaks one guard, and keeps the others if it can: one of them would hide that this one is not enforced.
fn outside_guard(script: &mut Script<'_>, anchor: Anchor, index: usize, value: Option<Value>) -> Option<()> {
    let matrix = script.matrix();
    let mut others = matrix[anchor.0].guards.clone();
    let mut broken = others.remove(index);
    broken.condition.allowed = Vec::from_iter(value.map(Operand::Constant));
    let mut request = refusal(anchor);
    if matrix[anchor.0].may_refuse && matrix[anchor].effect == Effect::Update {
        let ordinary = script.prepare(&Request::new(anchor))?;
        script.provide_for(&ordinary, None);
        request = request.on(ordinary.objects[anchor.1.0]).near(&ordinary.objects);
    }
    let draft = [others, assumptions(matrix, anchor.0)]
        .into_iter()
        .find_map(|kept| script.prepare(&request.clone().guarded([kept, vec![broken.clone()]].concat())))?;
    // A delete that is refused too late has taken the children already.
    let object = draft.objects[anchor.1.0];
    if matrix[anchor].effect == Effect::Delete {
        let holds =
            |script: &Script<'_>| script.world.allows(&draft, &broken) && script.world.blockers(&draft).is_empty();
        script.add_children(object, holds);
    }
    script.commit(draft);
    script.scrutinize(Scrutiny::Written);
    Some(())
}

/// Breaks a guard such as `when(Sprint: board_id = old.board_id)` with a parent of another lineage.
fn with_a_stranger(script: &mut Script<'_>, anchor: Anchor, guard: &Guard) -> Option<()> {
    let matrix = script.matrix();
    let ([Hop::Up(reference)], [Operand::Own(_)]) = (&guard.condition.route[..], &guard.condition.allowed[..]) else {
        return None;
    };
    let input = matrix[(anchor.0, guard.target)].input(*reference)?;
    let stranger = script.make(matrix[anchor.0].inputs[input.0].refers_to?, &[], true)?;
    let object = script.stage(&Request::new(anchor).apart()).filter(|_| matrix[anchor].effect == Effect::Update)?;
    let request = refusal(anchor).on(object).with([(input, Choice::Object(stranger))]);
    script.check(&request.guarded(assumptions(matrix, anchor.0)), Scrutiny::Relatives).map(drop)
}

/// Every update and delete of one deleted object, beside a living one that none of them may hit instead.
fn on_deleted(script: &mut Script<'_>, delete: Anchor, anchors: &[Anchor]) -> Option<()> {
    let matrix = script.matrix();
    let object = script.stage(&Request::new(delete))?;
    // The neighbour is made first, or it might be given the deleted key.
    script.make(object.entity, &[object], false);
    let mut drafts = Vec::new();
    for &(change, _) in anchors {
        let own = matrix.changes_of(object.entity).iter().filter(|anchor| anchor.0 == change);
        for &anchor in own.filter(|anchor| matrix[**anchor].effect != Effect::Create) {
            drafts.extend(script.atomically(|script| script.cast(&refusal(anchor).on(object))));
        }
    }
    drafts.iter().for_each(|draft| script.provide_for(draft, Some(object)));
    script.perform(&Request::new(delete).on(object))?;
    for draft in drafts {
        refuse_if_assumed(script, draft, Scrutiny::Bystanders);
    }
    script.scrutinize(Scrutiny::Everything);
    Some(())
}

/// Refers to a parent that has been deleted.
fn under_deleted(script: &mut Script<'_>, anchor: Anchor, input: InputId) -> Option<()> {
    let matrix = script.matrix();
    let entity = matrix[anchor.0].inputs[input.0].refers_to?;
    matrix[anchor.0].fed_by(input).next()?;
    let mut draft = script.prepare(&refusal(anchor))?;
    let kin = script.world.lineage(&draft.objects);
    let mut deletes = matrix.changes_with(entity, Effect::Delete);
    let deleted = deletes.find_map(|delete| {
        let step = script.perform(&Request::new(delete).near(&kin).role(Role::Setup))?;
        Some(step.objects[delete.1.0])
    })?;
    draft.choices[input.0] = Choice::Object(deleted);
    refuse_if_assumed(script, draft, Scrutiny::Everything)
}

/// Gives one object the key or the unique value of another.
fn with_taken(script: &mut Script<'_>, anchor: Anchor, identifier: &Identifier) -> Option<()> {
    let (matrix, parts) = (script.matrix(), &identifier.attributes);
    let (written, kept): (Vec<_>, Vec<_>) = parts.iter().partition(|part| matrix[anchor].input(**part).is_some());
    written.first()?;
    let holder = script.perform(&Request::new(anchor))?.objects[anchor.1.0];
    let mut request = refusal(anchor).near(&[holder]).with(as_held(script, anchor, parts, holder));
    if matrix[anchor].effect == Effect::Update {
        // What the update does not write has to be the same from the start, and what it writes must differ.
        let mut origins = script.origins(holder.entity).into_iter();
        let rival = origins.find_map(|origin| {
            let same = as_held(script, origin.anchor(), &kept, holder);
            let create = origin.near(&[holder]).with(same).role(Role::Setup);
            script.atomically(|script| script.create(&create).filter(|rival| script.could(&request.clone().on(*rival))))
        })?;
        script.scrutinize(Scrutiny::Written);
        request = request.on(rival);
    }
    script.refuse_as_taken(&request, Scrutiny::Everything)
}
