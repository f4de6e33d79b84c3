//! A report folder under threads, separate processes, filters, kills and rebuilds.

mod loading;

use std::path::Path;
use std::time::Duration;
use std::{fs, thread};

use serde_json::{Value, json};
use tempfile::tempdir;

use super::{Folder, Header, Journal, Launch, SMALL, disk};
use crate::matrix::{self, Matrix};
use crate::outcome::Outcome;
use crate::plan::{Case, Family, Level, Options};
use crate::report::Report;
use crate::report::tests::{chain, failed, lost_email, names, passed, problem, shop};

/// The folder as a process of this build and run sees it.
fn folder<'m>(path: &Path, matrix: &'m Matrix, build: &str, run: &str) -> Folder<'m> {
    target(
        path,
        matrix,
        "data_cycle",
        Launch { build: build.into(), run: run.into(), command: run.into(), ..Launch::default() },
    )
}

fn target<'m>(path: &Path, matrix: &'m Matrix, name: &str, launch: Launch) -> Folder<'m> {
    Folder { launch, ..Folder::new(path.to_owned(), "shop", name, matrix, names(matrix)) }
}

fn unfiltered(mut folder: Folder<'_>) -> Folder<'_> {
    folder.launch.exhaustive = true;
    folder
}

fn start(folder: &Folder<'_>, entity: &str) -> Journal {
    let case = Case { name: "planned".to_owned(), family: Family::Cycle, steps: Vec::new() };
    folder.start(entity, &Options::default(), &[case]).unwrap()
}

fn pass(folder: &Folder<'_>, entity: &str) {
    let _journal = start(folder, entity);
    folder.finish(&passed(folder.matrix, entity)).unwrap();
}

fn written(path: &Path) -> Value {
    serde_json::from_str(&fs::read_to_string(path.join("report.json")).unwrap()).unwrap()
}

fn loaded(paths: &[&Path]) -> Value {
    serde_json::from_str(&Report::load(paths).unwrap().json()).unwrap()
}

/// The outcome of each entity of each target.
fn standings(report: &Value) -> Vec<String> {
    let entities = report["targets"].as_array().unwrap().iter().flat_map(|one| one["entities"].as_array().unwrap());
    entities.map(|entity| entity["outcome"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_run_writes_the_four_files_and_loads_to_the_same_report() {
    let (out, shop) = (tempdir().unwrap(), shop());
    let run = folder(out.path(), &shop, "build", "run");
    run.problems(&[], &[problem("a warning")]).unwrap();
    pass(&run, "Order");
    run.finish(&failed(&shop, "Customer", lost_email())).unwrap();

    let read = |name| fs::read_to_string(out.path().join(name)).unwrap();
    let report = Report::load(&[out.path()]).unwrap();
    assert_eq!(report.summary(), ["shop / data_cycle: 1 failure"]);
    assert_eq!(
        [report.html(), report.markdown(), report.json()],
        ["report.html", "report.md", "report.json"].map(read)
    );
    assert_eq!(read("matrix.toml"), matrix::file::write(&shop));
    assert_eq!(fs::read_dir(out.path()).unwrap().count(), 5);
}

#[test]
fn concurrent_tests_lose_no_result_and_a_reader_never_sees_half_a_file() {
    let (out, chain) = (tempdir().unwrap(), chain(SMALL + 4));
    let (path, chain) = (out.path(), &chain);
    folder(path, chain, "build", "run").problems(&[], &[]).unwrap();
    thread::scope(|scope| {
        let test = |name: String| scope.spawn(move || pass(&folder(path, chain, "build", "run"), &name));
        let tests: Vec<_> = names(chain).into_iter().map(test).collect();
        while !tests.iter().all(|test| test.is_finished()) {
            assert_eq!(written(path)["format"], 1);
        }
    });
    assert_eq!(standings(&written(path)), ["passed"; SMALL + 4]);
}

#[test]
fn a_large_report_is_whole_after_the_last_test_of_any_sequential_run() {
    let chain = chain(SMALL + 1);
    let out = tempdir().unwrap();
    let run = unfiltered(folder(out.path(), &chain, "build", "all"));
    names(&chain).iter().for_each(|name| pass(&run, name));
    assert_eq!(standings(&written(out.path())), ["passed"; SMALL + 1]);

    let run = folder(out.path(), &chain, "next build", "filtered");
    ["E000", "E001"].iter().for_each(|name| pass(&run, name));
    assert_eq!(standings(&written(out.path()))[..3], ["passed", "passed", "not_run"]);

    let run = unfiltered(folder(out.path(), &chain, "third build", "blocked"));
    pass(&run, "E000");
    run.problems(&[problem("E001 cannot run")], &[]).unwrap();
    pass(&run, "E002");
    assert_eq!(standings(&written(out.path()))[..3], ["passed", "not_run", "passed"]);
}

#[test]
fn a_large_report_does_not_wait_for_tests_that_may_be_ignored() {
    let chain = chain(SMALL + 1);
    let last_standing = |some_are_ignored: bool| {
        let out = tempdir().unwrap();
        let mut run = unfiltered(folder(out.path(), &chain, "build", "run"));
        if some_are_ignored {
            run.expect_ignored_tests();
        }
        pass(&run, "E000");
        // However slow this machine is, the reports are now resting.
        let header = Header { due: Duration::MAX, ..run.parts.header().unwrap() };
        disk::save(&run.parts.header_file(), &header).unwrap();
        pass(&run, "E001");
        standings(&written(out.path())).swap_remove(1)
    };
    assert_eq!([last_standing(false), last_standing(true)], ["not_run", "passed"]);
}

#[test]
fn results_of_an_older_build_are_gone() {
    let (out, shop) = (tempdir().unwrap(), shop());
    let old = folder(out.path(), &shop, "old", "first");
    pass(&old, "Customer");
    old.problems(&[problem("since fixed")], &[]).unwrap();
    pass(&folder(out.path(), &shop, "new", "second"), "Order");
    for report in [written(out.path()), loaded(&[out.path()])] {
        assert_eq!(standings(&report), ["not_run", "passed"]);
        assert_eq!(report["targets"][0]["errors"], json!([]));
        assert_eq!(report["targets"][0]["outcome"], "incomplete");
    }
}

#[test]
fn a_filtered_run_keeps_the_other_results_of_its_build_and_says_so() {
    let (out, shop) = (tempdir().unwrap(), shop());
    pass(&folder(out.path(), &shop, "build", "first"), "Customer");
    pass(&folder(out.path(), &shop, "build", "second"), "Order");
    assert_eq!(standings(&written(out.path())), ["passed", "passed"]);
    let markdown = fs::read_to_string(out.path().join("report.md")).unwrap();
    assert!(markdown.contains("From an earlier run of the same build: Customer."), "{markdown}");
}

#[test]
fn results_with_another_level_or_seed_are_not_current() {
    let shop = shop();
    let customers = passed(&shop, "Customer");
    for other in [Outcome { level: Level::OneRead, ..customers.clone() }, Outcome { seed: 7, ..customers }] {
        let out = tempdir().unwrap();
        folder(out.path(), &shop, "build", "first").finish(&other).unwrap();
        pass(&folder(out.path(), &shop, "build", "second"), "Order");
        assert_eq!(standings(&written(out.path())), ["not_run", "passed"]);
    }
}

#[test]
fn entities_of_one_run_may_have_different_levels() {
    let (out, shop) = (tempdir().unwrap(), shop());
    let run = folder(out.path(), &shop, "build", "run");
    run.finish(&Outcome { level: Level::OneRead, ..passed(&shop, "Customer") }).unwrap();
    pass(&run, "Order");
    assert_eq!(standings(&written(out.path())), ["passed", "passed"]);
}

#[test]
fn a_killed_run_shows_no_earlier_pass_and_leaves_its_last_call() {
    let (out, shop) = (tempdir().unwrap(), shop());
    let first = unfiltered(folder(out.path(), &shop, "build", "first"));
    ["Customer", "Order"].iter().for_each(|name| pass(&first, name));

    let journal = start(&unfiltered(folder(out.path(), &shop, "build", "killed")), "Customer");
    journal.note("customer/bystanders-1", "close_account");
    journal.note("customer/walks-1", "register");
    assert_eq!(standings(&loaded(&[out.path()])), ["unfinished", "not_run"]);
    drop(journal);

    let left = written(out.path());
    assert_eq!(standings(&left), ["unfinished", "not_run"]);
    assert_eq!(json!([left["cases"][0]["name"], left["cases"][0]["outcome"]]), json!(["planned", "not_run"]));
    let customer = &loaded(&[out.path()])["targets"][0]["entities"][0];
    assert_eq!(customer["outcome"], "stopped");
    assert_eq!(customer["last_call"], json!({"case": "customer/walks-1", "function": "register"}));

    let again = folder(out.path(), &shop, "build", "again");
    let _journal = start(&again, "Customer");
    let markdown = || fs::read_to_string(out.path().join("report.md")).unwrap();
    assert!(markdown().contains("Its last call was `register`, in the case `customer/walks-1`."));
    again.finish(&passed(&shop, "Customer")).unwrap();
    assert!(!markdown().contains("last call"));
}

#[test]
fn the_findings_of_one_run_add_up_and_replace_those_of_the_last() {
    let (out, shop) = (tempdir().unwrap(), shop());
    folder(out.path(), &shop, "build", "first").problems(&[problem("old")], &[]).unwrap();
    let run = folder(out.path(), &shop, "build", "second");
    run.problems(&[problem("a"), problem("b")], &[problem("c")]).unwrap();
    run.problems(&[problem("b")], &[]).unwrap();
    let target = &written(out.path())["targets"][0];
    assert_eq!(target["summary"], "2 errors in the matrix");
    assert_eq!(target["warnings"][0]["message"], "c");
}

#[test]
fn targets_of_one_command_share_a_folder() {
    let (out, shop) = (tempdir().unwrap(), shop());
    let launch = |name: &str, command: &str| {
        let (build, run) = (name.to_owned(), format!("{name} {command}"));
        target(
            out.path(),
            &shop,
            name,
            Launch { build, run, command: command.to_owned(), exhaustive: true, ..Launch::default() },
        )
    };
    pass(&launch("api", "first"), "Customer");
    pass(&launch("store", "first"), "Order");
    assert_eq!(standings(&written(out.path())), ["passed", "not_run", "not_run", "passed"]);
    pass(&launch("store", "second"), "Order");
    assert_eq!(standings(&written(out.path())), ["not_run", "passed"]);
    assert_eq!(standings(&loaded(&[out.path()])), ["not_run", "passed"]);
}

#[test]
fn a_file_that_cannot_be_written_is_named_and_the_others_stay_current() {
    let shop = shop();
    for blocked in ["report.md", "matrix.toml"] {
        let out = tempdir().unwrap();
        fs::create_dir(out.path().join(blocked)).unwrap();
        let error = folder(out.path(), &shop, "build", "run").finish(&passed(&shop, "Order")).unwrap_err();
        assert!(error.to_string().contains(blocked), "{error}");
        assert_eq!(standings(&written(out.path())), ["not_run", "passed"]);
        assert!(out.path().join("report.html").is_file());
    }
}
