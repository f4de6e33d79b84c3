//! Checks a change's result as a read of the objects that it describes.

use crate::matrix::{AttributeId, Effect, EntityId};
use crate::plan::{ChangeStep, ObjectId};
use crate::registry::declared::Observed;
use crate::run::fault::Fault;
use crate::run::rows::Layout;
use crate::run::session::{Flow, Session};
use crate::run::trial::Bypass;
use crate::value::{Value, same_name};

/// How well a struct fits an entity. A greater one fits better.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Likeness {
    has_its_name: bool,
    fields: usize,
}

impl Session<'_> {
    pub(super) fn check_result(&mut self, step: &ChangeStep, observed: &Observed) -> Flow<()> {
        if let Some(Err(error)) = &observed.value {
            let cause = format!("its result cannot be observed: {error}");
            return Err(Fault::untestable(step.change, cause, "leave it out with `view = |_| ()`").into());
        }
        self.take_keys(step, observed);
        let created = self.targets(step, Effect::Create);
        for &object in created.iter().chain(&self.targets(step, Effect::Update)) {
            self.check_distinct(object)?;
        }
        if let Some(Ok(value)) = &observed.value
            && !self.trial.is_bypassed(Bypass::Result(step.change))
        {
            value.parts().iter().try_for_each(|part| self.check_part(step, part))?;
        }
        created.into_iter().try_for_each(|object| self.find_key(step, object, observed))
    }

    fn check_part(&mut self, step: &ChangeStep, part: &Value) -> Flow<()> {
        let Some(object) = self.described_by(step, part).filter(|object| self.shadow.is_alive(*object)) else {
            return Ok(());
        };
        let layout = Layout::of_entity(self.app, object.entity);
        match layout.row(part) {
            Ok(row) => self.compare_row(step.change.into(), &layout, object, &row),
            Err(_) => Ok(()),
        }
    }

    /// The target that a struct in the result is. It may as well be a parent, whose `id` is not the target's.
    pub(super) fn described_by(&self, step: &ChangeStep, value: &Value) -> Option<ObjectId> {
        if !value.is_compound() {
            return None;
        }
        let matrix = self.matrix;
        let best = step.objects.iter().map(|object| self.likeness(value, object.entity)).max()?;
        let ancestors = step.objects.iter().flat_map(|object| matrix.atlas().ancestry(object.entity));
        let influenced = matrix.influenced(step.change).iter().map(|influenced| influenced.entity);
        let mut rivals = ancestors.map(|(entity, _)| entity).chain(influenced);
        if best.fields == 0 || rivals.any(|rival| self.likeness(value, rival) > best) {
            return None;
        }
        let mut candidates = step.objects.clone();
        candidates.retain(|object| self.likeness(value, object.entity) == best);
        if let [only] = candidates[..] {
            return Some(only);
        }
        let has_its_key = |object: &ObjectId| {
            let is_shown = |part: &AttributeId| {
                self.app.codec(*part).field_in(value).is_some_and(|key| self.shadow.is(*object, *part, key))
            };
            matrix.key(object.entity).iter().all(is_shown)
        };
        let created = || self.targets(step, Effect::Create).into_iter().find(|object| candidates.contains(object));
        candidates.iter().copied().find(has_its_key).or_else(created)
    }

    fn likeness(&self, value: &Value, entity: EntityId) -> Likeness {
        let fields = self.matrix.attributes(entity).filter(|(id, _)| self.app.codec(*id).field_in(value).is_some());
        Likeness {
            has_its_name: matches!(value, Value::Record(record) if same_name(record.name, &self.matrix[entity].name)),
            fields: fields.count(),
        }
    }
}
