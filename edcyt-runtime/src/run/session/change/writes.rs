//! What a call is expected to write, worked out on the values from before it.

use super::Intent;
use crate::matrix::{Assignment, AttributeId, Effect, Hop, Influence, InputId, Source};
use crate::plan::{ChangeStep, ObjectId};
use crate::registry::FormulaOrigin;
use crate::run::session::expressions::Occasion;
use crate::run::session::supplied::Supplied;
use crate::run::session::{Flow, Session};
use crate::run::shadow::{Datum, Grade, Shadow, Slot, Write};
use crate::value::Value;

/// Every write of a call: to its targets, and to the objects that it influences.
#[derive(Default)]
pub(super) struct Expectation {
    pub writes: Vec<Write>,
    /// The writes whose value `args` gives, and which are known for sure only after the call.
    provisional: Vec<Provisional>,
}

struct Provisional {
    write: usize,
    parameter: usize,
}

/// Whether an influence reaches an object. Of a move's two parents it is not said which it means.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Certainty {
    Surely,
    Perhaps,
}

impl<'a> Session<'a> {
    /// The shadow as the call would leave it, but for its deletes.
    pub(super) fn draft(&self, step: &ChangeStep, writes: &[Write]) -> Shadow<'a> {
        let mut draft = self.shadow.clone();
        for object in self.targets(step, Effect::Create) {
            draft.create(object);
        }
        draft.write(step.change, writes);
        draft
    }

    pub(super) fn expect(&mut self, intent: &Intent<'_>) -> Flow<Expectation> {
        let (step, change) = (intent.step, &self.matrix[intent.step.change]);
        let mut expectation = Expectation::default();
        for (target, &object) in change.targets.iter().zip(&step.objects) {
            for assignment in &target.assignments {
                self.add_write(&mut expectation, intent, object, assignment, Certainty::Surely)?;
            }
        }
        if change.influences.is_empty() {
            return Ok(expectation);
        }
        let draft = self.draft(step, &expectation.writes);
        for influence in &change.influences {
            for (object, certainty) in self.reached(step, influence, &draft) {
                for assignment in &influence.assignments {
                    let is_it = |write: &Write| write.object == object && write.attribute == assignment.attribute;
                    if !expectation.writes.iter().any(is_it) {
                        self.add_write(&mut expectation, intent, object, assignment, certainty)?;
                    }
                }
            }
        }
        Ok(expectation)
    }

    /// Puts in the values that the call reports for its parameters, since `args` need not give the same twice.
    pub(super) fn correct(&self, expectation: &mut Expectation, given: &[(usize, Value)]) {
        for provisional in &expectation.provisional {
            if let Some((_, value)) = given.iter().find(|(parameter, _)| *parameter == provisional.parameter) {
                let write = &mut expectation.writes[provisional.write];
                write.slot = self.slot_of(write.attribute, Some(Datum::stated(value.clone())));
            }
        }
    }

    fn reached(&self, step: &ChangeStep, influence: &Influence, draft: &Shadow<'_>) -> Vec<(ObjectId, Certainty)> {
        let (start, route) = (step.objects[influence.from.0], &influence.route);
        let after = draft.follow(start, route);
        let before = if self.shadow.has(start) { self.shadow.follow(start, route) } else { after.clone() };
        let is_complete = before.is_complete && after.is_complete;
        let may_be_any = !is_complete && route.iter().any(|hop| matches!(hop, Hop::Down(_)));
        let means_the_others = matches!(route[..], [Hop::Every(entity)] if !self.matrix[entity].singleton);
        let certainty = |object| match (before.objects.contains(&object), after.objects.contains(&object)) {
            _ if means_the_others && step.objects.contains(&object) => None,
            (true, true) => Some((object, Certainty::Surely)),
            (false, false) if !may_be_any => None,
            _ => Some((object, Certainty::Perhaps)),
        };
        self.shadow.living(influence.entity).into_iter().filter_map(certainty).collect()
    }

    fn add_write(
        &mut self,
        expectation: &mut Expectation,
        intent: &Intent<'_>,
        object: ObjectId,
        assignment: &Assignment,
        certainty: Certainty,
    ) -> Flow<()> {
        let (step, attribute) = (intent.step, assignment.attribute);
        let slot = if let Source::Computed { formula, .. } = assignment.source {
            let origin = self.app.binding(step.change).formulas[formula.0].origin;
            if let (FormulaOrigin::Parameter(parameter), Certainty::Surely) = (origin, certainty) {
                expectation.provisional.push(Provisional { write: expectation.writes.len(), parameter });
            }
            let mut datum = self.evaluate(formula, Occasion::new(step.change, &intent.supplies, object))?;
            if let Some(datum) = datum.as_mut().filter(|_| intent.is_awkward()) {
                datum.grade = Grade::Awkward;
            }
            self.slot_of(attribute, datum)
        } else {
            let Some(slot) = self.plain_slot(step, &intent.supplied, object, assignment) else { return Ok(()) };
            slot
        };
        let slot = match certainty {
            Certainty::Surely => slot,
            Certainty::Perhaps => match (self.shadow.value(object, attribute), self.shadow.resolve(&slot)) {
                (Some(old), Some(new)) => Slot::one_of(vec![old.value, new.value]),
                _ => Slot::Unseen,
            },
        };
        expectation.writes.push(Write { object, attribute, slot });
        Ok(())
    }

    /// `None` for an attribute that cannot hold it means that the function chooses.
    fn slot_of(&self, attribute: AttributeId, datum: Option<Datum>) -> Slot {
        match datum {
            Some(datum) if !datum.value.is_null() || self.matrix[attribute].optional => {
                self.shadow.slot_for(attribute, datum)
            }
            _ => Slot::Unseen,
        }
    }

    /// The writes to the targets that need no expression, and so no argument.
    pub(super) fn plain_writes(&self, step: &ChangeStep, supplied: &[Supplied]) -> Vec<Write> {
        let mut writes = Vec::new();
        for (target, &object) in self.matrix[step.change].targets.iter().zip(&step.objects) {
            for assignment in &target.assignments {
                let slot = self.plain_slot(step, supplied, object, assignment);
                writes.extend(slot.map(|slot| Write { object, attribute: assignment.attribute, slot }));
            }
        }
        writes
    }

    /// `None` if the attribute is left alone, or takes an expression.
    fn plain_slot(
        &self,
        step: &ChangeStep,
        supplied: &[Supplied],
        object: ObjectId,
        &Assignment { attribute, ref source }: &Assignment,
    ) -> Option<Slot> {
        match source {
            Source::Computed { .. } => None,
            Source::Constant(value) => Some(self.shadow.slot_for(attribute, Datum::stated(value.clone()))),
            Source::Target(target) => Some(Slot::Link(step.objects[target.0])),
            Source::Chosen => {
                let alternatives = self.app.binding(step.change).alternatives.iter().find(|(one, _)| *one == attribute);
                Some(alternatives.map_or(Slot::Unseen, |(_, values)| Slot::one_of(values.clone())))
            }
            Source::Input(input) => match &supplied[input.0] {
                Supplied::Omitted => None,
                Supplied::Parent(parent) => Some(Slot::Link(*parent)),
                Supplied::Datum(datum) if datum.value.is_null() => self.cleared(step, *input, object, attribute, datum),
                Supplied::Datum(datum) => Some(as_written(datum)),
            },
        }
    }

    /// What an input of `None` leaves in an attribute. `None` if it leaves the attribute alone.
    fn cleared(
        &self,
        step: &ChangeStep,
        input: InputId,
        object: ObjectId,
        attribute: AttributeId,
        null: &Datum,
    ) -> Option<Slot> {
        if !self.matrix[attribute].optional {
            return Some(Slot::Unseen);
        }
        let field = (step.change, input);
        let is_doubtful = self.app.binding(step.change).inputs[input.0].clears_doubtfully;
        let clears = if is_doubtful { self.clears.get(&field).copied() } else { Some(true) };
        match (clears, self.shadow.value(object, attribute)) {
            (Some(true), _) => Some(Slot::Is(null.clone())),
            (Some(false), _) => None,
            (None, Some(old)) if old.value.is_null() => None,
            (None, Some(old)) => Some(Slot::OneOf { values: vec![Value::Null, old.value], settles: Some(field) }),
            (None, None) => Some(Slot::Unseen),
        }
    }
}

/// A list that holds one item twice may come back with it once: tags and the like are often stored as a set.
fn as_written(datum: &Datum) -> Slot {
    match &datum.value {
        Value::Seq(items) if datum.is_awkward() && items.len() == 2 && items[0] == items[1] => {
            Slot::one_of(vec![datum.value.clone(), Value::Seq(items[..1].to_vec())])
        }
        _ => Slot::Is(datum.clone()),
    }
}
