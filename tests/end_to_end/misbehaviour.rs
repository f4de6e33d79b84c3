//! An application that panics, hangs or dies fails clearly, and takes nothing else with it.

use crate::support::{Package, Run, place};

const CLUB: &str = "tests/end_to_end/club.rs";

/// Runs `edcyt_member`, which must fail, come to its end, and leave a whole report with this message in it.
#[track_caller]
fn survived(package: &Package, variables: &str, message: &[&str]) -> Run {
    let run = package.test("edcyt_member", variables).fails().says(message).says(&["Member at FULL", "test result"]);
    assert_eq!(run.report()["targets"][0]["outcome"], "failed");
    assert!(!run.cases("failed").is_empty(), "{}", run.output);
    assert!(package.read("report/report.html").trim_end().ends_with("</html>"));
    assert!(package.read("report/report.md").contains("Member"));
    run.times(0, "panicked at")
}

/// One message for the fault, and a second for an unrelated one that only later calls can show.
#[track_caller]
fn hides_nothing(fault: &str, message: &[&str]) {
    let package = Package::new();
    let run = survived(&package, &format!("FAULT={fault},orphans EDCYT_TIMEOUT=3"), message);
    run.says(&["After `Club::leave`", "still shows a deleted `Note`"]).times(2, "To repeat it:");
}

#[test]
fn a_panic_is_shown_with_its_place() {
    hides_nothing(
        "panic_in_rename",
        &["error: `Club::rename` panicked.", "trouble in rename (at tests/end_to_end/club.rs:"],
    );
}

#[test]
fn a_panic_in_serialize_is_a_failure_of_the_read() {
    hides_nothing("panic_in_serialize", &["`Club::cards` panicked.", "trouble in serialize"]);
}

#[test]
fn a_panic_in_a_view_is_a_failure_of_the_read() {
    hides_nothing("panic_in_view", &["`Club::cards` panicked.", "trouble in view"]);
}

#[test]
fn a_blocking_call_is_abandoned_at_the_time_limit() {
    hides_nothing(
        "hang_in_rename",
        &["`Club::rename` did not return within the time limit.", "abandoned", "`timeout`"],
    );
}

#[test]
fn a_hang_while_an_argument_is_built_counts_against_its_function() {
    let message = ["`Club::join` did not return within the time limit.", "abandoned"];
    survived(&Package::new(), "FAULT=hang_in_deserialize EDCYT_TIMEOUT=3", &message).times(1, "To repeat it:");
}

#[test]
fn a_future_is_dropped_at_the_time_limit() {
    hides_nothing("pending_forever", &["`Club::relocate` did not return within the time limit.", "`timeout`"]);
}

#[test]
fn a_million_rows_are_refused_with_a_remedy() {
    hides_nothing("million_rows", &["`Club::member_ids` cannot be tested", "more than 50000 items", "To test it"]);
}

#[test]
fn a_poisoned_lock_is_shown_after_the_panic_that_poisoned_it() {
    let message = ["`Club::rename` panicked.", "trouble under the lock", "cases share state", "PoisonError"];
    survived(&Package::new(), "FAULT=poisoned_lock", &message).times(2, "To repeat it:");
}

#[test]
fn a_fixture_that_fails_panics_or_hangs_is_named_once() {
    let at = place(CLUB, "fn club(");
    for (fault, message) in [
        ("failing_fixture", ["The fixture `club` failed.", "no database at this address", &at]),
        ("panic_in_fixture", ["The fixture `club` panicked.", "trouble in fixture", &at]),
        ("hang_in_fixture", ["The fixture `club` did not return", "abandoned", &at]),
    ] {
        survived(&Package::new(), &format!("FAULT={fault} EDCYT_TIMEOUT=3"), &message).times(1, "To repeat it:");
    }
}

#[test]
fn a_panic_in_drop_names_the_fixture() {
    hides_nothing("panic_in_drop", &["Dropping what `club` made panicked.", "trouble in drop"]);
}

#[test]
fn a_store_that_goes_away_fails_the_later_cases_with_its_error() {
    let package = Package::new();
    let message = ["connection refused", "`member/cycle-1` passed earlier in this run", "the store has gone away"];
    let run = survived(&package, "FAULT=store_goes_away EDCYT_UPDATE=1", &message);
    assert!(run.cases("passed").contains(&"member/cycle-1".to_owned()));
    // No annotation is at fault, and there is nothing to keep as a regression test.
    run.times(1, "To repeat it:").times(0, "If this is intended").times(0, "Saved");
}

#[test]
fn an_abort_leaves_a_record_of_what_was_running() {
    for (place, running) in [("rename", "Club::rename"), ("fixture", "club"), ("drop", "drop(club)")] {
        let package = Package::new();
        let aborted = package.test("edcyt_member", &format!("FAULT=abort_in_{place}")).fails();
        assert_eq!(aborted.cases("passed"), [""; 0]);
        let target = edcyt_runtime::report::Report::load(&[package.path("report")]).unwrap().markdown();
        assert!(target.contains(running) && target.contains("member/cycle-1"), "{target}");
    }
}
