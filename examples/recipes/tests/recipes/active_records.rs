//! Associated functions, and methods on the entity itself.

use crate::table::Table;
use edcyt::{Entity, crud};
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize, Entity)]
pub struct Contact {
    id: u64,
    name: String,
    starred: bool,
}

#[crud]
impl Contact {
    #[crud(create(Contact: starred = false))]
    fn create(db: &mut Table<Contact>, name: String) -> u64 {
        db.insert(|id| Self { id, name, starred: false })
    }

    #[crud(update(Contact))]
    fn save(&self, db: &mut Table<Contact>) -> bool {
        db.edit(self.id, |row| *row = self.clone())
    }

    #[crud(update(Contact: starred = true))]
    fn star(&mut self, db: &mut Table<Contact>) -> bool {
        self.starred = true;
        self.save(db)
    }

    #[crud(delete(Contact))]
    fn destroy(self, db: &mut Table<Contact>) -> bool {
        db.remove(self.id)
    }

    #[crud(read(Contact))]
    fn find(db: &Table<Contact>, id: u64) -> Option<Self> {
        db.get(id)
    }
}

#[edcyt::fixture]
fn contacts() -> Table<Contact> {
    Table::new()
}
