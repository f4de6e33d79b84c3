//! Edition 2021, with edcyt under another name.

use std::collections::BTreeMap;

use cycle::{crud, Entity};
// Used only in annotations.
use rules::{trimmed, TITLES};
use serde::{Deserialize, Serialize};

mod rules {
    #[allow(clippy::redundant_pub_crate)]
    pub(crate) const TITLES: [&str; 3] = ["emma", "ulysses", "walden"];

    #[allow(clippy::redundant_pub_crate, clippy::needless_pass_by_value)]
    pub(crate) fn trimmed(title: String) -> String {
        title.trim().to_owned()
    }
}

/// Where a book is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Status {
    /// On its shelf.
    In,
    /// With a reader.
    Out,
}

/// One copy.
#[derive(Clone, Debug, Serialize, Entity)]
pub struct Book {
    id: u64,
    #[edcyt(values = TITLES, normalize = trimmed)]
    title: String,
    status: Status,
    loans: u32,
}

/// All the books.
#[derive(Debug, Default)]
pub struct Store {
    books: BTreeMap<u64, Book>,
    last_id: u64,
}

#[crud]
impl Store {
    /// Adds a book.
    #[crud(create(Book: status = Status::In, loans = 0))]
    pub fn add(&mut self, title: &str) -> u64 {
        self.last_id += 1;
        let book = Book { id: self.last_id, title: title.to_owned(), status: Status::In, loans: 0 };
        _ = self.books.insert(book.id, book);
        self.last_id
    }

    /// Lends a book that is in.
    #[crud(update(Book: status = Status::Out, loans = old.loans + 1), when(Book: status = Status::In))]
    pub fn lend(&mut self, id: u64) -> Option<()> {
        let book = self.books.get_mut(&id).filter(|book| book.status == Status::In)?;
        (book.status, book.loans) = (Status::Out, book.loans + 1);
        Some(())
    }

    /// The first books, and the number of all.
    #[crud(read(Book), args(limit = usize::MAX), view = |page| page.0)]
    #[must_use]
    pub fn page(&self, limit: usize) -> (Vec<Book>, usize) {
        (self.books.values().take(limit).cloned().collect(), self.books.len())
    }

    /// Removes a book.
    #[crud(delete(Book))]
    pub fn remove(&mut self, id: u64) -> bool {
        self.books.remove(&id).is_some()
    }
}
