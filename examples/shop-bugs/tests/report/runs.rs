//! The report folder after filtered, parallel and killed runs.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Stdio;
use std::{env, fs};

use serde_json::Value;

use crate::{passes, scratch, tests, tests_of};

const ENTITIES: [&str; 5] = ["Category", "Customer", "Order", "OrderLine", "Product"];

fn report(out: &Path) -> Value {
    serde_json::from_slice(&fs::read(out.join("report.json")).unwrap()).unwrap()
}

/// The entities with this outcome.
fn with(outcome: &str, out: &Path) -> Vec<String> {
    let report = report(out);
    let entities = report["targets"][0]["entities"].as_array().unwrap().iter();
    entities.filter(|one| one["outcome"] == outcome).map(|one| one["name"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_filtered_run_keeps_only_results_of_the_same_build_level_and_seed() {
    let folder = scratch("filtered");
    let out = folder.join("out");
    assert!(passes(&mut tests("edcyt_customer", &out)));
    assert!(passes(&mut tests("edcyt_category", &out)));
    assert_eq!(with("passed", &out), ["Category", "Customer"]);

    assert!(passes(tests("edcyt_customer", &out).env("EDCYT_SEED", "12345")));
    assert_eq!(with("passed", &out), ["Customer"]);

    // A link is a binary at another path, and unlike a copy it is never open for writing while another test forks.
    let other_build = folder.join("other-build.exe");
    fs::hard_link(env::current_exe().unwrap(), &other_build).unwrap();
    assert!(passes(&mut tests_of(&other_build, "edcyt_product", &out)));
    assert_eq!(with("passed", &out), ["Product"]);
}

#[test]
fn a_process_for_each_test_makes_one_report() {
    let out = scratch("processes");
    let names = ["category", "customer", "order", "order_line", "product", "matrix"];
    let children = names.map(|name| {
        let mut test = tests(&format!("data_cycle::edcyt_{name}"), &out);
        test.arg("--exact").env("NEXTEST_RUN_ID", "one run").stdout(Stdio::null()).spawn().unwrap()
    });
    assert_eq!(children.map(|mut child| child.wait().unwrap().success()), [true; 6]);
    assert_eq!(with("passed", &out), ENTITIES);
    assert!(!fs::read_to_string(out.join("report.md")).unwrap().contains("earlier run"));
}

#[test]
fn a_killed_run_leaves_a_whole_report_that_does_not_pass() {
    let out = scratch("killed");
    assert!(passes(&mut tests("edcyt_", &out)));
    assert_eq!(with("passed", &out), ENTITIES);

    // The log of calls fills the pipe, so the first test cannot finish before it is killed.
    let mut run = tests("edcyt_", &out);
    run.args(["--nocapture", "--test-threads=1"]).env("EDCYT_LOG", "1");
    run.env("EDCYT_LEVEL", "FULL").env("EDCYT_WALKS", "50");
    let (log, writer) = std::io::pipe().unwrap();
    let mut child = run.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
    drop(run);
    let mut lines = BufReader::new(log).lines();
    let has_called = lines.any(|line| line.unwrap().contains("Shop::"));
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(has_called);

    assert_eq!(with("unfinished", &out), ["Category"]);
    assert!(report(&out)["cases"].as_array().unwrap().iter().all(|case| case["outcome"] == "not_run"));
    assert!(fs::read_to_string(out.join("report.html")).unwrap().ends_with("</html>"));

    assert!(passes(tests("edcyt_customer", &out).env("EDCYT_LEVEL", "FULL")));
    assert_eq!(with("stopped", &out), ["Category"]);
}

#[test]
fn a_report_that_cannot_be_written_is_a_warning_and_changes_no_verdict() {
    let out = scratch("unwritable").join("a-file");
    fs::write(&out, "").unwrap();
    let run = tests("edcyt_customer", &out).output().unwrap();
    let printed = String::from_utf8_lossy(&[run.stdout, run.stderr].concat()).into_owned();
    assert!(run.status.success() && printed.contains("warning") && printed.contains("a-file"), "{printed}");
    assert!(!passes(tests("edcyt_customer", &out).env("BUG", "email_not_saved")));
}
