//! The oracle's picture of the data: which objects live, and each attribute's value, known or not yet seen.

mod derived;
mod effects;
mod objects;
mod relatives;
mod rules;
mod slot;
#[cfg(test)]
mod tests;

pub(super) use effects::Write;
pub(super) use objects::Life;
pub(super) use relatives::Reach;
pub(super) use slot::{Datum, Grade, PatchField, Slot};

use crate::matrix::{AttributeId, ChangeId, EntityId, Matrix};
use crate::plan::ObjectId;
use crate::registry::Application;
use crate::value::Value;
use objects::{Object, Objects};

#[derive(Clone)]
pub(super) struct Shadow<'a> {
    app: &'a Application,
    matrix: &'a Matrix,
    objects: Objects,
    /// How many changes have been called.
    epoch: usize,
}

impl<'a> Shadow<'a> {
    /// It starts with the singletons.
    pub fn new(app: &'a Application) -> Self {
        let matrix = &app.matrix;
        let mut shadow = Self { app, matrix, objects: Objects::new(matrix.entities().len()), epoch: 0 };
        for (entity, _) in matrix.entities().filter(|(_, entity)| entity.singleton) {
            shadow.adopt(ObjectId { entity, number: 1 });
        }
        shadow
    }

    /// Adds an object that the case makes.
    pub fn create(&mut self, id: ObjectId) {
        self.objects.insert(id, Object::new(&self.matrix[id.entity].attributes, false));
    }

    /// Adds an object that was there before the case.
    pub fn adopt(&mut self, id: ObjectId) {
        self.objects.insert(id, Object::new(&self.matrix[id.entity].attributes, true));
    }

    fn edit(&mut self, id: ObjectId, edit: impl FnOnce(&mut Object)) {
        if let Some(object) = self.objects.get_mut(id) {
            edit(object);
        }
    }

    pub fn set_life(&mut self, id: ObjectId, life: Life) {
        self.edit(id, |object| object.life = life);
    }

    /// Whether the object is here, living or not.
    pub fn has(&self, id: ObjectId) -> bool {
        self.objects.get(id).is_some()
    }

    pub fn is_alive(&self, id: ObjectId) -> bool {
        matches!(self.objects.get(id), Some(Object { life: Life::Alive, .. }))
    }

    pub fn predates(&self, id: ObjectId) -> bool {
        matches!(self.objects.get(id), Some(Object { predates: true, .. }))
    }

    /// The entity's objects, living or not.
    pub fn all(&self, entity: EntityId) -> Vec<ObjectId> {
        self.objects.select(entity, |_| true)
    }

    pub fn living(&self, entity: EntityId) -> Vec<ObjectId> {
        self.objects.select(entity, Object::is_alive)
    }

    /// Those that were deleted, and those whose create was refused.
    pub fn dead(&self, entity: EntityId) -> Vec<ObjectId> {
        self.objects.select(entity, |object| !object.is_alive())
    }

    /// The living objects of every entity.
    pub fn population(&self) -> Vec<ObjectId> {
        self.objects.entities().flat_map(|entity| self.living(entity)).collect()
    }

    pub fn slot(&self, id: ObjectId, attribute: AttributeId) -> &Slot {
        match self.objects.get(id) {
            Some(object) => &object.slots[attribute.index],
            None => &Slot::Unseen,
        }
    }

    /// The change that last wrote or influenced the attribute.
    pub fn writer(&self, id: ObjectId, attribute: AttributeId) -> Option<ChangeId> {
        self.objects.get(id)?.writers[attribute.index]
    }

    /// What was last written to an unchecked attribute.
    pub fn secret(&self, id: ObjectId, attribute: AttributeId) -> Option<Datum> {
        self.objects.get(id)?.secrets.get(&attribute).cloned().map(Datum::stated)
    }

