//! The part of the refusals family that breaks a `when`.

use super::refusing::{assumptions, optional_parents, refusal};
use super::{Subject, amounts};
use crate::matrix::{AttributeId, Effect, Guard, GuardKind, Hop, Matrix, Operand, Source};
use crate::plan::request::{Anchor, Request};
use crate::plan::script::{Script, Scrutiny};
use crate::plan::{Choice, Role};
use crate::value::Value;

pub(super) fn broken<'p>(subject: &Subject<'p>, anchor: Anchor) -> Vec<Script<'p>> {
    let mut cases = Vec::new();
    for (index, guard) in subject.matrix()[anchor.0].guards.iter().enumerate() {
        if guard.kind == GuardKind::When {
            cases.extend(from_each_state(subject, anchor, index));
            cases.extend(subject.refusing([index], |script, index| with_a_stranger(script, anchor, index)));
            cases.extend(amounts::past_the_limit(subject, anchor, guard));
        }
    }
    cases
}

/// One of the states is also tried across a restart, and with each optional parent the other way round.
fn from_each_state<'p>(subject: &Subject<'p>, anchor: Anchor, index: usize) -> Vec<Script<'p>> {
    let (matrix, usual) = (subject.matrix(), Request::new(anchor));
    let guard = &matrix[anchor.0].guards[index];
    let from = |value: Option<Value>| {
        let mut script = subject.planner.script();
        outside_guard(&mut script, &usual, index, value.clone()).map(|()| (value, script))
    };
    let mut states: Vec<_> = outside(matrix, guard).into_iter().filter_map(from).collect();
    // In the state that the call leads to, it might go through unnoticed.
    let written = matrix[anchor].source(guard.condition.attribute);
    let is_result =
        |value: &Option<Value>| matches!(written, Some(Source::Constant(one)) if Some(one) == value.as_ref());
    let Some((value, script)) = states.iter_mut().min_by_key(|(value, _)| is_result(value)) else { return Vec::new() };
    subject.refuse_again_after_a_restart(script);
    let varied = subject.each(optional_parents(matrix, subject.entity), |script, reference| {
        let given = script.atomically(|script| script.with_the_parent_that_is_left_out(anchor, reference));
        let call = given.or_else(|| without_parent(script, anchor, reference))?;
        outside_guard(script, &call, index, value.clone())
    });
    states.into_iter().map(|(_, script)| script).chain(varied).collect()
}

/// The call with `None` for a parent that it usually gets, and that no guard speaks of.
fn without_parent(script: &Script<'_>, anchor: Anchor, reference: AttributeId) -> Option<Request> {
    let matrix = script.matrix();
    let input = matrix[anchor].input(reference).filter(|input| matrix[anchor.0].inputs[input.0].nullable)?;
    script.fork().prepare(&Request::new(anchor))?.parent(input)?;
    let is_guarded = matrix[anchor.0].guards.iter().any(|guard| guard.condition.route.contains(&Hop::Up(reference)));
    (!is_guarded).then(|| Request::new(anchor).with([(input, Choice::ordinary(Value::Null))]))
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
fn outside_guard(script: &mut Script<'_>, call: &Request, index: usize, value: Option<Value>) -> Option<()> {
    let (matrix, anchor) = (script.matrix(), call.anchor());
    let mut others = matrix[anchor.0].guards.clone();
    let mut broken = others.remove(index);
    broken.condition.allowed = Vec::from_iter(value.map(Operand::Constant));
    let mut request = call.clone().role(Role::Refusal);
    if matrix[anchor.0].may_refuse && matrix[anchor].effect == Effect::Update {
        let ordinary = script.prepare(call)?;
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
    script.refuse(draft, Scrutiny::Written);
    Some(())
}

/// Breaks a guard such as `when(Sprint: board_id = old.board_id)` with a parent of another lineage.
fn with_a_stranger(script: &mut Script<'_>, anchor: Anchor, index: usize) -> Option<()> {
    let matrix = script.matrix();
    let mut others = matrix[anchor.0].guards.clone();
    let Guard { target, condition, .. } = others.remove(index);
    let [Hop::Up(reference), ..] = condition.route[..] else { return None };
    condition.allowed.iter().find(|operand| matches!(operand, Operand::Own(_)))?;
    let input = matrix[(anchor.0, target)].input(reference).filter(|_| matrix[anchor].effect == Effect::Update)?;
    let stranger = script.make(matrix[anchor.0].inputs[input.0].refers_to?, &[], true)?;
    script.relative(stranger, &condition.route[1..])?;
    let object = script.stage(&Request::new(anchor).apart())?;
    let request = refusal(anchor).on(object).with([(input, Choice::Object(stranger))]);
    let mut kept = [others, assumptions(matrix, anchor.0)].into_iter();
    let draft = kept.find_map(|kept| script.prepare(&request.clone().guarded(kept)))?;
    script.refuse(draft, Scrutiny::Relatives);
    Some(())
}
