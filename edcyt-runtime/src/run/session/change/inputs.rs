//! Turns a step's choices into values.

use super::fresh::Try;
use crate::matrix::{Input, InputId};
use crate::plan::{ChangeStep, Choice};
use crate::registry::InputSpec;
use crate::run::session::supplied::Supplied;
use crate::run::session::{Flow, Session};
use crate::run::shadow::{Datum, Grade};
use crate::value::{Format, Shape, Value};

/// What a choice comes to.
enum Chosen {
    This(Supplied),
    AnyOrdinary,
    /// It names an object or a value that there is not.
    Impossible,
}

impl Session<'_> {
    /// `None` if any choice is impossible.
    pub(super) fn supply(&mut self, step: &ChangeStep, attempt: Try) -> Flow<Option<Vec<Supplied>>> {
        let mut supplied = Vec::with_capacity(step.choices.len());
        for (id, _) in self.matrix[step.change].inputs() {
            let one = match self.chosen(step, id)? {
                Chosen::This(one) => Some(one),
                Chosen::AnyOrdinary => self.fresh(step, id, attempt, &supplied)?.map(Supplied::ordinary),
                Chosen::Impossible => None,
            };
            let Some(one) = one else { return Ok(None) };
            supplied.push(one);
        }
        Ok(Some(supplied))
    }

    fn chosen(&mut self, step: &ChangeStep, id: InputId) -> Flow<Chosen> {
        let (input, spec) = (&self.matrix[step.change].inputs[id.0], &self.app.binding(step.change).inputs[id.0]);
        let needed = |found: Option<Supplied>| found.map_or(Chosen::Impossible, Chosen::This);
        let preferred = |found: Option<Supplied>| found.map_or(Chosen::AnyOrdinary, Chosen::This);
        Ok(match (&step.choices[id.0], spec.attribute) {
            (Choice::Exact { value, awkward }, _) => Chosen::This(Supplied::new(value.clone(), *awkward)),
            (Choice::Omit, _) => Chosen::This(Supplied::Omitted),
            (&Choice::Object(parent), _) => needed(self.shadow.has(parent).then_some(Supplied::Parent(parent))),
            (&Choice::HeldBy(holder), Some(attribute)) => {
                needed(self.known(holder, attribute)?.and_then(|held| self.borrowed(input, spec, held)))
            }
            (&Choice::FormerlyHeldBy(holder), Some(attribute)) => {
                needed(self.shadow.former(holder, attribute).and_then(|held| self.borrowed(input, spec, held)))
            }
            (&Choice::Near(holder), Some(attribute)) => {
                preferred(self.shadow.value(holder, attribute).and_then(|held| near(spec, &held.value)))
            }
            (&Choice::AsIn(serial), _) => {
                preferred(self.history.supplied_in(serial, step).map(|all| all[id.0].clone()))
            }
            _ => Chosen::AnyOrdinary,
        })
    }

    /// Another object's value as an input. One that the application chose need not be one that it accepts.
    fn borrowed(&self, input: &Input, spec: &InputSpec, held: Datum) -> Option<Supplied> {
        if held.value.is_null() {
            let omitted = input.omittable.then_some(Supplied::Omitted);
            return if input.nullable { Some(Supplied::ordinary(Value::Null)) } else { omitted };
        }
        if input.refers_to.is_some() {
            return None;
        }
        let codec = self.app.codec(spec.attribute?);
        match &spec.values {
            Some(values) => values.iter().find(|value| codec.same(value, &held.value)).cloned().map(Supplied::ordinary),
            None => Some(Supplied::new(held.value, held.grade != Grade::Ordinary && input.options.is_empty())),
        }
    }
}

/// A value whose spelling starts with that of `held`.
fn near(spec: &InputSpec, held: &Value) -> Option<Supplied> {
    let value = match (held, &spec.shape) {
        _ if spec.values.is_some() => return None,
        (Value::Text(text), Shape::Formatted(Format::Plain | Format::Url | Format::Email)) => {
            Value::Text(format!("{text}x"))
        }
        (Value::Int(number), Shape::Int(_)) if !spec.has_small_numbers() => Value::Int(number.checked_mul(10)?),
        _ => return None,
    };
    Some(Supplied::new(value, true))
}
