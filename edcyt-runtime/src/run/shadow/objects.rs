//! The objects of a case, in a store that is cheap to copy: a change is first tried on a copy.

use std::rc::Rc;

use super::slot::{Datum, Slot};
use crate::light::Map;
use crate::matrix::{Attribute, AttributeId, ChangeId, EntityId};
use crate::plan::ObjectId;
use crate::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::run) enum Life {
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
    /// One for each attribute.
    pub slots: Rc<[Slot]>,
    /// The slots before its last change.
    pub former: Rc<[Slot]>,
    /// For each attribute, the change that last wrote or influenced it.
    pub writers: Box<[Option<ChangeId>]>,
    /// What was last written to each unchecked attribute, which no read need show.
    pub secrets: Map<AttributeId, Value>,
    /// What rows from before the case add to each count and sum.
    pub bases: Map<AttributeId, Value>,
}

impl Object {
    pub fn new(attributes: &[Attribute], predates: bool) -> Self {
        let initial = |attribute: &Attribute| match &attribute.initial {
            Some(value) => Slot::Is(Datum::stated(value.clone())),
            None => Slot::Unseen,
        };
        let slots: Rc<[_]> = attributes.iter().map(initial).collect();
        Self {
            life: Life::Alive,
            predates,
            former: Rc::clone(&slots),
            slots,
            writers: vec![None; attributes.len()].into(),
            secrets: Map::new(),
            bases: Map::new(),
        }
    }

    pub fn is_alive(&self) -> bool {
        matches!(self.life, Life::Alive)
    }

    pub fn set(&mut self, attribute: AttributeId, slot: Slot) {
        Rc::make_mut(&mut self.slots)[attribute.index] = slot;
    }
}

/// One entity's objects, each at its number. Shrinking leaves gaps.
type Table = Vec<Option<Rc<Object>>>;

/// Copies share each table and each object until one of them changes it.
#[derive(Clone)]
pub(super) struct Objects {
    /// One for each entity that has an object.
    tables: Box<[Option<Rc<Table>>]>,
}

impl Objects {
    pub fn new(entities: usize) -> Self {
        Self { tables: vec![None; entities].into() }
    }

    pub fn insert(&mut self, id: ObjectId, object: Object) {
        let table = Rc::make_mut(self.tables[id.entity.0].get_or_insert_default());
        if table.len() <= id.number {
            table.resize(id.number + 1, None);
        }
        table[id.number] = Some(Rc::new(object));
    }

    fn table(&self, entity: EntityId) -> &[Option<Rc<Object>>] {
        match &self.tables[entity.0] {
            Some(table) => table,
            None => &[],
        }
    }

    pub fn get(&self, id: ObjectId) -> Option<&Object> {
        match self.table(id.entity).get(id.number) {
            Some(Some(object)) => Some(object),
            _ => None,
        }
    }

    pub fn get_mut(&mut self, id: ObjectId) -> Option<&mut Object> {
        let table = Rc::make_mut(self.tables[id.entity.0].as_mut()?);
        table.get_mut(id.number)?.as_mut().map(Rc::make_mut)
    }

    /// Those of the entity's objects that are wanted, by rising number.
    pub fn select(&self, entity: EntityId, is_wanted: impl Fn(&Object) -> bool) -> Vec<ObjectId> {
        let table = self.table(entity);
        let mut selected = Vec::with_capacity(table.len());
        for (number, object) in table.iter().enumerate() {
            if matches!(object, Some(object) if is_wanted(object)) {
                selected.push(ObjectId { entity, number });
            }
        }
        selected
    }

    /// The entities that have an object.
    pub fn entities(&self) -> impl Iterator<Item = EntityId> {
        self.tables.iter().enumerate().filter(|(_, table)| table.is_some()).map(|(entity, _)| EntityId(entity))
    }
}
