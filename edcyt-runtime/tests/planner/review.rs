//! Cases that a person wrote: which objects their steps mean, and which changes they leave unchecked.

use edcyt_runtime::light::Map;
use edcyt_runtime::matrix::{Matrix, TargetId, Way};
use edcyt_runtime::plan::Role;
use edcyt_runtime::plan::review::{Call, Finding, Meaning, Obstacle, review};

use crate::matrix;

/// A step as in a story: a mark, a function, and perhaps the number of an object.
fn call(matrix: &Matrix, step: &str) -> Call {
    let role = [('+', Role::Setup), ('!', Role::Refusal)].into_iter().find(|(mark, _)| step.starts_with(*mark));
    let step = step.trim_start_matches(['+', '!']);
    let (name, number) = step.split_at(step.find(char::is_numeric).unwrap_or(step.len()));
    let numbers = Map::from_iter(number.parse().ok().map(|number| (TargetId(0), number)));
    let ways = matrix.changes().map(|(id, _)| Way::from(id)).chain(matrix.reads().map(|(id, _)| id.into()));
    let meaning = |way| Meaning { way, focus: TargetId(0), numbers: numbers.clone(), inputs: Vec::new() };
    Call {
        meanings: ways.filter(|way| matrix.name_of(*way) == name).map(meaning).collect(),
        role: role.map(|one| one.1),
    }
}

const LIBRARY: &str = "
    entity.Genre.attributes = ['id']
    entity.Shelf.attributes = ['id', 'open']
    entity.Book = { attributes = ['id', 'shelf', 'title', 'lent'], attribute.shelf.references = 'Shelf' }
    [function]
    genre.Genre.read = true
    build.Shelf = { create = true, sets.open = true }
    close.Shelf = { update = true, sets.open = false }
    buy = { Book = { create = true, sets.lent = false }, Shelf.when.open = true }
    retitle.Book.update = ['title']
    touch.Book.update = []
    lend.Book = { update = ['lent'], when.lent = false, sets.lent = true }
    burn.Book.delete = true
    book.Book.read = true
    exists.Book.read = ['id']
    books.Book = { read = true, by = [] }
    receipt.Book = { read = ['id'], when = { lent = true } }";

/// Each finding, after the position of its step.
fn findings(case: &str) -> Vec<String> {
    let matrix = matrix(LIBRARY);
    let calls: Vec<_> = case.split(' ').map(|step| call(&matrix, step)).collect();
    let spell = |(position, finding)| match finding {
        Finding::Unchecked { by } => format!("{position} needs {}", matrix.name_of(by)),
        Finding::Blocked { obstacle: Obstacle::Guard(guard), .. } => format!("{position} {}", matrix.spell(&guard)),
        Finding::Blocked { obstacle: Obstacle::Missing(entity), .. } => {
            format!("{position} no {}", matrix[entity].name)
        }
        Finding::Blocked { obstacle: Obstacle::Deleted(_), .. } => format!("{position} deleted"),
        Finding::Blocked { obstacle, .. } => format!("{position} {obstacle:?}"),
    };
    review(&matrix, &calls).findings.into_iter().map(spell).collect()
}

const NONE: [&str; 0] = [];

#[test]
fn an_update_is_checked_only_by_a_read_that_shows_what_it_wrote_and_any_other_change_by_any_read() {
    assert_eq!(findings("build buy exists touch exists burn exists"), NONE);
    assert_eq!(findings("build buy book retitle exists"), ["3 needs book"]);
    assert_eq!(findings("build buy retitle book"), ["1 needs book"]);
    assert_eq!(findings("build +buy retitle book"), NONE);
}

#[test]
fn objects_without_a_number_are_numbered_in_order_and_a_step_without_one_means_the_last_used() {
    assert_eq!(findings("build +buy +lend +buy +lend2 +lend1"), ["5 when(Book: lent = false)"]);
    assert_eq!(findings("build +buy +buy +lend1 receipt book2 receipt"), ["6 when(Book: lent = true)"]);
    assert_eq!(findings("build +buy7 +buy3 +burn7 +lend3 book1"), ["5 no Book"]);
    assert_eq!(findings("build +buy +burn +retitle1"), ["3 deleted"]);
}

#[test]
fn an_unstated_parent_is_the_one_last_used() {
    assert_eq!(findings("build build close1 +buy"), ["3 when(Shelf: open = true)"]);
    assert_eq!(findings("build close build +buy"), NONE);
}

#[test]
fn a_read_needs_an_object_unless_it_lists_all_looks_for_a_refused_one_or_takes_one_that_is_there() {
    assert_eq!(findings("book"), ["0 no Book"]);
    assert_eq!(findings("books1"), ["0 no Book"]);
    assert_eq!(findings("build !retitle1 book1"), ["2 no Book"]);
    for case in ["books", "build !buy1 book1", "+book +retitle", "genre"] {
        assert_eq!(findings(case), NONE, "{case}");
    }
}
