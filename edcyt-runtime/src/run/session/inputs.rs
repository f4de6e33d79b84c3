//! Turns a step's choices into values.

use super::{Flow, Session};
use crate::matrix::{AttributeId, Effect, InputId};
use crate::plan::{ChangeStep, Choice, ObjectId};
use crate::registry::InputSpec;
use crate::run::shadow::{Datum, Grade};
use crate::value::{Format, Sampler, Shape, Value};

/// How many generated values compete to be the one that shows the most.
const CANDIDATES: usize = 12;

/// What one input is given.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Supplied {
    Omitted,
    Datum(Datum),
    Parent(ObjectId),
}

/// Which of the ordinary values to try.
#[derive(Clone, Copy)]
pub(super) struct Try {
    /// Counts the values that an argument's `Deserialize` has refused together.
    pub number: u64,
    /// The smallest numbers, which a function that may refuse is likeliest to take.
    pub is_frugal: bool,
}

impl Supplied {
    fn given(value: Value, awkward: bool) -> Self {
        Self::Datum(Datum { value, grade: if awkward { Grade::Awkward } else { Grade::Ordinary } })
    }

    pub fn is_awkward(&self) -> bool {
        matches!(self, Self::Datum(datum) if datum.is_awkward())
    }

    /// The choice that gives the same again.
    pub fn choice(&self) -> Choice {
        match self {
            Self::Omitted => Choice::Omit,
            Self::Datum(datum) => Choice::Exact { value: datum.value.clone(), awkward: datum.is_awkward() },
            Self::Parent(parent) => Choice::Object(*parent),
        }
    }
}

