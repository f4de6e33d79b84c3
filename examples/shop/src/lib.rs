//! A small shop on SQLite. The `#[crud]` and `#[edcyt]` attributes are all that it does for its tests.

mod categories;
mod customers;
mod error;
mod lines;
mod model;
mod orders;
mod products;
mod sql;

use rusqlite::Connection;
use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};

pub use error::{Error, Result};
pub use model::*;

/// The database, and what is kept in memory in front of it.
pub struct Shop {
    db: Connection,
    /// Open accounts by e-mail address, for signing in.
    accounts: HashMap<String, i64>,
    /// Every page shows the menu, so it is loaded once and kept up to date.
    menu: BTreeMap<i64, Category>,
    product_cache: RefCell<HashMap<i64, Product>>,
}

impl Shop {
    /// An empty shop that leaves no file behind.
    pub fn in_memory() -> Result<Self> {
        Self::open(Connection::open_in_memory()?)
    }

    /// Starts the shop over a database, creating the tables if it is new.
    pub fn open(db: Connection) -> Result<Self> {
        db.pragma_update(None, "foreign_keys", true)?;
        db.set_prepared_statement_cache_capacity(64);
        if !db.table_exists(None, "customers")? {
            db.execute_batch(include_str!("../migrations/0001_schema.sql"))?;
        }
        let accounts = customers::load_accounts(&db)?;
        let menu = categories::load_menu(&db)?;
        Ok(Self { db, accounts, menu, product_cache: RefCell::default() })
    }

    /// The database, for queries that the shop does not offer.
    pub fn db(&self) -> &Connection {
        &self.db
    }

    /// Stops the shop. Only what is in the database remains.
    pub fn close(self) -> Connection {
        self.db
    }
}
