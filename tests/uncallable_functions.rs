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

#[derive(Entity)]
struct Branch {
    id: u64,
}

#[derive(Entity)]
struct Till {
    id: u64,
    #[edcyt(references(Branch))]
    branch_id: u64,
}

#[derive(Entity)]
struct Price {
    #[edcyt(key)]
    region: String,
    #[edcyt(key)]
    article: String,
    #[edcyt(unique)]
    label: String,
}

struct Mailer;
struct Lease;

#[crud(create(Branch))]
fn open_branch(_lease: Lease) -> u64 {
    1
}

#[crud(read(Branch))]
fn branches() -> Vec<u64> {
    Vec::new()
}

#[crud(create(Till))]
fn install(branch_id: u64) -> u64 {
    branch_id
}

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

#[crud(delete(Price), args(region = "north", article = "tea"))]
fn withdraw(region: &str, article: &str) {
    _ = (region, article);
}

#[crud(update(Price), args(region = "north", article = "tea"))]
fn relabel(region: &str, article: &str, label: &str) {
    _ = (region, article, label);
}

edcyt::tests!(
    #[ignore = "fails"]
    Customer,
    Till,
    Price
);

#[test]
fn each_is_named_with_its_place_and_remedy_in_one_run() {
    let at = |function| format!("--> {}\n", place(file!(), function));
    let run = Package::new().test("edcyt_matrix", "").fails().times(6, "error[");
    run.says(&["error[missing_fixture]: `Mailer::say_goodbye`", &at("fn say_goodbye"), "help:", "#[edcyt::fixture]"])
        .says(&["error[unfillable_parameter]: `name_in`", "`language`", &at("fn name_in"), "help:", "args("])
        .says(&["`rename`", "`audit`", &at("fn rename"), "help:", "fixture"]);
}

#[test]
fn a_child_is_not_tested_while_its_parents_create_cannot_be_called() {
    Package::new().test("edcyt_till", "").fails().says(&["`open_branch`", "`Till` was not tested."]).times(1, "error[");
}

#[test]
fn their_entity_is_not_tested_and_the_report_says_why() {
    let package = Package::new();
    let run = package.test("edcyt_customer", "").fails().says(&["`name_in`", "`Customer` was not tested."]);
    let target = &run.report()["targets"][0];
    assert_eq!((target["outcome"].as_str(), target["errors"].as_array().unwrap().len()), (Some("failed"), 3));
}

#[test]
fn no_change_acts_on_a_row_whose_whole_key_args_gives() {
    let run = Package::new().test("edcyt_price", "").fails().says(&["`relabel`", "`withdraw`"]);
    run.times(2, "a change never targets a row that `args` names");
}
