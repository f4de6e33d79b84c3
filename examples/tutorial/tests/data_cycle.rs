use tutorial::{Book, Library, Shelf};

#[edcyt::fixture]
fn empty_library() -> rusqlite::Result<Library> {
    Library::open(":memory:")
}

edcyt::tests!(
    #[ignore = "fails on purpose"]
    Shelf,
    Book
);

#[path = "../../../tests/manual/printed.rs"]
mod printed;

#[test]
fn the_tutorial_shows_the_real_failure() {
    printed::assert_shown(include_str!("../../../docs/tutorial.md"));
}
