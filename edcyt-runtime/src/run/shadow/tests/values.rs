use super::{CHANGE, Sheet, value};
use crate::matrix::ChangeId;
use crate::run::shadow::{Grade, Life, Shadow};
use crate::value::Value;

const USERS: &str = "
    entity.Site = { singleton = true, attributes = ['motto'], attribute.motto.initial = 'hello' }
    entity.User.attributes = ['id', 'name', 'password', 'boss', 'staff']
    entity.User.attribute.password.unchecked = true
    entity.User.attribute.boss = { references = 'User', optional = true }
    entity.User.attribute.staff = { count = 'User', via = ['down User.boss'] }";

#[test]
fn what_was_written_is_expected_and_all_else_stays() {
    let mut sheet = Sheet::new(USERS);
    sheet.write("User3 name=ann; User1 name=bob; User3 id=7; User3 name=cat");
    let cells = ["User3.id", "User3.name", "User1.name", "User1.id", "User2.name", "Site1.motto"];
    assert_eq!(cells.map(|cell| sheet.get(cell)), ["7", "cat", "bob", "?", "?", "hello"]);
}

#[test]
fn a_former_value_is_the_one_before_the_objects_last_change() {
    let mut sheet = Sheet::new(USERS);
    sheet.write("User1 name=ann boss=none; User1 name=bob; User2 name=cat boss=User1");
    assert_eq!(["User1.name", "User1.staff"].map(|cell| sheet.ask(Shadow::former, cell)), ["ann", "1"]);
    sheet.write("User1 id=1");
    assert_eq!(sheet.ask(Shadow::former, "User1.name"), "bob");
}

#[test]
fn a_change_that_is_tried_on_a_copy_leaves_the_original_alone() {
    let mut sheet = Sheet::new(USERS);
    sheet.write("User1 name=ann");
    let mut copy = Sheet { shadow: sheet.shadow.clone() };
    copy.write("User1 name=bob; User2");
    copy.delete("User1");
    assert_eq!((sheet.get("User1.name"), sheet.names(sheet.shadow.population())), ("ann".into(), "Site1 User1".into()));
}

#[test]
fn a_deleted_object_keeps_its_last_values_and_is_dead_like_one_that_was_refused() {
    let mut sheet = Sheet::new(USERS);
    sheet.write("User1 name=ann; User2; User3");
    sheet.delete("User1");
    sheet.shadow.set_life(sheet.id("User3"), Life::Unborn);
    let (shadow, user) = (&sheet.shadow, sheet.id("User1").entity);
    let groups = [shadow.all(user), shadow.living(user), shadow.dead(user)].map(|group| sheet.names(group));
    assert_eq!(groups, ["User1 User2 User3", "User2", "User1 User3"]);
    assert_eq!(sheet.get("User1.name"), "ann");
    assert_eq!(["Site1", "User2"].map(|object| sheet.says(Shadow::predates, object)), [true, false]);
}

#[test]
fn a_learned_value_holds_through_later_changes() {
    let mut sheet = Sheet::new(USERS);
    sheet.write("User1");
    sheet.learn("User1.name", "ann");
    sheet.write("User1 id=1");
    let (user, name) = sheet.cell("User1.name");
    assert_eq!(["ann", "bob"].map(|text| sheet.shadow.holds(user, name, &value(text))), [Some(true), Some(false)]);
    let (_, boss) = sheet.cell("User1.boss");
    assert_eq!((sheet.shadow.holds(user, boss, &value("1")), sheet.shadow.is(user, boss, &value("1"))), (None, false));
}

#[test]
fn what_was_written_to_an_unchecked_attribute_is_never_expected_but_can_be_passed_back_in() {
    let mut sheet = Sheet::new(USERS);
    sheet.write("User1 password=secret");
    assert_eq!([sheet.get("User1.password"), sheet.ask(Shadow::last_seen, "User1.password")], ["?", "secret"]);
}

#[test]
fn what_was_seen_of_an_unchecked_attribute_holds_only_until_the_next_change() {
    let mut sheet = Sheet::new(USERS);
    sheet.write("User1");
    sheet.learn("User1.password", "hash");
    assert_eq!(sheet.get("User1.password"), "hash");
    sheet.write("User2");
    assert_eq!([sheet.get("User1.password"), sheet.ask(Shadow::last_seen, "User1.password")], ["?", "hash"]);
}

#[test]
fn a_reference_holds_its_parents_key_whatever_that_is_or_becomes() {
    let mut sheet = Sheet::new(USERS);
    sheet.write("User1; User2 boss=User1");
    assert_eq!(sheet.get("User2.boss"), "?");
    sheet.learn("User1.id", "7");
    assert_eq!(sheet.get("User2.boss"), "7");
    sheet.write("User1 id=8");
    assert_eq!(sheet.get("User2.boss"), "8");
}

#[test]
fn a_learned_reference_is_tied_to_the_living_object_with_that_key_and_none_to_no_object() {
    let mut sheet = Sheet::new(USERS);
    sheet.write("User1 id=7; User2 id=none; User3 id=7; User4");
    sheet.delete("User1");
    for (key, parent) in [("7", "User3"), ("9", ""), ("none", "")] {
        sheet.learn("User4.boss", key);
        let (child, boss) = sheet.cell("User4.boss");
        assert_eq!(
            (sheet.names(sheet.shadow.parent(child, boss)), sheet.get("User4.boss")),
            (parent.into(), key.into())
        );
    }
}

#[test]
fn the_applications_own_spelling_replaces_ours_but_a_skipped_field_does_not() {
    let mut sheet = Sheet::new(USERS);
    sheet.write("User1 name=");
    let (user, name) = sheet.cell("User1.name");
    sheet.shadow.respell(user, name, &Value::Skipped);
    assert_eq!(sheet.shadow.value(user, name).unwrap().value, value(""));
    sheet.write("User1 name=2024-05-06T07:08:09Z");
    sheet.shadow.respell(user, name, &value("2024-05-06T07:08:09+00:00"));
    assert_eq!(sheet.get("User1.name"), "2024-05-06T07:08:09+00:00");
    assert_eq!(sheet.shadow.value(user, name).unwrap().grade, Grade::Stated);
}

#[test]
fn a_value_is_credited_to_the_change_that_last_wrote_or_influenced_it() {
    let mut sheet = Sheet::new(USERS);
    sheet.write("User1 name=ann");
    let [(user, id), (_, name), (_, staff)] = ["User1.id", "User1.name", "User1.staff"].map(|cell| sheet.cell(cell));
    sheet.shadow.credit(ChangeId(1), user, staff);
    assert_eq!([id, name, staff].map(|one| sheet.shadow.writer(user, one)), [None, Some(CHANGE), Some(ChangeId(1))]);
}
