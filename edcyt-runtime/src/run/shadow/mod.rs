//! The oracle's picture of the data: which objects live, and each attribute's value, known or not yet seen.

mod derived;
mod effects;
mod rules;

use std::collections::BTreeMap;
use std::rc::Rc;

pub(super) use derived::Reach;
pub(super) use effects::Write;

use crate::matrix::{AttributeId, ChangeId, EntityId, InputId, Matrix, ReadId};
use crate::plan::ObjectId;
use crate::registry::Application;
use crate::value::Value;

/// A known value.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Datum {
    pub value: Value,
    pub grade: Grade,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Grade {
    /// An input that a correct application accepts.
    Ordinary,
    /// An input that it may refuse, or what follows from one.
    Awkward,
    /// What a clause states, or what follows from that.
    Stated,
    /// Nothing predicted it. With the read that showed it, unless a change's result did.
    Learned(Option<ReadId>),
}

impl Datum {
    pub fn stated(value: Value) -> Self {
        Self { value, grade: Grade::Stated }
    }

    pub fn is_awkward(&self) -> bool {
        self.grade == Grade::Awkward
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Slot {
    Unseen,
    Is(Datum),
    /// The key of this object, whatever that is or becomes.
    Link(ObjectId),
    /// With the patch field whose meaning the next read settles, if that is the reason.
    OneOf(Vec<Value>, Option<(ChangeId, InputId)>),
    /// What was seen of an attribute that any change may alter, and the number of changes until then.
    Glimpse(Datum, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Life {
    Alive,
    Deleted,
    /// Its create was refused.
    Unborn,
}

#[derive(Clone)]
pub(super) struct Object {
    pub life: Life,
    /// A singleton or a seed row. What refers to it from before the case is unknown.
    pub predates: bool,
    slots: Vec<Slot>,
    /// The slots before its last change.
    former: Vec<Slot>,
    /// For each attribute, the change that last wrote or influenced it.
    pub writers: Vec<Option<ChangeId>>,
    /// What was last written to each unchecked attribute, which no read need show.
    pub secrets: BTreeMap<AttributeId, Value>,
    /// What rows from before the case add to each count and sum.
    bases: BTreeMap<AttributeId, Value>,
}

/// Cheap to clone, since a change is first tried on a copy.
#[derive(Clone)]
pub(super) struct Shadow<'a> {
    app: &'a Application,
    matrix: &'a Matrix,
    objects: BTreeMap<ObjectId, Rc<Object>>,
    /// How many changes have been called.
    epoch: usize,
}

impl<'a> Shadow<'a> {
    pub fn new(app: &'a Application) -> Self {
        let mut shadow = Self { app, matrix: &app.matrix, objects: BTreeMap::new(), epoch: 0 };
        for (entity, _) in app.matrix.entities().filter(|(_, entity)| entity.singleton) {
            shadow.insert(ObjectId { entity, number: 1 }, true);
        }
        shadow
    }

    pub fn insert(&mut self, id: ObjectId, predates: bool) {
        let attributes = &self.matrix[id.entity].attributes;
        let initial =
            attributes.iter().map(|one| one.initial.clone().map_or(Slot::Unseen, |v| Slot::Is(Datum::stated(v))));
        let (slots, writers) = (initial.collect::<Vec<_>>(), vec![None; attributes.len()]);
        let (secrets, bases) = Default::default();
        let object = Object { life: Life::Alive, predates, former: slots.clone(), slots, writers, secrets, bases };
        self.objects.insert(id, Rc::new(object));
    }

    pub fn get(&self, id: ObjectId) -> Option<&Object> {
        self.objects.get(&id).map(Rc::as_ref)
    }

    fn edit(&mut self, id: ObjectId, edit: impl FnOnce(&mut Object)) {
        if let Some(object) = self.objects.get_mut(&id) {
            edit(Rc::make_mut(object));
        }
    }

    pub fn set_life(&mut self, id: ObjectId, life: Life) {
        self.edit(id, |object| object.life = life);
    }

    pub fn is_alive(&self, id: ObjectId) -> bool {
        self.get(id).is_some_and(|object| object.life == Life::Alive)
    }

    pub fn predates(&self, id: ObjectId) -> bool {
        self.get(id).is_some_and(|object| object.predates)
    }

    /// The entity's objects, living or not.
    pub fn all(&self, entity: EntityId) -> impl Iterator<Item = ObjectId> {
        self.objects.range(ObjectId { entity, number: 0 }..ObjectId { entity, number: usize::MAX }).map(|(id, _)| *id)
    }

    pub fn living(&self, entity: EntityId) -> Vec<ObjectId> {
        self.all(entity).filter(|id| self.is_alive(*id)).collect()
    }

    pub fn population(&self) -> Vec<ObjectId> {
        self.objects.keys().copied().filter(|id| self.is_alive(*id)).collect()
    }

    pub fn slot(&self, id: ObjectId, attribute: AttributeId) -> &Slot {
        self.get(id).map_or(&Slot::Unseen, |object| &object.slots[attribute.index])
    }

    /// What the attribute holds now, if that is known. A deleted object keeps its last values.
    pub fn value(&self, id: ObjectId, attribute: AttributeId) -> Option<Datum> {
        self.derive(id, attribute).or_else(|| self.resolve(self.slot(id, attribute)))
    }

    /// What it held before the object's last change.
    pub fn former(&self, id: ObjectId, attribute: AttributeId) -> Option<Datum> {
        match self.matrix[attribute].derivation {
            Some(_) => self.value(id, attribute),
            None => self.resolve(&self.get(id)?.former[attribute.index]),
        }
    }

    /// As [`Self::value`], or else what was last seen or written of an attribute that nothing predicts.
    pub fn last_seen(&self, id: ObjectId, attribute: AttributeId) -> Option<Datum> {
        self.value(id, attribute).or_else(|| match self.slot(id, attribute) {
            Slot::Glimpse(datum, _) => Some(datum.clone()),
            _ => self.get(id)?.secrets.get(&attribute).cloned().map(Datum::stated),
        })
    }

    pub fn resolve(&self, slot: &Slot) -> Option<Datum> {
        match slot {
            Slot::Is(datum) => Some(datum.clone()),
            Slot::Glimpse(datum, epoch) if *epoch == self.epoch => Some(datum.clone()),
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
        let holds_key =
            |parent: &ObjectId| self.holds(*parent, self.matrix.key(parent.entity)[0], &datum.value) == Some(true);
        let parent = self.matrix[attribute].reference.as_ref().filter(|_| !datum.value.is_null());
        parent
            .and_then(|to| self.living(to.parent).into_iter().find(holds_key))
            .map_or_else(|| Slot::Is(datum), Slot::Link)
    }

    /// Whether the attribute has this value, if that is known.
    pub fn holds(&self, id: ObjectId, attribute: AttributeId, value: &Value) -> Option<bool> {
        let same = |datum: &Datum| self.app.codec(attribute).same(&datum.value, value);
        match self.slot(id, attribute) {
            Slot::Is(datum) if self.matrix[attribute].derivation.is_none() => Some(same(datum)),
            _ => self.value(id, attribute).as_ref().map(same),
        }
    }

    /// Takes a value from an observation.
    pub fn learn(&mut self, id: ObjectId, attribute: AttributeId, datum: Datum) {
        let declared = &self.matrix[attribute];
        self.learn_base(id, attribute, &datum.value);
        let slot = match declared.unchecked || declared.is_dependent() {
            true => Slot::Glimpse(datum, self.epoch),
            false => self.slot_for(attribute, datum),
        };
        self.edit(id, |object| object.slots[attribute.index] = slot);
    }

    /// Keeps the application's own spelling of a value that was as expected, since it may be passed back in.
    pub fn respell(&mut self, id: ObjectId, attribute: AttributeId, value: &Value) {
        if let Slot::Is(datum) = self.slot(id, attribute)
            && datum.value != *value
            && !value.is_null()
        {
            let slot = Slot::Is(Datum { value: value.clone(), grade: datum.grade });
            self.edit(id, |object| object.slots[attribute.index] = slot);
        }
    }
}
