//! What a call is expected to write, worked out on the values from before it.

use super::inputs::Supplied;
use super::{Flow, Session};
use crate::matrix::{Assignment, AttributeId, Effect, FormulaId, Hop, Influence, Source, Way};
use crate::plan::{ChangeStep, ObjectId};
use crate::registry::{FormulaOrigin, Supplies};
use crate::run::shadow::{Datum, Grade, Shadow, Slot, Write};
use crate::value::Value;

/// A call whose values are chosen.
pub(super) struct Intent<'s> {
    pub step: &'s ChangeStep,
    pub supplied: &'s [Supplied],
    pub supplies: &'s Supplies,
}

/// A write, with the parameter that `args` gives if the value is that: it is known for sure only after the call.
pub(super) type Expected = (Write, Option<usize>);

impl<'a> Session<'a> {
    /// The shadow as the call would leave it, but for its deletes.
    pub(super) fn draft(&self, step: &ChangeStep, writes: &[Write]) -> Shadow<'a> {
        let mut draft = self.shadow.clone();
        for (id, _) in self.matrix[step.change].targets().filter(|(_, target)| target.effect == Effect::Create) {
            draft.insert(step.objects[id.0], false);
        }
        draft.write(step.change, writes);
        draft
    }

    /// The writes to the targets that need no expression, and so no argument.
    pub(super) fn plain_writes(&self, step: &ChangeStep, supplied: &[Supplied]) -> Vec<Write> {
        let targets = self.matrix[step.change].targets().map(|(id, target)| (step.objects[id.0], target));
        let assignments = targets.flat_map(|(object, target)| target.assignments.iter().map(move |one| (object, one)));
        assignments.filter_map(|(object, assignment)| self.plain_write(step, supplied, object, assignment)).collect()
    }

    fn plain_write(
        &self,
        step: &ChangeStep,
        supplied: &[Supplied],
        object: ObjectId,
        assignment: &Assignment,
    ) -> Option<Write> {
        let (attribute, binding) = (assignment.attribute, self.app.binding(step.change));
        let slot = match &assignment.source {
            Source::Computed { .. } => return None,
            Source::Constant(value) => self.shadow.slot_for(attribute, Datum::stated(value.clone())),
            Source::Target(target) => Slot::Link(step.objects[target.0]),
            Source::Chosen => {
                let alternatives = binding.alternatives.iter().find(|(one, _)| *one == attribute);
                alternatives.map_or(Slot::Unseen, |(_, values)| Slot::OneOf(values.clone(), None))
            }
            Source::Input(input) => match &supplied[input.0] {
                Supplied::Omitted => return None,
                Supplied::Parent(parent) => Slot::Link(*parent),
                Supplied::Datum(datum) if !datum.value.is_null() => as_written(datum),
                Supplied::Datum(_) if !self.matrix[attribute].optional => Slot::Unseen,
                Supplied::Datum(null) if !binding.inputs[input.0].clears_doubtfully => Slot::Is(null.clone()),
                Supplied::Datum(null) => {
                    match (self.clears.get(&(step.change, *input)), self.shadow.value(object, attribute)) {
                        (Some(true), _) => Slot::Is(null.clone()),
                        (Some(false), _) => return None,
                        (None, Some(old)) if old.value.is_null() => return None,
                        (None, Some(old)) => Slot::OneOf(vec![Value::Null, old.value], Some((step.change, *input))),
                        (None, None) => Slot::Unseen,
                    }
                }
            },
        };
        Some(Write { object, attribute, slot })
    }

    /// Every write of the call: to its targets, and to the objects that it influences.
    pub(super) fn expect(&mut self, intent: &Intent<'_>) -> Flow<Vec<Expected>> {
        let (step, change) = (intent.step, &self.matrix[intent.step.change]);
        let mut expected = Vec::new();
        for (id, target) in change.targets() {
            for assignment in &target.assignments {
                expected.extend(self.write(intent, step.objects[id.0], assignment)?);
            }
        }
        let draft = self.draft(step, &expected.iter().map(|(write, _)| write.clone()).collect::<Vec<_>>());
        for influence in &change.influences {
            for (object, is_sure) in self.reached(step, influence, &draft) {
                for assignment in &influence.assignments {
                    let is_due =
                        !expected.iter().any(|(one, _)| (one.object, one.attribute) == (object, assignment.attribute));
                    let write = if is_due { self.write(intent, object, assignment)? } else { None };
                    expected.extend(
                        write.map(|(write, given)| if is_sure { (write, given) } else { (self.perhaps(write), None) }),
                    );
                }
            }
        }
        Ok(expected)
    }

    /// The objects that an influence reaches. Of a move's two parents it is not said which, so neither is sure.
    fn reached(&self, step: &ChangeStep, influence: &Influence, draft: &Shadow<'_>) -> Vec<(ObjectId, bool)> {
        let start = step.objects[influence.from.0];
        let after = draft.follow(start, &influence.route);
        let before =
            if self.shadow.get(start).is_some() { self.shadow.follow(start, &influence.route) } else { after.clone() };
        let is_complete = before.is_complete && after.is_complete;
        let may_be_any = !is_complete && influence.route.iter().any(|hop| matches!(hop, Hop::Down(_)));
        let is_reached = |one: &ObjectId| may_be_any || before.objects.contains(one) || after.objects.contains(one);
        let is_own = |one: &ObjectId| {
            matches!(influence.route[..], [Hop::Every(entity)] if !self.matrix[entity].singleton)
                && step.objects.contains(one)
        };
        let reached = self.shadow.living(influence.entity).into_iter().filter(|one| is_reached(one) && !is_own(one));
        reached.map(|one| (one, before.objects.contains(&one) && after.objects.contains(&one))).collect()
    }

    fn perhaps(&self, write: Write) -> Write {
        let both = self.shadow.value(write.object, write.attribute).zip(self.shadow.resolve(&write.slot));
        Write { slot: both.map_or(Slot::Unseen, |(old, new)| Slot::OneOf(vec![old.value, new.value], None)), ..write }
    }

    fn write(&mut self, intent: &Intent<'_>, object: ObjectId, assignment: &Assignment) -> Flow<Option<Expected>> {
        let (step, attribute) = (intent.step, assignment.attribute);
        let Source::Computed { formula, .. } = assignment.source else {
            return Ok(self.plain_write(step, intent.supplied, object, assignment).map(|write| (write, None)));
        };
        let mut datum = self.evaluate(step.change.into(), formula, intent.supplies, object)?;
        if intent.supplied.iter().any(Supplied::is_awkward) {
            datum.iter_mut().for_each(|datum| datum.grade = Grade::Awkward);
        }
        let given = match self.app.binding(step.change).formulas[formula.0].origin {
            FormulaOrigin::Parameter(position) => Some(position),
            FormulaOrigin::Clause | FormulaOrigin::Field => None,
        };
        Ok(Some((Write { object, attribute, slot: self.slot_of(attribute, datum) }, given)))
    }

    pub(super) fn slot_of(&self, attribute: AttributeId, datum: Option<Datum>) -> Slot {
        let datum = datum.filter(|datum| !datum.value.is_null() || self.matrix[attribute].optional);
        datum.map_or(Slot::Unseen, |datum| self.shadow.slot_for(attribute, datum))
    }

    /// An expression's value with `old` as its object. `None` if it panics, or needs a value that no read shows.
    pub(super) fn evaluate(
        &mut self,
        way: Way,
        id: FormulaId,
        supplies: &Supplies,
        old: ObjectId,
    ) -> Flow<Option<Datum>> {
        let formula = &self.app.binding(way).formulas[id.0];
        if formula.origin != FormulaOrigin::Clause {
            return Ok(supplies.formulas[id.0].clone().map(Datum::stated));
        }
        let (mut olds, mut grade) = (Vec::new(), Grade::Stated);
        for &attribute in &formula.olds {
            let Some(datum) = self.known(old, attribute)? else { return Ok(None) };
            grade = if datum.is_awkward() { Grade::Awkward } else { grade };
            olds.push(datum.value);
        }
        Ok(self.driver.evaluate(way, formula, supplies, olds).map(|value| Datum { value, grade }))
    }

    /// The values of a function's `args`, each evaluated once for a call.
    pub(super) fn given(&self, way: Way) -> Vec<Option<Value>> {
        let formulas = self.app.binding(way).formulas.iter();
        let is_given = |origin| origin != FormulaOrigin::Clause;
        formulas
            .map(|one| {
                is_given(one.origin).then(|| self.driver.evaluate(way, one, &Supplies::default(), Vec::new()))?
            })
            .collect()
    }
}

/// A list that holds one item twice may come back with it once: tags and the like are often stored as a set.
fn as_written(datum: &Datum) -> Slot {
    match &datum.value {
        Value::Seq(items) if datum.is_awkward() && items.len() == 2 && items[0] == items[1] => {
            Slot::OneOf(vec![datum.value.clone(), Value::Seq(items[..1].to_vec())], None)
        }
        _ => Slot::Is(datum.clone()),
    }
}
