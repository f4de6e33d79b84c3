//! What a change that succeeded does to the shadow.

use std::rc::Rc;

use super::{Datum, Life, Shadow, Slot};
use crate::matrix::{AttributeId, ChangeId, OnDelete};
use crate::plan::ObjectId;
use crate::value::Value;

#[derive(Clone, Debug)]
pub(in crate::run) struct Write {
    pub object: ObjectId,
    pub attribute: AttributeId,
    pub slot: Slot,
}

impl Shadow<'_> {
    /// Whatever was only glimpsed may be different from now on.
    pub fn tick(&mut self) {
        self.epoch += 1;
    }

    pub fn write(&mut self, change: ChangeId, writes: &[Write]) {
        for write in writes {
            self.edit(write.object, |object| object.former = Rc::clone(&object.slots));
        }
        for &Write { object, attribute, ref slot } in writes {
            let is_unchecked = self.matrix[attribute].unchecked;
            let secret = if is_unchecked { self.resolve(slot) } else { None };
            self.edit(object, |object| {
                object.set(attribute, if is_unchecked { Slot::Unseen } else { slot.clone() });
                object.writers[attribute.index] = Some(change);
                match secret {
                    Some(secret) => drop(object.secrets.insert(attribute, secret.value)),
                    None => drop(object.secrets.remove(&attribute)),
                }
            });
        }
    }

    /// Notes that the change bears on this value, for the report of what was checked.
    pub fn credit(&mut self, change: ChangeId, id: ObjectId, attribute: AttributeId) {
        self.edit(id, |object| object.writers[attribute.index] = Some(change));
    }

    /// These objects, and those that go with them.
    pub(super) fn doomed(&self, deleted: &[ObjectId]) -> Vec<ObjectId> {
        let (mut doomed, mut next) = (deleted.to_vec(), 0);
        while let Some(&parent) = doomed.get(next) {
            for (reference, child) in self.children(parent) {
                if self.matrix.on_delete(reference) == Some(OnDelete::Cascade) && !doomed.contains(&child) {
                    doomed.push(child);
                }
            }
            next += 1;
        }
        doomed
    }

    pub fn delete(&mut self, change: ChangeId, deleted: &[ObjectId]) {
        let doomed = self.doomed(deleted);
        self.freeze_derived(&doomed);
        for &object in &doomed {
            self.set_life(object, Life::Deleted);
        }
        let mut nulled = Vec::new();
        for (attribute, object) in doomed.iter().flat_map(|parent| self.children(*parent)) {
            if self.matrix.on_delete(attribute) == Some(OnDelete::SetNull) {
                nulled.push(Write { object, attribute, slot: Slot::Is(Datum::stated(Value::Null)) });
            }
        }
        self.write(change, &nulled);
    }

    /// Fixes derived values as they are, since a deleted object is judged on its last state.
    fn freeze_derived(&mut self, objects: &[ObjectId]) {
        let mut frozen = Vec::new();
        for &object in objects {
            for (attribute, _) in self.matrix.attributes(object.entity).filter(|(_, one)| one.derivation.is_some()) {
                if let Some(datum) = self.value(object, attribute) {
                    frozen.push(Write { object, attribute, slot: self.slot_for(attribute, datum) });
                }
            }
        }
        for Write { object, attribute, slot } in frozen {
            self.edit(object, |object| object.set(attribute, slot));
        }
    }
}
