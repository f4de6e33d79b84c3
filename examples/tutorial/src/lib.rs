//! A reading list on SQLite: books on shelves.

use edcyt::{Entity, crud};
use rusqlite::{Connection, Result, Row, params};
use serde::Serialize;

const SCHEMA: &str = "
    PRAGMA foreign_keys = ON;
    CREATE TABLE IF NOT EXISTS shelves (id INTEGER PRIMARY KEY, name TEXT NOT NULL);
    CREATE TABLE IF NOT EXISTS books (
        id INTEGER PRIMARY KEY,
        shelf_id INTEGER NOT NULL REFERENCES shelves ON DELETE CASCADE,
        title TEXT NOT NULL,
        finished INTEGER NOT NULL DEFAULT 0
    );";

#[derive(Serialize, Entity)]
pub struct Shelf {
    pub id: i64,
    pub name: String,
}

#[derive(Serialize, Entity)]
pub struct Book {
    pub id: i64,
    #[edcyt(references(Shelf), on_delete = cascade)]
    pub shelf_id: i64,
    pub title: String,
    pub finished: bool,
}

pub struct Library(Connection);

#[crud]
impl Library {
    pub fn open(path: &str) -> Result<Self> {
        let db = Connection::open(path)?;
        db.execute_batch(SCHEMA)?;
        Ok(Self(db))
    }

    #[crud(create(Shelf))]
    pub fn add_shelf(&self, name: &str) -> Result<i64> {
        self.0.execute("INSERT INTO shelves (name) VALUES (?1)", [name])?;
        Ok(self.0.last_insert_rowid())
    }

    #[crud(read(Shelf))]
    pub fn shelf(&self, id: i64) -> Result<Shelf> {
        self.0.query_row("SELECT name FROM shelves WHERE id = ?1", [id], |row| Ok(Shelf { id, name: row.get(0)? }))
    }

    #[crud(update(Shelf: name))]
    pub fn rename_shelf(&self, id: i64, name: &str) -> Result<()> {
        let shelf = self.shelf(id)?;
        self.0.execute("INSERT OR REPLACE INTO shelves (id, name) VALUES (?1, ?2)", params![shelf.id, name])?;
        Ok(())
    }

    #[crud(delete(Shelf))]
    pub fn remove_shelf(&self, id: i64) -> Result<bool> {
        Ok(self.0.execute("DELETE FROM shelves WHERE id = ?1", [id])? == 1)
    }

    #[crud(create(Book: finished = false))]
    pub fn add_book(&self, shelf_id: i64, title: &str) -> Result<i64> {
        self.0.execute("INSERT INTO books (shelf_id, title) VALUES (?1, ?2)", params![shelf_id, title])?;
        Ok(self.0.last_insert_rowid())
    }

    #[crud(read(Book))]
    pub fn book(&self, id: i64) -> Result<Book> {
        self.0.query_row("SELECT * FROM books WHERE id = ?1", [id], book_from)
    }

    #[crud(read(Book))]
    pub fn books_on(&self, shelf_id: i64) -> Result<Vec<Book>> {
        self.0.prepare("SELECT * FROM books WHERE shelf_id = ?1")?.query_map([shelf_id], book_from)?.collect()
    }

    #[crud(update(Book: finished = true), when(Book: finished = false))]
    pub fn finish(&self, id: i64) -> Result<bool> {
        Ok(self.0.execute("UPDATE books SET finished = 1 WHERE id = ?1 AND NOT finished", [id])? == 1)
    }

    #[crud(delete(Book))]
    pub fn remove_book(&self, id: i64) -> Result<bool> {
        Ok(self.0.execute("DELETE FROM books WHERE id = ?1", [id])? == 1)
    }
}

fn book_from(row: &Row) -> Result<Book> {
    Ok(Book { id: row.get(0)?, shelf_id: row.get(1)?, title: row.get(2)?, finished: row.get(3)? })
}
