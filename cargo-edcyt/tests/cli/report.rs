use std::fs;
use std::path::Path;

use edcyt_runtime::matrix::file;
use edcyt_runtime::outcome::{CaseOutcome, Outcome, Verdict};
use edcyt_runtime::plan::{Family, Level};
use edcyt_runtime::report::Folder;

use crate::support::{LIBRARY, Scratch, assert_has, run, samples};

/// Writes what a run of one entity's test leaves behind, in a target that lists `Book` and `Loan`.
fn ran(scratch: &Scratch, folder: &str, target: &str, entity: &str, seed: u64) {
    let matrix = file::read(LIBRARY, Path::new("library.toml")).unwrap();
    let name = format!("{}/cycle-1", entity.to_lowercase());
    let cases = vec![CaseOutcome { name, family: Family::Cycle, verdict: Verdict::Passed, calls: 4, comparisons: 2 }];
    let (failures, inapplicable, coverage) = Default::default();
    let outcome =
        Outcome { entity: entity.into(), level: Level::BestRead, seed, cases, failures, inapplicable, coverage };
    let tested = vec!["Book".into(), "Loan".into()];
    Folder::new(scratch.path(folder), "my-app", target, &matrix, tested).finish(&outcome).unwrap();
}

fn read(scratch: &Scratch, file: &str) -> String {
    fs::read_to_string(scratch.path(file)).unwrap()
}

#[test]
fn a_matrix_file_is_drawn() {
    let folder = samples();
    assert_has(&folder.run("report orders.csv").success(), &["orders.csv: CRUD matrix", "report.html"]);
    assert_has(&read(&folder, "edcyt-report/report.html"), &["close account", "Customer"]);
}

#[test]
fn partitions_are_found_at_any_depth_and_merged() {
    let folder = samples();
    ran(&folder, "artifacts/one/my-app/cycle", "cycle", "Book", 0);
    ran(&folder, "artifacts/two", "cycle", "Loan", 0);
    assert_has(&folder.run("report artifacts/one").success(), &["1 case passed, 1 entity not run"]);
    assert_has(&folder.run("report artifacts --out merged").success(), &["my-app / cycle: All 2 cases passed"]);
    assert_has(&read(&folder, "merged/report.json"), &["book/cycle-1", "loan/cycle-1"]);
}

#[test]
fn partitions_of_different_runs_are_refused() {
    let folder = samples();
    ran(&folder, "one", "cycle", "Book", 0);
    ran(&folder, "two", "cycle", "Loan", 7);
    assert_has(&folder.run("report one two").refusal(), &["the seed 0 and the other 7", "help: merge only"]);
}

#[test]
fn a_workspace_has_its_reports_found_without_those_of_removed_targets() {
    let manifest = "[package]\nname = 'my-app'\nedition = '2024'\n[workspace]";
    let project = Scratch::with(&[("Cargo.toml", manifest), ("src/lib.rs", ""), ("tests/data-cycle.rs", "")]);
    let report = || run(project.command("report").env("CARGO_TARGET_DIR", project.path("built")));
    assert_has(&report().refusal(), &["no test has written a report here", "run `cargo test` first"]);

    ran(&project, "built/edcyt/my-app/data_cycle", "data_cycle", "Book", 0);
    ran(&project, "built/edcyt/my-app/my_app", "my_app", "Loan", 0);
    ran(&project, "built/edcyt/my-app/removed", "removed", "Loan", 0);
    let first = report();
    assert_has(&first.out, &["my-app / data_cycle: ", "my-app / my_app: "]);
    assert_has(&first.err, &["removed is left out"]);
    assert!(!read(&project, "built/edcyt/report.md").contains("removed"));
    assert_eq!(report(), first);
}

#[test]
fn the_browser_is_given_the_page_and_a_missing_one_is_only_a_warning() {
    let folder = samples();
    let open = |browser| run(folder.command("report orders.csv --open").env("BROWSER", browser));
    let missing = open("no-such-browser");
    assert_eq!(missing.status, 0);
    assert_has(&missing.err, &["cannot start a browser"]);
    if cfg!(unix) {
        assert_has(&open("echo").success(), &["/edcyt-report/report.html"]);
    }
}
