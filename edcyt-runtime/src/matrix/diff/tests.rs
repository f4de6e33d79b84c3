use std::path::Path;

use super::*;
use crate::matrix::file::tests::{FORMAT_1, parsed, random};

const SHOP: &str = "
[entity.Order]
attributes = ['id', 'status', 'total']
[entity.Line]
attributes = ['id', 'order']
attribute.order = { references = 'Order', on_delete = 'restrict' }
[function]
refund.Order = { update = ['status'], when.status = 'paid' }
show.Order.read = ['id', 'status']
discard.Order.delete = true
";

fn sentences(old: &str, new: &str) -> Vec<String> {
    assert!(SHOP.contains(old));
    differences(&parsed(SHOP), &parsed(&SHOP.replacen(old, new, 1))).iter().map(ToString::to_string).collect()
}

#[test]
fn operations_and_attributes_that_come_and_go_are_told_in_words() {
    assert_eq!(sentences("['status']", "['status', 'total']"), ["`refund` now also writes `Order.total`"]);
    assert_eq!(
        sentences("read = ['id', 'status']", "best = true"),
        ["`show` now also shows `Order.total`", "`show` is now marked as the best read of `Order`"]
    );
    assert_eq!(
        sentences("delete = true", "update = 'total'"),
        ["`discard` now writes `Order.total`", "`discard` no longer deletes `Order`"]
    );
    assert_eq!(
        sentences("discard.", "drop."),
        ["`discard` is no longer in the matrix", "`drop` is a new function", "`drop` now deletes `Order`"]
    );
    assert_eq!(
        sentences("'total']", "'note']"),
        ["`Order` now has the attribute `note`", "`Order` no longer has the attribute `total`"]
    );
}

#[test]
fn a_changed_rule_is_shown_with_what_follows_from_it() {
    assert_eq!(
        sentences("restrict", "cascade"),
        ["`Line.order` now has `on_delete = \"cascade\"` instead of `\"restrict\"`", "`discard` now influences `Line`"]
    );
    assert_eq!(
        sentences(", when.status = 'paid'", ""),
        ["`refund` no longer has `when = { status = [\"paid\"] }` on `Order`"]
    );
}

#[test]
fn a_new_order_is_reported_beside_another_change() {
    assert_eq!(
        sentences("read = ['id', 'status']", "read = ['status', 'id', 'total']"),
        ["`show` now also shows `Order.total`", "`show` lists its clauses or attributes in another order"]
    );
}

#[test]
fn a_matrix_does_not_differ_from_its_own_file() {
    for matrix in (0..50).map(random::matrix) {
        assert_eq!(differences(&matrix, &parsed(&file::write(&matrix))), []);
    }
    let not_a_number = SHOP.replace("'paid'", "nan");
    assert_eq!(differences(&parsed(&not_a_number), &parsed(&not_a_number)), []);
}

#[test]
fn every_line_that_changes_a_file_is_reported_in_both_directions() {
    let mut compared = 0;
    for text in [FORMAT_1.to_owned(), file::write(&random::matrix(1))] {
        let (whole, lines) = (parsed(&text), text.lines().collect::<Vec<_>>());
        let written = file::write(&whole);
        for left_out in (0..lines.len()).filter(|line| lines[*line].contains(" = ")) {
            let shorter = [&lines[..left_out], &lines[left_out + 1..]].concat().join("\n");
            let Ok(shorter) = file::read(&shorter, Path::new("")) else { continue };
            let same = file::write(&shorter) == written;
            assert_eq!(differences(&whole, &shorter).is_empty(), same, "{}", lines[left_out]);
            assert_eq!(differences(&shorter, &whole).is_empty(), same, "{}", lines[left_out]);
            compared += usize::from(!same);
        }
    }
    assert!(compared > 50, "only {compared} pairs differed");
}
