//! Finds the keys that the application gave to new objects.

use super::Intent;
use crate::matrix::{AttributeId, Effect, Way};
use crate::plan::{ChangeStep, ObjectId};
use crate::registry::declared::{Answer, Observed};
use crate::run::fault::Fault;
use crate::run::session::{Flow, Session};
use crate::run::shadow::Datum;
use crate::value::Value;

impl Session<'_> {
    fn unseen_key(&self, object: ObjectId) -> Vec<AttributeId> {
        let mut key = self.matrix.key(object.entity).to_vec();
        key.retain(|part| self.matrix[*part].reference.is_none() && self.shadow.value(object, *part).is_none());
        key
    }

    /// Gives the new objects the keys that the result holds: in a field, or else as its bare values in their order.
    pub(super) fn take_keys(&mut self, step: &ChangeStep, observed: &Observed) {
        let Some(Ok(value)) = &observed.value else { return };
        let mut bare = value.parts().iter().filter(|part| !matches!(part, Value::Null | Value::Bool(_)));
        for object in self.targets(step, Effect::Create) {
            for part in self.unseen_key(object) {
                let can_be_the_key =
                    |key: &&Value| self.app.codec(part).can_be(key) && !self.is_row_count(observed, part);
                let key =
                    self.key_field(step, value, object, part).or_else(|| bare.next().map(sole).filter(can_be_the_key));
                if let Some(key) = key.filter(|key| !key.is_null()) {
                    self.shadow.learn(object, part, Datum::learned(key, None));
                }
            }
        }
    }

    /// `id` in a struct that describes the object, or else `order_id`, or `order.id`.
    fn key_field<'v>(
        &self,
        step: &ChangeStep,
        result: &'v Value,
        object: ObjectId,
        part: AttributeId,
    ) -> Option<&'v Value> {
        if !result.is_compound() {
            return None;
        }
        let (codec, entity) = (self.app.codec(part), &self.matrix[object.entity].name);
        let mut own = result.parts().iter().filter(|one| self.described_by(step, one) == Some(object));
        own.find_map(|one| codec.field_in(one))
            .or_else(|| result.field(&format!("{entity}_{}", self.matrix[part].name)))
            .or_else(|| codec.field_in(result.field(entity)?))
    }

    /// A 1 of another type than the key's is more likely the number of rows that were inserted.
    fn is_row_count(&self, observed: &Observed, key: AttributeId) -> bool {
        matches!(observed.value, Some(Ok(Value::Int(1)))) && {
            let result = observed.type_name();
            ["usize", "u64", "u32", "i64", "i32"].contains(&result.as_str())
                && result != self.app.codec(key).type_name()
        }
    }

    /// Looks for the key in lists and look-ups, where the result did not hold it.
    pub(super) fn find_key(&mut self, step: &ChangeStep, object: ObjectId, observed: &Observed) -> Flow<()> {
        for part in self.unseen_key(object) {
            if self.known(object, part)?.is_some() {
                continue;
            }
            if let Some(Ok(number @ Value::Int(_))) = &observed.value
                && self.app.codec(part).can_be(number)
                && (self.is_needed(part) || !self.is_row_count(observed, part))
            {
                self.shadow.learn(object, part, Datum::learned(number, None));
                return self.check_distinct(object);
            }
            if self.is_needed(part) && self.teachers(part).is_empty() {
                let cause = format!(
                    "nothing tells the key of the `{}` that it creates: no input, no list and not its result, a `{}`",
                    self.matrix[object.entity].name,
                    observed.type_name()
                );
                let remedy = "take the key out of the result with `view = |out| …`, or annotate a read that lists keys";
                return Err(Fault::untestable(step.change, cause, remedy).into());
            }
        }
        Ok(())
    }

    /// Whether any function takes this part of a key, or any reference holds it.
    fn is_needed(&self, key: AttributeId) -> bool {
        let changes = self.matrix.changes_of(key.entity).iter().map(|(change, _)| Way::from(*change));
        let reads = self.matrix.reads_of(key.entity).iter().map(|read| Way::from(*read));
        let takes_it = |way: Way| self.app.binding(way).currents.iter().any(|current| current.attribute == key);
        !self.matrix.atlas().children(key.entity).is_empty() || changes.chain(reads).any(takes_it)
    }

    /// A create that is called twice alike may answer with the first object, and make no second.
    pub(super) fn answered_twin(&self, intent: &Intent<'_>, answer: &Answer) -> bool {
        if let Ok(Observed { value: Some(Ok(value)), .. }) = answer
            && self.matrix[intent.step.change].has(Effect::Create)
            && let Some(past) = self.repeated_call(intent)
            && let Some(&twin) = self.targets(&past.step, Effect::Create).first()
        {
            let is_shown = |part: &AttributeId| {
                self.shadow.is(twin, *part, self.app.codec(*part).field_in(value).unwrap_or(value))
            };
            return self.matrix.key(twin.entity).iter().all(is_shown);
        }
        false
    }
}

/// The one item of a batch, or else the value itself.
fn sole(value: &Value) -> &Value {
    match value {
        Value::Seq(items) | Value::Set(items) if items.len() == 1 => &items[0],
        other => other,
    }
}
