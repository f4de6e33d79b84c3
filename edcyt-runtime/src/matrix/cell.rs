//! The matrix as the paper draws it: one cell for each function and entity.

use std::collections::BTreeMap;

use super::{AttributeId, Effect, EntityId, FunctionId, Matrix};
use crate::light::Set;

/// What one function does to one entity.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cell {
    /// C, with the attributes that it sets.
    pub create: Option<Set<AttributeId>>,
    /// R, with the attributes that it shows. A count shows none.
    pub read: Option<Set<AttributeId>>,
    /// U, with the attributes that it writes.
    pub update: Option<Set<AttributeId>>,
    pub delete: bool,
    /// The R is a B.
    pub best: bool,
    /// I, with the entities whose change causes it.
    pub influenced_by: Set<EntityId>,
    /// The attributes that the influence may change.
    pub influenced: Set<AttributeId>,
}

impl Matrix {
    /// The cells that hold an operation.
    pub fn cells(&self) -> BTreeMap<(FunctionId, EntityId), Cell> {
        let mut cells: BTreeMap<_, Cell> = BTreeMap::new();
        for (id, change) in self.changes() {
            for target in &change.targets {
                let cell = cells.entry((change.function, target.entity)).or_default();
                match target.effect {
                    Effect::Create => cell.create.get_or_insert_default().extend(target.written()),
                    Effect::Update => cell.update.get_or_insert_default().extend(target.written()),
                    Effect::Delete => cell.delete = true,
                }
            }
            for influenced in self.influenced(id) {
                let cell = cells.entry((change.function, influenced.entity)).or_default();
                cell.influenced_by.insert(self[(id, influenced.from)].entity);
                cell.influenced.extend(influenced.attributes.iter().copied());
            }
        }
        for (id, read) in self.reads() {
            let cell = cells.entry((read.function, read.entity)).or_default();
            cell.read.get_or_insert_default().extend(read.shows.iter().copied());
            cell.best |= self.best_read(read.entity) == Some(id);
            for shown in read.joins.iter().flat_map(|join| &join.shows) {
                cells.entry((read.function, shown.entity)).or_default().read.get_or_insert_default().insert(*shown);
            }
        }
        for (id, function) in self.functions() {
            for (entity, attributes) in &function.consults {
                cells.entry((id, *entity)).or_default().read.get_or_insert_default().extend(attributes.iter().copied());
            }
        }
        cells
    }
}
