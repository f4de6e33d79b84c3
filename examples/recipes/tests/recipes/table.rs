//! The stand-in for a database that keeps the recipes short.

use std::collections::BTreeMap;

pub struct Table<T> {
    rows: BTreeMap<u64, T>,
    last_id: u64,
}

impl<T: Clone> Table<T> {
    pub fn new() -> Self {
        Self { rows: BTreeMap::new(), last_id: 0 }
    }

    pub fn insert(&mut self, row: impl FnOnce(u64) -> T) -> u64 {
        self.last_id += 1;
        self.rows.insert(self.last_id, row(self.last_id));
        self.last_id
    }

    pub fn edit(&mut self, id: u64, change: impl FnOnce(&mut T)) -> bool {
        self.rows.get_mut(&id).map(change).is_some()
    }

    pub fn remove(&mut self, id: u64) -> bool {
        self.rows.remove(&id).is_some()
    }

    pub fn get(&self, id: u64) -> Option<T> {
        self.rows.get(&id).cloned()
    }

    pub fn all(&self) -> Vec<T> {
        self.rows.values().cloned().collect()
    }
}