impl Session<'_> {
    /// `None` if a choice names an object or a value that there is not.
    pub(super) fn supply(&mut self, step: &ChangeStep, attempt: Try) -> Flow<Option<Vec<Supplied>>> {
        let mut supplied = Vec::new();
        for (id, _) in self.matrix[step.change].inputs() {
            let spec = &self.app.binding(step.change).inputs[id.0];
            let stated = match (&step.choices[id.0], spec.attribute) {
                (Choice::Exact { value, awkward }, _) => Some(Some(Supplied::given(value.clone(), *awkward))),
                (Choice::Omit, _) => Some(Some(Supplied::Omitted)),
                (Choice::Object(parent), _) => Some(self.shadow.get(*parent).map(|_| Supplied::Parent(*parent))),
                (Choice::HeldBy(holder), Some(of)) => {
                    Some(self.known(*holder, of)?.and_then(|held| self.borrowed(step, id, held)))
                }
                (Choice::FormerlyHeldBy(holder), Some(of)) => {
                    Some(self.shadow.former(*holder, of).and_then(|held| self.borrowed(step, id, held)))
                }
                (Choice::Near(holder), Some(of)) => {
                    self.shadow.value(*holder, of).and_then(|held| near(spec, &held.value)).map(Some)
                }
                (Choice::AsIn(serial), _) => {
                    let earlier =
                        self.history.iter().find(|past| (past.step.serial, past.step.change) == (*serial, step.change));
                    earlier.map(|past| Some(past.supplied[id.0].clone()))
                }
                _ => None,
            };
            let value = match stated {
                Some(stated) => stated,
                None => self.fresh(step, id, attempt, &supplied)?.map(|value| Supplied::given(value, false)),
            };
            let Some(value) = value else { return Ok(None) };
            supplied.push(value);
        }
        Ok(Some(supplied))
    }

    /// Another object's value as an input. One that the application chose need not be one that it accepts.
    fn borrowed(&self, step: &ChangeStep, id: InputId, held: Datum) -> Option<Supplied> {
        let (input, spec) = (&self.matrix[step.change].inputs[id.0], &self.app.binding(step.change).inputs[id.0]);
        let codec = self.app.codec(spec.attribute?);
        match &spec.values {
            _ if held.value.is_null() && input.nullable => Some(Supplied::given(Value::Null, false)),
            _ if held.value.is_null() => input.omittable.then_some(Supplied::Omitted),
            _ if input.refers_to.is_some() => None,
            Some(values) => values
                .iter()
                .find(|value| codec.same(value, &held.value))
                .map(|value| Supplied::given(value.clone(), false)),
            None => Some(Supplied::given(held.value, held.grade != Grade::Ordinary && input.options.is_empty())),
        }
    }

    /// An ordinary value that differs from as much as it can, so that a lost, reset or swapped write shows.
    fn fresh(&mut self, step: &ChangeStep, id: InputId, attempt: Try, earlier: &[Supplied]) -> Flow<Option<Value>> {
        let (change, spec) = (&self.matrix[step.change], &self.app.binding(step.change).inputs[id.0]);
        if change.inputs[id.0].refers_to.is_some() {
            return Ok(None);
        }
        let mut random = self.script.random.branch(step.serial.0.into()).branch(id.0 as u64).branch(attempt.number);
        let listed = spec.values.as_ref().unwrap_or(&change.inputs[id.0].options);
        let updated = change.fed_by(id).find(|(target, _)| change.targets[target.0].effect == Effect::Update);
        let updated = updated.map(|(target, attribute)| (step.objects[target.0], attribute));
        if let Some((object, attribute)) = updated.filter(|_| !listed.is_empty()) {
            self.known(object, attribute)?;
        }
        let first = if attempt.is_frugal { 0 } else { random.below(listed.len()) };
        let rank = spec.attribute.map_or(id.0, |attribute| attribute.index);
        let mut sampler = Sampler { random, rank, past: spec.is_past };
        let generated = (0..CANDIDATES).filter(|_| listed.is_empty()).filter_map(|_| spec.shape.sample(&mut sampler));
        let candidates = least(spec)
            .filter(|_| attempt.is_frugal)
            .into_iter()
            .chain(listed[first..].iter().chain(&listed[..first]).cloned());
        let mut best: Option<(u8, Value)> = None;
        for value in candidates.chain(generated) {
            let flaws = self.flaws(spec, &value, updated, earlier);
            if flaws == 0 || (attempt.is_frugal && flaws < 4) {
                return Ok(Some(value));
            }
            best = best.filter(|(fewest, _)| *fewest <= flaws).or(Some((flaws, value)));
        }
        Ok(best.map(|(_, value)| value))
    }

    /// One bit for each reason against a value, the gravest highest.
    fn flaws(
        &self,
        spec: &InputSpec,
        value: &Value,
        updated: Option<(ObjectId, AttributeId)>,
        earlier: &[Supplied],
    ) -> u8 {
        let identifies =
            |id: &AttributeId| self.matrix.identifiers(id.entity).iter().any(|one| one.attributes.contains(id));
        let identifying = spec.attribute.filter(identifies);
        let is_held = |alive| {
            identifying.is_some_and(|id| {
                let mut holders = self.shadow.all(id.entity).filter(|one| self.shadow.is_alive(*one) == alive);
                holders.any(|holder| self.shadow.holds(holder, id, value) == Some(true))
            })
        };
        let is_beside = |(object, _): (ObjectId, AttributeId)| {
            self.matrix.attributes(object.entity).any(|(other, _)| {
                self.shadow.resolve(self.shadow.slot(object, other)).is_some_and(|held| held.value == *value)
            })
        };
        let is_few = spec.values.is_some() || !spec.shape.options().is_empty();
        let reasons = [
            identifying.is_some_and(|id| self.seeds.hold(self.app, id, value)),
            is_held(true),
            is_held(false),
            updated.is_some_and(|(object, attribute)| self.shadow.holds(object, attribute, value) == Some(true)),
            // The planner takes a generated value to be none that a guard names.
            !is_few && spec.attribute.is_some_and(|id| self.matrix.states(id).contains(value)),
            value.is_blank() || spec.shape.options().first() == Some(value),
            updated.is_some_and(is_beside)
                || earlier.iter().any(|one| matches!(one, Supplied::Datum(datum) if datum.value == *value)),
        ];
        reasons.into_iter().fold(0, |bits, reason| bits << 1 | u8::from(reason))
    }
}

fn least(spec: &InputSpec) -> Option<Value> {
    match &spec.shape {
        _ if spec.values.is_some() => None,
        Shape::Int(range) | Shape::Float { ordinary: range, .. } if *range.start() <= 2 => Some(Value::Int(1)),
        Shape::Formatted(Format::Decimal) => Some(Value::text("1")),
        _ => None,
    }
}

fn near(spec: &InputSpec, held: &Value) -> Option<Supplied> {
    let value = match (held, &spec.shape) {
        _ if spec.values.is_some() => return None,
        (Value::Text(text), Shape::Formatted(Format::Plain | Format::Url | Format::Email)) => {
            Value::Text(format!("{text}x"))
        }
        (Value::Int(number), Shape::Int(range)) if *range.start() > 100 => Value::Int(number.checked_mul(10)?),
        _ => return None,
    };
    Some(Supplied::given(value, true))
}
