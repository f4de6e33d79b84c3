//! Picks an ordinary value that differs from as much as it can, so that a lost, reset or swapped write shows.

use crate::matrix::{AttributeId, Effect, InputId};
use crate::plan::{ChangeStep, ObjectId};
use crate::registry::InputSpec;
use crate::run::session::supplied::Supplied;
use crate::run::session::{Flow, Session};
use crate::value::{Format, Sampler, Shape, Value};

/// How many generated values compete to be the one that shows the most.
const CANDIDATES: usize = 12;

/// After this many tries, seed rows may well hold all the small numbers. One of the `ROOM` largest bytes is then taken.
const CROWDED: u64 = 16;
const ROOM: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Size {
    Any,
    /// The smallest numbers, which a function that may refuse is likeliest to take.
    Frugal,
}

/// Which of the ordinary values to try.
#[derive(Clone, Copy)]
pub(super) struct Try {
    /// Counts the values that a seed row holds, or that an argument's `Deserialize` has refused together.
    pub number: u64,
    pub size: Size,
}

/// The reasons against a value. The gravest come first, so the lesser `Flaws` is the better value.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Flaws {
    taken_by_a_seed: bool,
    taken_by_the_living: bool,
    taken_by_the_dead: bool,
    is_there_already: bool,
    /// The planner takes a generated value to be none that a guard names.
    is_a_state: bool,
    is_a_default: bool,
    /// Another input or another attribute of the object has it.
    is_nearby: bool,
}

impl Flaws {
    fn are_tolerable(self, size: Size) -> bool {
        match size {
            Size::Any => self == Self::default(),
            Size::Frugal => Self { is_a_default: false, is_nearby: false, ..self } == Self::default(),
        }
    }
}

/// The place that a value is wanted for.
struct Vacancy<'v> {
    spec: &'v InputSpec,
    /// What the value will overwrite.
    updated: Option<(ObjectId, AttributeId)>,
    /// The call's inputs before this one.
    earlier: &'v [Supplied],
}

impl Session<'_> {
    /// `None` if the input holds a parent's key, which cannot be made up.
    pub(super) fn fresh(
        &mut self,
        step: &ChangeStep,
        id: InputId,
        attempt: Try,
        earlier: &[Supplied],
    ) -> Flow<Option<Value>> {
        let (change, spec) = (&self.matrix[step.change], &self.app.binding(step.change).inputs[id.0]);
        if change.inputs[id.0].refers_to.is_some() {
            return Ok(None);
        }
        let listed = spec.values.as_ref().unwrap_or(&change.inputs[id.0].options);
        let updated = change.fed_by(id).find(|(target, _)| change.targets[target.0].effect == Effect::Update);
        let updated = updated.map(|(target, attribute)| (step.objects[target.0], attribute));
        // One of a few values is likely to be there already; a generated one is not.
        if let Some((object, attribute)) = updated.filter(|_| !listed.is_empty()) {
            self.learn(object, attribute)?;
        }
        let mut random = self.trial.random.branch(step.serial.0.into()).branch(id.0 as u64).branch(attempt.number);
        let (least, first) = match attempt.size {
            Size::Frugal => (least(spec), 0),
            Size::Any => (None, random.below(listed.len())),
        };
        let is_crowded = attempt.number >= CROWDED
            && listed.is_empty()
            && spec.has_small_numbers()
            && spec.attribute.is_some_and(|id| self.matrix.is_in_an_identifier(id));
        let roomier = is_crowded.then(|| Value::Int(i128::from(i8::MAX) - random.below(ROOM) as i128));
        let rank = spec.attribute.map_or(id.0, |attribute| attribute.index);
        let mut sampler = Sampler { random, rank, past: spec.is_past };
        let to_generate = if listed.is_empty() { CANDIDATES } else { 0 };
        let generated = (0..to_generate).filter_map(|_| spec.shape.sample(&mut sampler));
        let rotated = listed[first..].iter().chain(&listed[..first]).cloned();
        let candidates = least.into_iter().chain(roomier).chain(rotated).chain(generated);
        Ok(self.best_of(candidates, &Vacancy { spec, updated, earlier }, attempt.size))
    }

    fn best_of(&self, candidates: impl Iterator<Item = Value>, vacancy: &Vacancy<'_>, size: Size) -> Option<Value> {
        let mut flawed = Vec::new();
        for value in candidates {
            let flaws = self.flaws(&value, vacancy);
            if flaws.are_tolerable(size) {
                return Some(value);
            }
            flawed.push((flaws, value));
        }
        flawed.into_iter().min_by_key(|(flaws, _)| *flaws).map(|(_, value)| value)
    }

    fn flaws(&self, value: &Value, &Vacancy { spec, updated, earlier }: &Vacancy<'_>) -> Flaws {
        let (matrix, shadow, options) = (self.matrix, &self.shadow, spec.shape.options());
        let mut flaws = Flaws {
            is_a_default: value.is_blank() || options.first() == Some(value),
            is_nearby: earlier.iter().any(|one| matches!(one, Supplied::Datum(datum) if datum.value == *value)),
            ..Flaws::default()
        };
        if let Some(id) = spec.attribute {
            flaws.is_a_state = spec.values.is_none() && options.is_empty() && matrix.states(id).contains(value);
            if matrix.is_in_an_identifier(id) {
                let any_has_it = |objects: Vec<ObjectId>| objects.iter().any(|one| shadow.is(*one, id, value));
                flaws.taken_by_a_seed = self.seeds.hold(self.app, &[(id, value.clone())]);
                flaws.taken_by_the_living = any_has_it(shadow.living(id.entity));
                flaws.taken_by_the_dead = any_has_it(shadow.dead(id.entity));
            }
        }
        if let Some((object, attribute)) = updated {
            let has_it = |id| shadow.resolve(shadow.slot(object, id)).is_some_and(|held| held.value == *value);
            flaws.is_there_already = shadow.is(object, attribute, value);
            flaws.is_nearby |= matrix.attributes(object.entity).any(|(other, _)| has_it(other));
        }
        flaws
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
