//! Functions that could be called, and that no case would call.

mod support;

use edcyt::{Entity, crud};
use support::{Package, place};

#[derive(Entity)]
struct Order {
    id: u64,
    status: String,
}

#[derive(Entity)]
struct Invoice {
    id: u64,
}

#[crud(create(Order: status = "open"))]
fn open() -> u64 {
    1
}

#[crud(update(Order: status = "shipped"), when(Order: status = "paid"))]
fn ship(id: u64) {
    _ = id;
}

#[crud(read(Order: status))]
fn status(id: u64) -> String {
    id.to_string()
}

#[crud(create(Invoice))]
fn bill() -> u64 {
    1
}

edcyt::tests!(
    #[ignore = "fails"]
    Order
);

#[test]
fn an_unreachable_guard_fails_with_the_function_the_guard_and_the_remedy() {
    let at = format!("--> {}\n", place(file!(), "fn ship"));
    for test in ["edcyt_matrix", "edcyt_order"] {
        Package::new().test(test, "").fails().says(&[
            "error[unreachable_function]",
            "`ship`",
            "\"paid\"",
            &at,
            "help:",
        ]);
    }
}

#[test]
fn an_unlisted_entity_fails_with_a_function_that_changes_it_and_the_remedy() {
    let at = format!("--> {}\n", place(file!(), "struct Invoice"));
    let remedy = "help: add `Invoice` to `edcyt::tests!(…)`";
    Package::new().test("edcyt_matrix", "").fails().says(&[
        "error[unlisted_entity]: `bill` changes `Invoice`",
        &at,
        remedy,
    ]);
}
