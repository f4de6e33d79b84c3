//! Packs a function's clauses into as few tables as the reader can still take apart.

use super::Keys;
use crate::light::{Map, Sort};
use crate::matrix::file::convention::CELL_KEYS;
use crate::matrix::{EntityId, Matrix};
use crate::text::{Data, Node};

/// Keys that belong together, in the cell of one entity.
#[derive(Clone, PartialEq)]
pub(super) struct Clause {
    pub entity: EntityId,
    pub lane: Lane,
    /// Counted from 0. `None`: it holds for every way to call the function.
    pub way: Option<usize>,
    pub keys: Keys,
}

/// The reader keeps the clauses of one lane in the order of their tables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lane {
    Target,
    Guard,
    Influence,
    Read,
    Join,
    Consult,
    Unordered,
}

impl Clause {
    pub fn new(entity: EntityId, lane: Lane, keys: Keys) -> Self {
        Self { entity, lane, way: None, keys }
    }

    fn fits(&self, table: &Self) -> bool {
        // Beside a target, an influence's values would be taken for the target's.
        let ambiguous = self.lane == Lane::Influence && self.keys.has("writes") && table.lane == Lane::Target;
        let clashes = self.keys.0.iter().any(|entry| table.keys.has(&entry.key));
        (self.entity, self.way) == (table.entity, table.way) && !ambiguous && !clashes
    }
}

/// `clauses` has the targets first.
pub(super) fn cells(matrix: &Matrix, clauses: Vec<Clause>) -> Data {
    let mut tables: Vec<Clause> = Vec::new();
    let mut last: [Option<usize>; Lane::Unordered as usize + 1] = Default::default();
    let mut sorting_keeps_order = true;
    for clause in clauses {
        let previous = last[clause.lane as usize].filter(|_| clause.lane != Lane::Unordered);
        // Within a table, `assume` is read after `when`.
        let first = previous.map_or(0, |previous| previous + usize::from(!clause.keys.has("assume")));
        let found = (first..tables.len()).find(|table| clause.fits(&tables[*table]));
        sorting_keeps_order &= previous.is_none_or(|it| matrix[tables[it].entity].name <= matrix[clause.entity].name);
        last[clause.lane as usize] = Some(found.unwrap_or(tables.len()));
        match found {
            Some(table) => tables[table].keys.0.extend(clause.keys.0),
            None => tables.push(clause),
        }
    }
    let mut cells: Map<&str, Vec<Keys>> = Map::new();
    for (position, Clause { entity, way, mut keys, .. }) in tables.into_iter().enumerate() {
        let ordinal = |index: usize| Data::Int(index as i128 + 1);
        keys.maybe("position", (!sorting_keeps_order).then(|| ordinal(position))).maybe("way", way.map(ordinal));
        keys.0.order_by_key(|entry| CELL_KEYS.iter().position(|key| *key == entry.key));
        cells.ensure(&matrix[entity].name).push(keys);
    }
    let cell = |(entity, mut tables): (&str, Vec<Keys>)| {
        let mut first = tables.remove(0);
        first.maybe("also", (!tables.is_empty()).then(|| Data::list(tables)));
        Node::new(entity, first)
    };
    Data::Table(cells.into_iter().map(cell).collect())
}
