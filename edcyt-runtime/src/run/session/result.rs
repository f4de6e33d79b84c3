//! What a change's result tells: the keys of new objects, and attributes that are checked as a read's are.

use super::inputs::Supplied;
use super::{Flow, Mask, Session};
use crate::matrix::{AttributeId, Effect, EntityId, Way};
use crate::plan::{ChangeStep, ObjectId};
use crate::registry::declared::{Answer, Observed};
use crate::run::fault::Fault;
use crate::run::rows::Layout;
use crate::run::shadow::{Datum, Grade};
use crate::value::{Value, same_name};

impl Session<'_> {
    pub(super) fn check_result(&mut self, step: &ChangeStep, observed: &Observed) -> Flow<()> {
        if let Some(Err(error)) = &observed.value {
            let cause = format!("its result cannot be observed: {error}");
            return Err(Fault::untestable(step.change, cause, "leave it out with `view = |_| ()`").into());
        }
        let created = self.with_effect(step, Effect::Create);
        self.take_keys(step, observed);
        for object in [created.clone(), self.with_effect(step, Effect::Update)].concat() {
            self.check_distinct(object)?;
        }
        let value = observed.value.iter().flatten().next().filter(|_| !self.is_masked(Mask::Result(step.change)));
        for part in value.map_or(&[][..], parts) {
            let Some(object) = self.described_by(step, part).filter(|object| self.shadow.is_alive(*object)) else {
                continue;
            };
            let layout = Layout::of_entity(self.app, object.entity);
            if let Ok(row) = layout.row(part) {
                self.compare_row(step.change.into(), &layout, object, &row)?;
            }
        }
        created.into_iter().try_for_each(|object| self.find_key(step, object, observed))
    }

    /// The target that a struct in the result is. It may as well be a parent, whose `id` is not the target's.
    fn described_by(&self, step: &ChangeStep, value: &Value) -> Option<ObjectId> {
        let likeness = |entity: EntityId| {
            let is_named = matches!(value, Value::Record(record) if same_name(record.name, &self.matrix[entity].name));
            let fields = self.matrix.attributes(entity).filter(|(id, _)| self.app.codec(*id).field_in(value).is_some());
            (is_named, fields.count())
        };
        let ancestors =
            step.objects.iter().flat_map(|object| self.matrix.atlas().ancestry(object.entity)).map(|(one, _)| one);
        let influenced = self.matrix.influenced(step.change).iter().map(|one| one.entity);
        let rival = ancestors.chain(influenced).map(likeness).max().unwrap_or_default();
        let best = step
            .objects
            .iter()
            .map(|object| likeness(object.entity))
            .max()
            .filter(|best| best.1 > 0 && *best >= rival)?;
        let candidates: Vec<_> =
            step.objects.iter().copied().filter(|object| likeness(object.entity) == best).collect();
        let has_key = |object: &&ObjectId| {
            let shows = |part: &AttributeId| {
                self.app.codec(*part).field_in(value).and_then(|key| self.shadow.holds(**object, *part, key))
            };
            self.matrix.key(object.entity).iter().all(|part| shows(part) == Some(true))
        };
        let created = self.with_effect(step, Effect::Create);
        match candidates[..] {
            [only] => Some(only),
            _ => {
                candidates.iter().find(has_key).or_else(|| candidates.iter().find(|one| created.contains(one))).copied()
            }
        }
    }

    fn unseen_key(&self, object: ObjectId) -> Vec<AttributeId> {
        let key = self.matrix.key(object.entity).iter().copied();
        key.filter(|part| self.shadow.value(object, *part).is_none() && self.matrix[*part].reference.is_none())
            .collect()
    }

    /// Gives the new objects the keys that the result holds.
    pub(super) fn take_keys(&mut self, step: &ChangeStep, observed: &Observed) {
        let Some(Ok(value)) = &observed.value else { return };
        let mut bare = parts(value).iter().filter(|part| !matches!(part, Value::Null | Value::Bool(_)));
        for object in self.with_effect(step, Effect::Create) {
            for part in self.unseen_key(object) {
                let (codec, entity) = (self.app.codec(part), &self.matrix[object.entity].name);
                let own = parts(value)
                    .iter()
                    .filter(|one| self.described_by(step, one) == Some(object))
                    .find_map(|one| codec.field_in(one));
                let named = || {
                    value
                        .field(&format!("{entity}_{}", self.matrix[part].name))
                        .or_else(|| codec.field_in(value.field(entity)?))
                };
                // A 1 of another type than the key's is more likely a number of rows.
                let is_row_count = *value == Value::Int(1)
                    && is_integer(&observed.type_name())
                    && observed.type_name() != codec.type_name();
                let whole = || bare.next().map(sole).filter(|key| codec.can_be(key) && !is_row_count);
                if let Some(key) = own.or_else(named).or_else(whole).filter(|key| !key.is_null()) {
                    self.shadow.learn(object, part, Datum { value: key.clone(), grade: Grade::Learned(None) });
                }
            }
        }
    }

    /// Looks for the key in lists and look-ups, where the result did not hold it.
    fn find_key(&mut self, step: &ChangeStep, object: ObjectId, observed: &Observed) -> Flow<()> {
        let (matrix, entity) = (self.matrix, object.entity);
        for part in self.unseen_key(object) {
            if self.known(object, part)?.is_some() {
                continue;
            }
            if let Some(Ok(value @ Value::Int(_))) = &observed.value {
                self.shadow.learn(object, part, Datum { value: value.clone(), grade: Grade::Learned(None) });
                return self.check_distinct(object);
            }
            let needs = |way: Way| self.app.binding(way).currents.iter().any(|current| current.attribute == part);
            let mut ways = matrix
                .changes_of(entity)
                .iter()
                .map(|(id, _)| Way::from(*id))
                .chain(matrix.reads_of(entity).iter().map(|id| Way::from(*id)));
            let is_needed = ways.any(needs) || !matrix.atlas().children(entity).is_empty();
            let could_show = matrix
                .reads_of(entity)
                .iter()
                .any(|read| matrix[*read].shows.contains(&part) && !matrix[*read].looks_up(part));
            if is_needed && !could_show {
                let cause = format!(
                    "nothing tells the key of the `{}` that it creates: no input, no list and not its result, a `{}`",
                    matrix[entity].name,
                    observed.type_name()
                );
                let remedy = "take the key out of the result with `view = |out| …`, or annotate a read that lists keys";
                return Err(Fault::untestable(step.change, cause, remedy).into());
            }
        }
        Ok(())
    }

    /// A create that is called twice alike may answer with the first object, and make no second.
    pub(super) fn answered_twin(&self, step: &ChangeStep, supplied: &[Supplied], answer: &Answer) -> bool {
        let twins = self.repeats_a_call(step, supplied).map(|past| self.with_effect(&past.step, Effect::Create));
        let (Some(&twin), Ok(Observed { value: Some(Ok(value)), .. })) = (twins.iter().flatten().next(), answer) else {
            return false;
        };
        let holds =
            |part: &AttributeId| self.shadow.holds(twin, *part, self.app.codec(*part).field_in(value).unwrap_or(value));
        self.matrix.key(twin.entity).iter().all(|part| holds(part) == Some(true))
    }
}

/// The elements of a tuple, or else the value itself.
fn parts(value: &Value) -> &[Value] {
    match value {
        Value::Tuple(items) => items,
        other => std::slice::from_ref(other),
    }
}

/// The one item of a batch, or else the value itself.
fn sole(value: &Value) -> &Value {
    match value {
        Value::Seq(items) if items.len() == 1 => &items[0],
        other => other,
    }
}

fn is_integer(type_name: &str) -> bool {
    matches!(type_name, "usize" | "u64" | "u32" | "i64" | "i32")
}
