//! Unchecked values that reach a call, or leave it, by another way than a generated input.

mod support;

use edcyt::{Entity, crud};
use serde::Serialize;
use support::{Package, files};

#[derive(Entity)]
pub struct Account {
    id: usize,
    name: String,
    #[edcyt(unchecked)]
    password: String,
    #[edcyt(unchecked)]
    pin: u32,
}

#[derive(Entity)]
pub struct Locker {
    id: usize,
    label: String,
    #[edcyt(unchecked)]
    code: String,
}

#[derive(Serialize)]
struct Slip {
    code: &'static str,
}

#[derive(Default)]
struct Office {
    names: Vec<String>,
    lockers: usize,
}

#[crud]
impl Office {
    #[crud(create(Account), args(password = "open sesame"))]
    fn register(&mut self, name: String, password: &str) -> usize {
        _ = password;
        self.names.push(name);
        self.names.len() - 1
    }

    /// The bug: it resets the name too.
    #[crud(update(Account: pin = _))]
    fn reset_pin(&mut self, id: usize) -> u32 {
        self.names[id] = "nobody".to_owned();
        907_153
    }

    #[crud(read(Account: name), args(password = "open sesame"))]
    fn log_in(&self, id: usize, password: &str) -> Option<&String> {
        _ = password;
        self.names.get(id)
    }

    #[crud(create(Locker))]
    fn rent(&mut self, label: &str) -> usize {
        _ = label;
        self.lockers += 1;
        self.lockers
    }

    /// The annotation is wrong: the result has no label.
    #[crud(read(Locker: label))]
    fn slip(&self, id: usize) -> Option<Slip> {
        (id <= self.lockers).then_some(Slip { code: "open sesame" })
    }
}

#[edcyt::fixture]
fn office() -> Office {
    Office::default()
}

edcyt::tests!(
    #[ignore = "fails"]
    Account,
    Locker
);

/// The test fails with these words, and no output and no file holds a secret.
fn fails_discreetly(test: &str, words: &[&str]) {
    let package = Package::new();
    package.test(test, "EDCYT_LOG=1 EDCYT_UPDATE=1").fails().says(words).times(0, "sesame").times(0, "907153");
    for (path, text) in files(&package.path("")) {
        assert!(!text.contains("sesame") && !text.contains("907153"), "{}", path.display());
    }
}

#[test]
fn a_value_that_args_gives_and_a_number_that_a_change_answers_with_are_masked() {
    fails_discreetly("edcyt_account", &["`Office::reset_pin`", "password: \"***\""]);
}

#[test]
fn a_struct_that_lacks_the_lone_attribute_is_named_by_its_fields_and_not_printed() {
    fails_discreetly("edcyt_locker", &["its result has no field `label`, only `code`"]);
}
