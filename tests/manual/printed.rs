//! For the examples that fail on purpose: compares the failure on a page with the one that their tests print.

use std::env;
use std::process::Command;

/// Runs this binary's ignored tests. Each failure on the page must be in their output, line after line.
pub fn assert_shown(page: &str) {
    let mut tests = Command::new(env::current_exe().unwrap());
    for (name, _) in env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("EDCYT_")) {
        tests.env_remove(name);
    }
    let output = tests.arg("--ignored").env_remove("RUST_TEST_NOCAPTURE").output().unwrap();
    // A reader's copy of the tests is not ignored.
    let printed = String::from_utf8_lossy(&output.stdout).replace(" -- --include-ignored", "").replace('\\', "/");
    assert!(!output.status.success(), "the bug was not found:\n{printed}");

    let page = page.replace('\r', "");
    let blocks = page.split("```").skip(1).step_by(2).filter_map(|block| block.strip_prefix("text\n"));
    let failures: Vec<_> = blocks.filter(|block| block.starts_with("error: After")).collect();
    assert!(!failures.is_empty(), "the page shows no failure");
    for failure in failures {
        assert!(printed.contains(failure), "the page shows:\n\n{failure}\nbut the tests print:\n{printed}");
    }
}
