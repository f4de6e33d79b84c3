//! Holds `cargo edcyt` against a real run of the shop's tests.
//!
//! Those tests are compiled into this binary, which starts itself to run them: a nested `cargo test` would build the
//! shop once more, with other features.

#[path = "../../examples/shop/tests/data_cycle.rs"]
mod data_cycle;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// A function, and the object whose key it was given as `id`.
type Call = (String, Option<u64>);

fn output(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn cargo_edcyt() -> Command {
    Command::new(env!("CARGO_BIN_EXE_cargo-edcyt"))
}

/// Runs the shop's tests, and returns the calls of each case as the log has them.
fn run(level: &str, seed: &str, report: &Path) -> BTreeMap<String, Vec<Call>> {
    let mut tests = Command::new(std::env::current_exe().unwrap());
    tests.args(["data_cycle::", "--show-output"]).env_remove("EDCYT_CASE").env("EDCYT_OUT", report);
    let log = output(tests.envs([("EDCYT_LEVEL", level), ("EDCYT_SEED", seed), ("EDCYT_LOG", "1")]));
    let mut cases = BTreeMap::<_, Vec<_>>::new();
    for (case, call) in
        log.lines().filter_map(|line| line.split_once(": ")).filter(|(case, _)| case.contains("/cycle-"))
    {
        let (function, arguments) = call.split_once('(').unwrap();
        let id = arguments.strip_prefix("id: ").map(|rest| rest.split([',', ')']).next().unwrap().parse().unwrap());
        cases.entry(case.to_owned()).or_default().push((function.to_owned(), id));
    }
    cases
}

#[test]
fn the_matrix_that_a_run_writes_plans_the_cases_that_it_ran() {
    for (level, seed) in [("0R", "0"), ("0R", "7"), ("0B", "0"), ("1R", "0"), ("1RI", "0"), ("NR", "0"), ("NRI", "0")] {
        let report = TempDir::new().unwrap();
        let ran = run(level, seed, report.path());
        let options = ["--level", level, "--seed", seed, "--format", "json"];
        let plan = output(cargo_edcyt().arg("plan").arg(report.path().join("matrix.toml")).args(options));
        let plan: Value = serde_json::from_str(&plan).unwrap();
        let cases = plan["cases"].as_array().unwrap();
        assert!(ran.len() >= 5 && cases.iter().map(|case| &case["name"]).eq(ran.keys().map(String::as_str)), "{level}");

        let steps = cases.iter().flat_map(|case| case["steps"].as_array().unwrap());
        let changes: BTreeSet<_> =
            steps.filter(|step| step["op"] != "R").filter_map(|step| step["function"].as_str()).collect();
        for (case, (name, calls)) in cases.iter().zip(&ran) {
            let mut steps = case["steps"].as_array().unwrap().clone();
            steps.dedup_by_key(|step| step["step"].as_u64());
            // A run first lists the rows that were there before it. A person has no need to.
            let first = calls.iter().position(|(function, _)| steps[0]["function"] == **function).unwrap();
            assert!(calls[..first].iter().all(|(function, _)| !changes.contains(function.as_str())), "{name}");
            let functions: Vec<_> = calls[first..].iter().map(|(function, _)| function.as_str()).collect();
            assert_eq!(steps.iter().map(|step| &step["function"]).collect::<Vec<_>>(), functions, "{name} at {level}");
            // SQLite numbers rows from 1, as a plan numbers objects.
            for (step, (_, id)) in steps.iter().zip(&calls[first..]).filter(|(_, (_, id))| id.is_some()) {
                assert_eq!(step["object"].as_u64(), *id, "{name} at {level}: {step}");
            }
        }
    }
}

/// As nextest runs them: a process for each test, with one id for all that one machine runs.
#[test]
fn the_reports_of_partitions_merge_into_that_of_a_whole_run() {
    let (root, binary) = (TempDir::new().unwrap(), std::env::current_exe().unwrap());
    let listed = output(Command::new(&binary).args(["data_cycle::", "--list", "--format", "terse"]));
    for (position, test) in listed.lines().filter_map(|line| line.strip_suffix(": test")).enumerate() {
        let part = format!("parts/edcyt-{}", position % 3);
        let mut command = Command::new(&binary);
        command.args(["--exact", test, "--nocapture"]).env_remove("EDCYT_CASE").env("NEXTEST_RUN_ID", &part);
        output(command.envs([("EDCYT_LEVEL", "0B"), ("EDCYT_SEED", "0")]).env("EDCYT_OUT", root.path().join(part)));
    }
    let report = |arguments: &[&str]| output(cargo_edcyt().current_dir(root.path()).arg("report").args(arguments));
    assert!(report(&["parts/edcyt-0"]).contains(" not run"));
    assert!(report(&["parts", "--out", "merged"]).contains(": All "));

    run("0B", "0", &root.path().join("whole"));
    let [merged, whole] = ["merged", "whole"].map(|folder| {
        let text = std::fs::read_to_string(root.path().join(folder).join("report.json")).unwrap();
        serde_json::from_str::<Value>(&text).unwrap()
    });
    assert_eq!(merged, whole);
}

#[test]
fn the_matrix_that_a_run_writes_agrees_with_the_migrations() {
    let report = TempDir::new().unwrap();
    run("0B", "0", report.path());
    let shop = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/shop");
    let answer =
        output(cargo_edcyt().arg("relations").arg(shop).arg("--matrix").arg(report.path().join("matrix.toml")));
    assert!(answer.ends_with(" in agreement, 0 lacking, 0 contradicted, 0 not compared.\n"), "{answer}");
}
