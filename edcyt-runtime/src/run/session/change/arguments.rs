//! Builds the arguments of a change from its inputs and from what its objects hold.

use super::Intent;
use super::fresh::{Size, Try};
use crate::plan::{ChangeStep, Choice, ObjectId};
use crate::registry::declared::Call;
use crate::registry::{Current, Supplies};
use crate::run::fault::Fault;
use crate::run::session::supplied::Supplied;
use crate::run::session::{Flow, Session};
use crate::value::Value;

/// How often new values are tried for an argument whose `Deserialize` relates its fields, such as `from <= to`.
const MOST_TRIES: u64 = 24;

impl Session<'_> {
    /// `None` if the step cannot be made: it lacks an object or a value, or a type refuses an unusual one.
    pub(super) fn prepare<'s>(&mut self, step: &'s ChangeStep, size: Size) -> Flow<Option<(Intent<'s>, Call)>> {
        let mut unbuilt = None;
        for number in 0..MOST_TRIES {
            let size = if number == 0 { size } else { Size::Any };
            let Some(supplied) = self.supply(step, Try { number, size })? else { return Ok(None) };
            let Some(supplies) = self.supplies(step, &supplied)? else { return Ok(None) };
            match self.driver.prepare(step.change.into(), &supplies) {
                Ok(_) if self.takes_a_seeds_value(step, &supplied, &supplies)? => unbuilt = None,
                Ok(call) => return Ok(Some((Intent { step, supplied, supplies }, call))),
                Err(cause) => unbuilt = Some(cause),
            }
        }
        let is_usual = step.choices.iter().all(|choice| matches!(choice, Choice::Fresh | Choice::Object(_)));
        match unbuilt {
            Some(cause) if is_usual && !self.tally.succeeded.contains(&step.change) => {
                let remedy = "list values that it accepts with `values(…)`, give it with `args(…)`, or annotate an \
                              adapter that builds it";
                Err(Fault::untestable(step.change, cause, remedy).into())
            }
            _ => Ok(None),
        }
    }

    fn supplies(&mut self, step: &ChangeStep, supplied: &[Supplied]) -> Flow<Option<Supplies>> {
        let mut supplies = self.given(step.change);
        for one in supplied {
            supplies.inputs.push(match one {
                Supplied::Omitted => None,
                Supplied::Datum(datum) => Some(datum.value.clone()),
                Supplied::Parent(parent) => match self.shadow.key_of(*parent) {
                    Some(key) => Some(key.value),
                    None => return Ok(None),
                },
            });
        }
        for current in &self.app.binding(step.change).currents {
            let (start, route) = (step.objects[current.holder.target.0], &current.holder.route);
            // An ancestor is the one that the call assigns, if it does.
            let holder = match route[..] {
                [] => Some(start),
                _ => self.draft(step, &self.plain_writes(step, supplied)).holder(start, route),
            };
            let Some(holder) = holder.filter(|holder| self.shadow.has(*holder)) else { return Ok(None) };
            let Some(value) = self.current(step, holder, current)? else { return Ok(None) };
            supplies.currents.push(value);
        }
        Ok(Some(supplies))
    }

    /// Changes one argument so that it breaks its guard, and builds the call anew.
    pub(super) fn with_wrong_argument(&self, intent: &mut Intent<'_>) -> Option<Call> {
        let (position, value) = self.wrong_argument(intent.step)?;
        intent.supplies.currents[position] = value;
        self.driver.prepare(intent.step.change.into(), &intent.supplies).ok()
    }

    /// For an argument that a `when` compares with an attribute, what that attribute held before, or else what it holds
    /// in another object. With the argument's position among the current values.
    pub(in crate::run::session) fn wrong_argument(&self, step: &ChangeStep) -> Option<(usize, Value)> {
        let (binding, shadow) = (self.app.binding(step.change), &self.shadow);
        binding.guarded.iter().find_map(|&position| {
            let Current { ref holder, attribute, .. } = binding.currents[position];
            let holder = shadow.holder(step.objects[holder.target.0], &holder.route)?;
            let held = |object| shadow.value(object, attribute).or_else(|| shadow.secret(object, attribute));
            let others: Vec<_> = match &self.matrix[attribute].reference {
                Some(reference) => shadow.living(reference.parent).into_iter().map(|one| shadow.key_of(one)).collect(),
                None => shadow.living(holder.entity).into_iter().map(held).collect(),
            };
            let mut candidates = shadow.former(holder, attribute).into_iter().chain(others.into_iter().flatten());
            let (right, codec) = (held(holder)?.value, self.app.codec(attribute));
            // `None` often means that the caller does not care.
            let is_wrong = |value: &Value| !value.is_null() && !codec.same(&right, value);
            Some((position, candidates.find(|held| is_wrong(&held.value))?.value))
        })
    }

    /// What an argument gets of an existing object. `None` if the object has no such value now.
    fn current(&mut self, step: &ChangeStep, holder: ObjectId, current: &Current) -> Flow<Option<Value>> {
        let (matrix, attribute) = (self.matrix, current.attribute);
        let declared = &matrix[attribute];
        if let Some(held) = self.known(holder, attribute)?.or_else(|| self.shadow.last_seen(holder, attribute)) {
            let was_skipped = held.value.is_null() && !declared.optional;
            return Ok(Some(if was_skipped {
                current.stand_in.as_ref().map_or(Value::Null, blank)
            } else {
                held.value
            }));
        }
        let can_be_seen = matrix.reads_of(holder.entity).iter().any(|read| matrix[*read].shows.contains(&attribute));
        if declared.key || (can_be_seen && self.shadow.is_alive(holder) && !declared.unchecked) {
            return Ok(None);
        }
        // What no read shows, no wrong value can spoil.
        match &current.stand_in {
            Some(_) if declared.optional && declared.reference.is_some() => Ok(Some(Value::Null)),
            Some(value) => Ok(Some(value.clone())),
            None => {
                let cause = format!("it takes the current `{}`, which no read shows", matrix.qualified(attribute));
                let remedy = "annotate a read that shows it, or give it with `args(…)`";
                Err(Fault::untestable(step.change, cause, remedy).into())
            }
        }
    }
}

/// The empty value of the same kind, for a field that serde skipped.
fn blank(like: &Value) -> Value {
    match like {
        Value::Bool(_) => Value::Bool(false),
        Value::Int(_) | Value::Float(_) => Value::Int(0),
        Value::Text(_) => Value::text(""),
        Value::Map(_) => Value::Map(Vec::new()),
        _ => Value::Seq(Vec::new()),
    }
}
