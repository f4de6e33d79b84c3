use crate::support::{ORDERS, Scratch, assert_has};

fn versions(from: &str, to: &str) -> Scratch {
    Scratch::with(&[("old.csv", ORDERS), ("new.csv", &ORDERS.replace(from, to))])
}

#[test]
fn a_difference_is_a_sentence_in_text_and_in_markdown() {
    let folder = versions("U(status = open) when(status = paid)", "U(status = open; note) when(status = paid)");
    let text = "Functions\n  + `refund` now also writes `Order.note`.\n\n1 difference.\n";
    assert_eq!(folder.run("diff old.csv new.csv").success(), text);
    let markdown = "### Functions\n\n- `refund` now also writes `Order.note`.\n\n1 difference.\n";
    assert_eq!(folder.run("diff old.csv new.csv --format md").success(), markdown);
}

#[test]
fn a_difference_fails_the_command_only_on_request() {
    let folder = versions("tracking", "trace");
    assert_has(&folder.run("diff old.csv new.csv --exit-code").findings(), &["+ `trace`", "- `tracking`"]);
    assert_eq!(folder.run("diff old.csv old.csv --exit-code").success(), "The matrices are the same.\n");
}

#[test]
fn a_name_cannot_leave_its_code_span() {
    let markdown = versions("tracking", "a`<img>").run("diff old.csv new.csv --format md").success();
    assert_has(&markdown, &["- `` a`<img> `` "]);
}
