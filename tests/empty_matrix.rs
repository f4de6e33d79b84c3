//! A test binary with no annotated function, as when it names nothing of the application's crate.

mod support;

use support::Package;

#[derive(edcyt::Entity)]
struct Customer {
    id: u64,
}

edcyt::tests!(
    #[ignore = "fails"]
    Customer
);

#[test]
fn an_empty_matrix_fails_both_tests_with_the_likely_cause() {
    let package = Package::new();
    package.test("edcyt_matrix", "").fails().says(&["error[empty_matrix]", "help:", "#[crud(…)]", "is not linked"]);
    package.test("edcyt_customer", "").fails().says(&["`Customer` has no case to run", "help:", "create(Customer)"]);
}
