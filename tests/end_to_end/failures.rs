//! What a failure says.

use crate::support::{Package, files, place};

const CLUB: &str = "tests/end_to_end/club.rs";

#[test]
fn a_correct_application_passes_and_its_warnings_take_one_line() {
    let package = Package::new();
    let line = format!("warning: edcyt_matrix has 1 warning; see {}\n", package.path("report/report.html").display());
    let run = package.test("edcyt_", "").passes().says(&[&line]).times(1, "warning:");
    assert_eq!([run.cases("failed"), run.cases("not_run")], [[""; 0]; 2]);
    assert_eq!(run.report()["targets"][0]["warnings"][0]["check"], "never_updated");

    package.write("edcyt.toml", "[checks]\nnever_updated = 'allow'");
    package.test("edcyt_matrix", "").passes().times(0, "warning");
    package.write("edcyt.toml", "[checks]\nnever_updated = 'deny'");
    package.test("edcyt_matrix", "").fails().says(&["error[never_updated]"]);
}

#[test]
fn a_message_has_every_part_in_order_and_its_command_repeats_it() {
    let package = Package::new();
    let run = package.test("edcyt_member", "FAULT=lost_rename").fails().says(&[
        "error: After `Club::rename`, `Club::member` does not show the `Member.name` that was written.\n",
        "expected: \"",
        "actual: \"",
        "1. Club::join(name: \"",
        "2. Club::rename(id: 1, name: \"",
        "3. Club::member(id: 1)\n\n",
        "The other reads are wrong too (`Club::cards`)",
        &place(CLUB, "fn rename"),
        &place(CLUB, "fn member("),
        "If this is intended, ",
        "To repeat it: EDCYT_CASE=member/cycle-1 cargo test -p edcyt --test end_to_end edcyt_member",
    ]);
    let failure = run.report()["cases"][0]["failure"].clone();
    let blamed = ["change", "read", "attribute"].map(|key| failure[key].as_str().unwrap());
    assert_eq!(blamed, ["Club::rename", "Club::member", "name"]);

    let again = package.test("edcyt_member", "FAULT=lost_rename EDCYT_CASE=member/cycle-1").fails();
    assert_eq!(again.report()["cases"][0]["failure"], failure);
}

#[test]
fn one_cause_is_shown_once_however_many_cases_it_fails() {
    let package = Package::new();
    let run = package.test("edcyt_member", "FAULT=lost_rename").fails().times(1, "To repeat it:");
    assert!(run.cases("failed").len() > 1);
}

#[test]
fn two_independent_causes_are_both_shown() {
    let run = Package::new().test("edcyt_member", "FAULT=lost_rename,lost_move").fails().times(2, "To repeat it:");
    run.says(&["error: After `Club::rename`"]).says(&["error: After `Club::relocate`"]);
}

#[test]
fn a_failure_that_does_not_repeat_says_so_and_is_not_saved() {
    let package = Package::new();
    let run = package.test("edcyt_member", "FAULT=first_rename_lost EDCYT_UPDATE=1").fails();
    run.says(&["After `Club::rename`", "did not fail the same way", "cases share state"])
        .times(0, "If this is intended");
    assert!(!package.path("edcyt-failures").exists());
}

#[test]
fn an_unchecked_value_is_in_no_output_and_no_file() {
    for fault in ["lost_rename", "rows_twice", "password_in_error", "password_in_panic"] {
        let package = Package::new();
        let run = package.test("edcyt_", &format!("FAULT={fault} EDCYT_LOG=1 EDCYT_UPDATE=1 EDCYT_LEVEL=NRI"));
        run.fails().says(&["password: \"***\""]).times(0, "hunter2");
        let written = [files(&package.path("report")), files(&package.path("edcyt-failures"))].concat();
        assert!(written.iter().any(|(path, _)| path.ends_with("member.toml")));
        for (path, text) in &written {
            assert!(!text.contains("hunter2"), "{fault}: {}", path.display());
        }
    }
}

#[test]
fn a_create_under_a_deleted_parent_suggests_an_adapter() {
    let run = Package::new().test("edcyt_note", "FAULT=post_for_nobody").fails();
    run.says(&["`Club::post` that must change nothing", "an adapter that refuses a parent that is not there"]);
}
