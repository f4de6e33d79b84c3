//! Functions whose arguments nothing can supply.

mod support;

use std::net::TcpStream;

use edcyt::{Entity, crud};
use support::{Package, place};

#[derive(Entity)]
struct Customer {
    id: u64,
    name: String,
}

struct Mailer;

#[crud(create(Customer))]
fn register(name: &str) -> u64 {
    name.len() as u64
}

#[crud(read(Customer: name))]
fn name_in(id: u64, language: &str) -> String {
    format!("{id} {language}")
}

#[crud(update(Customer: name))]
fn rename(id: u64, name: &str, audit: &mut TcpStream) {
    _ = (id, name, audit);
}

#[crud]
impl Mailer {
    #[crud(delete(Customer))]
    fn say_goodbye(&self, id: u64) {
        _ = id;
    }
}

edcyt::tests!(
    #[ignore = "fails"]
    Customer
);

#[test]
fn each_is_named_with_its_place_and_remedy_in_one_run() {
    let at = |function| format!("--> {}\n", place(file!(), function));
    let run = Package::new().test("edcyt_matrix", "").fails().times(3, "error[");
    run.says(&["error[missing_fixture]: `Mailer::say_goodbye`", &at("fn say_goodbye"), "help:", "#[edcyt::fixture]"])
        .says(&["error[unfillable_parameter]: `name_in`", "`language`", &at("fn name_in"), "help:", "args("])
        .says(&["`rename`", "`audit`", &at("fn rename"), "help:", "fixture"]);
}

#[test]
fn their_entity_is_not_tested_and_the_report_says_why() {
    let package = Package::new();
    let run = package.test("edcyt_customer", "").fails().says(&["`name_in`", "`Customer` was not tested."]);
    let target = &run.report()["targets"][0];
    assert_eq!((target["outcome"].as_str(), target["errors"].as_array().unwrap().len()), (Some("failed"), 3));
}
