//! An integration test, which sees the library's annotations.

use store::{Book, Store};

#[cycle::fixture]
fn store() -> Store {
    Store::default()
}

#[cycle::invariant]
fn a_page_is_never_longer_than_the_whole(store: &Store) -> bool {
    let (books, all) = store.page(2);
    books.len() <= all
}

cycle::tests!(Book);
