use super::*;
use crate::matrix::file::tests::{parsed, random};

/// An order with a lifecycle, lines that go with it, a stored total, a link entity and a singleton.
const SOUND: &str = "
[entity.Order]
attributes = ['id', 'status', 'note', 'total', 'created_at', 'secret']
attribute = { total.sum = 'Line.amount', secret.unchecked = true }
[entity.Line]
attributes = ['id', 'order', 'amount']
attribute.order = { references = 'Order', on_delete = 'cascade' }
[entity.Bundle]
attributes = ['id', 'line']
attribute.line = { references = 'Line', on_delete = 'cascade' }
[entity.Store]
attributes = ['open']
singleton = true
attribute.open.initial = false
[function]
place = { Order = { create = ['note', 'secret'], sets.status = 'open' }, Store.when.open = true }
pay.Order = { update = [], sets.status = 'paid', when.status = 'open' }
hide.Order.update = 'secret'
archive.Order = { delete = true, when.status = 'paid' }
order.Order = { read = ['status', 'note', 'total', 'created_at'], best = true }
add.Line.create = true
resize.Line.update = 'amount'
lines.Line.read = 'id'
bundle.Bundle.create = true
bundles.Bundle = { read = 'id', by = 'line' }
toggle.Store = { update = 'open', maps.open = [[false, true], [true, false]] }
store.Store.read = true
";

/// The findings once `old` has become `new`.
fn findings(old: &str, new: &str) -> Vec<String> {
    assert!(SOUND.contains(old));
    let found = problems(&parsed(&SOUND.replacen(old, new, 1)));
    found.iter().map(|problem| format!("{}: {}", problem.check.name(), problem.message)).collect()
}

#[test]
fn a_sound_application_gets_no_warning() {
    assert_eq!(problems(&parsed(SOUND)), []);
}

#[test]
fn each_missing_verb_is_named() {
    assert_eq!(findings("bundle.Bundle.create = true", ""), ["never_created: No function creates `Bundle`."]);
    assert_eq!(findings("store.Store.read = true", ""), ["never_read: No function reads `Store`."]);
    assert_eq!(findings("resize.Line.update = 'amount'", ""), ["never_updated: No function updates `Line`."]);
    assert_eq!(
        findings("'Line', on_delete = 'cascade'", "'Line', on_delete = 'keep'"),
        ["never_deleted: No function deletes `Bundle`."]
    );
}

#[test]
fn a_write_that_no_read_sees_is_named() {
    assert_eq!(
        findings("'note', 'total', 'created_at']", "'total']"),
        ["attribute_never_read: No read shows what is written to `Order.note`."]
    );
    assert_eq!(
        findings("'note', 'total', 'created_at']", "'note']"),
        [
            "attribute_never_read: No read shows what is written to `Line.order` or `Line.amount`.",
            "unseen_update: No read shows what `resize` writes (`Line.amount`), so it could do nothing and pass.",
            "unseen_influence: No read can see the influence of `add` and `resize` on `Order.total`.",
        ]
    );
    assert_eq!(
        findings("bundles.Bundle = { read = 'id', by = 'line' }", ""),
        [
            "never_read: No function reads `Bundle`.",
            "unseen_influence: No read can see the influence of `archive` on `Bundle`."
        ]
    );
}

#[test]
fn an_attribute_that_nothing_writes_is_named() {
    assert_eq!(
        findings("['note', 'secret']", "['secret']"),
        ["attribute_never_written: No function writes what is read from `Order.note`."]
    );
}

#[test]
fn a_second_best_read_is_reported_where_it_stands() {
    let found = problems(&parsed(&format!("{SOUND}view.Order.best = true")));
    assert_eq!(found[0].message, "`order` and `view` are each marked as the best read of `Order`.");
    assert_eq!(found[0].place.as_ref().unwrap().line as usize, SOUND.lines().count() + 1);
}

#[test]
fn on_delete_is_asked_for_only_where_the_parent_can_be_deleted() {
    let bare = SOUND.replace(", on_delete = 'cascade'", "");
    let found = problems(&parsed(&bare)).into_iter().filter(|problem| problem.check == Check::MissingOnDelete);
    assert_eq!(found.flat_map(|problem| problem.entities).collect::<Vec<_>>(), ["Line"]);
}

#[test]
fn states_that_nothing_enters_or_leaves_are_named() {
    assert_eq!(
        findings("when.status = 'paid'", "when.status = ['paid', 'sent']"),
        [
            "unreachable_state: A guard or a filter expects `Order.status` to be `\"sent\"`, and no sequence of calls makes it so."
        ]
    );
    assert_eq!(
        findings("when.status = 'paid'", "when.status = 'open'"),
        ["dead_end_state: Once `Order.status` is `\"paid\"`, no sequence of calls deletes the object."]
    );
}

#[test]
fn a_state_that_an_input_or_an_influence_may_give_is_not_blamed() {
    let guard = "archive.Order = { delete = true, when.status = 'paid' }";
    for way in [
        "set.Order.update = 'status'",
        "send = { Line.delete = true, Order = { influenced_by = 'Line', sets.status = 'sent' } }",
    ] {
        assert_eq!(findings(guard, &format!("{}\n{way}", guard.replace("paid", "sent"))), [""; 0]);
    }
}

#[test]
fn an_empty_matrix_has_one_problem() {
    assert_eq!(problems(&parsed("[entity.Order]")).iter().map(|it| it.check).collect::<Vec<_>>(), [Check::EmptyMatrix]);
}

#[test]
fn every_warning_is_given_by_some_random_matrix() {
    let given: std::collections::BTreeSet<_> =
        (0..300).flat_map(|seed| problems(&random::matrix(seed))).map(|it| it.check).collect();
    assert_eq!(
        Check::WARNINGS.iter().filter(|check| !given.contains(check)).collect::<Vec<_>>(),
        [&Check::EmptyMatrix; 0]
    );
}

#[test]
fn a_check_has_one_name_in_settings_and_in_reports() {
    for check in Check::ERRORS.iter().chain(Check::WARNINGS) {
        assert_eq!(serde_json::to_value(check).unwrap(), check.name());
    }
}

#[test]
fn an_entitys_own_setting_comes_first_and_no_setting_allows_an_error() {
    let problem = |check, entity: &str| Problem {
        check,
        place: None,
        message: String::new(),
        remedy: String::new(),
        entities: vec![entity.to_owned()],
    };
    let severities = Severities {
        general: [(Check::NeverDeleted, Severity::Deny), (Check::MissingFixture, Severity::Allow)].into(),
        by_entity: [("Log".to_owned(), [(Check::NeverDeleted, Severity::Allow)].into())].into(),
    };
    let errors = vec![problem(Check::NeverDeleted, "Order"), problem(Check::MissingFixture, "Log")];
    let (warnings, allowed) = (vec![problem(Check::NeverRead, "Log")], vec![problem(Check::NeverDeleted, "Log")]);
    assert_eq!(severities.split([errors.clone(), allowed, warnings.clone()].concat()), Findings { errors, warnings });
}
