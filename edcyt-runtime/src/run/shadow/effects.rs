//! What a change that succeeded does to the shadow.

use super::{Datum, Life, Shadow, Slot};
use crate::matrix::{AttributeId, ChangeId, Hop, OnDelete};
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
            self.edit(write.object, |object| object.former = object.slots.clone());
        }
        for Write { object, attribute, slot } in writes {
            let secret = self.resolve(slot).filter(|_| self.matrix[*attribute].unchecked);
            let slot = if self.matrix[*attribute].unchecked { Slot::Unseen } else { slot.clone() };
            self.edit(*object, |object| {
                object.slots[attribute.index] = slot;
                object.secrets.extend(secret.map(|secret| (*attribute, secret.value)));
            });
            self.credit(change, *object, *attribute);
        }
    }

    /// Notes that the change bears on this value, for the report of what was checked.
    pub fn credit(&mut self, change: ChangeId, id: ObjectId, attribute: AttributeId) {
        self.edit(id, |object| object.writers[attribute.index] = Some(change));
    }

    /// The living objects that refer to this one, each with its reference.
    pub fn children(&self, parent: ObjectId) -> Vec<(AttributeId, ObjectId)> {
        let through = |&by| self.follow(parent, &[Hop::Down(by)]).objects.into_iter().map(move |child| (by, child));
        self.matrix.atlas().children(parent.entity).iter().flat_map(through).collect()
    }

    /// These objects, and those that go with them.
    pub fn doomed(&self, deleted: &[ObjectId]) -> Vec<ObjectId> {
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
        // Derived values are fixed as they are, since a deleted object is judged on its last state.
        let mut last = Vec::new();
        for &object in &doomed {
            for (attribute, _) in self.matrix.attributes(object.entity).filter(|(_, one)| one.derivation.is_some()) {
                last.extend(
                    self.value(object, attribute).map(|datum| (object, attribute, self.slot_for(attribute, datum))),
                );
            }
        }
        for (id, attribute, slot) in last {
            self.edit(id, |object| object.slots[attribute.index] = slot);
        }
        doomed.iter().for_each(|object| self.set_life(*object, Life::Deleted));
        let orphans = doomed.iter().flat_map(|parent| self.children(*parent));
        let nulled = orphans.filter(|(reference, _)| self.matrix.on_delete(*reference) == Some(OnDelete::SetNull));
        let nulled =
            nulled.map(|(attribute, object)| Write { object, attribute, slot: Slot::Is(Datum::stated(Value::Null)) });
        self.write(change, &nulled.collect::<Vec<_>>());
    }
}