    /// What the attribute holds now, if that is known. A deleted object keeps its last values.
    pub fn value(&self, id: ObjectId, attribute: AttributeId) -> Option<Datum> {
        if self.matrix[attribute].derivation.is_some()
            && let Some(derived) = self.derive(id, attribute)
        {
            return Some(derived);
        }
        self.resolve(self.slot(id, attribute))
    }

    /// What it held before the object's last change.
    pub fn former(&self, id: ObjectId, attribute: AttributeId) -> Option<Datum> {
        match self.matrix[attribute].derivation {
            Some(_) => self.value(id, attribute),
            None => self.resolve(&self.objects.get(id)?.former[attribute.index]),
        }
    }

    /// As [`Self::value`], or else what was last seen or written of an attribute that nothing predicts.
    pub fn last_seen(&self, id: ObjectId, attribute: AttributeId) -> Option<Datum> {
        self.value(id, attribute).or_else(|| match self.slot(id, attribute) {
            Slot::Glimpse { datum, .. } => Some(datum.clone()),
            _ => self.secret(id, attribute),
        })
    }

    /// The one value that a slot stands for now, if it does.
    pub fn resolve(&self, slot: &Slot) -> Option<Datum> {
        match slot {
            Slot::Is(datum) => Some(datum.clone()),
            Slot::Glimpse { datum, epoch } if *epoch == self.epoch => Some(datum.clone()),
            Slot::Link(parent) => self.key_of(*parent),
            _ => None,
        }
    }

    /// The value that a reference to this object holds.
    pub fn key_of(&self, id: ObjectId) -> Option<Datum> {
        self.value(id, *self.matrix.key(id.entity).first()?)
    }

    /// The slot for a value: a link, if the attribute is a reference and a living object has that key.
    pub fn slot_for(&self, attribute: AttributeId, datum: Datum) -> Slot {
        if let Some(reference) = &self.matrix[attribute].reference
            && let [key] = *self.matrix.key(reference.parent)
            && !datum.value.is_null()
            && let Some(parent) = self.living(key.entity).into_iter().find(|one| self.is(*one, key, &datum.value))
        {
            return Slot::Link(parent);
        }
        Slot::Is(datum)
    }

    /// Whether the attribute has this value, if that is known.
    pub fn holds(&self, id: ObjectId, attribute: AttributeId, value: &Value) -> Option<bool> {
        let codec = self.app.codec(attribute);
        match self.slot(id, attribute) {
            // The usual case, which needs no copy of the value.
            Slot::Is(datum) if self.matrix[attribute].derivation.is_none() => Some(codec.same(&datum.value, value)),
            _ => Some(codec.same(&self.value(id, attribute)?.value, value)),
        }
    }

    /// Whether the attribute is known to have this value.
    pub fn is(&self, id: ObjectId, attribute: AttributeId, value: &Value) -> bool {
        matches!(self.holds(id, attribute, value), Some(true))
    }

    /// Takes a value from an observation.
    pub fn learn(&mut self, id: ObjectId, attribute: AttributeId, datum: Datum) {
        if self.app.codec(attribute).conceals(&datum.value) {
            return;
        }
        let declared = &self.matrix[attribute];
        self.learn_base(id, attribute, &datum.value);
        let slot = if declared.unchecked || declared.is_dependent() {
            Slot::Glimpse { datum, epoch: self.epoch }
        } else {
            self.slot_for(attribute, datum)
        };
        self.edit(id, |object| object.set(attribute, slot));
    }

    /// Keeps the application's own spelling of a value that was as expected, since it may be passed back in.
    pub fn respell(&mut self, id: ObjectId, attribute: AttributeId, value: &Value) {
        if let Slot::Is(datum) = self.slot(id, attribute)
            && datum.value != *value
            && !value.is_null()
            && !self.app.codec(attribute).differ_in_form(&datum.value, value)
        {
            let slot = Slot::Is(Datum { value: value.clone(), grade: datum.grade });
            self.edit(id, |object| object.set(attribute, slot));
        }
    }
}
