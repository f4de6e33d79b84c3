//! The report of real runs of the shop, on disk and in a browser.

// The runs are child processes of this binary, so it holds the generated tests too.
#[path = "../data_cycle.rs"]
mod data_cycle;

#[cfg(unix)]
mod browser;
#[cfg(unix)]
mod chromium;
mod runs;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// An empty folder for one test.
fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("report").join(name);
    if folder.exists() {
        fs::remove_dir_all(&folder).unwrap();
    }
    fs::create_dir_all(&folder).unwrap();
    folder
}

/// Runs the generated tests that match `filter`, whatever settings this process has.
fn tests_of(binary: &Path, filter: &str, out: &Path) -> Command {
    let mut command = Command::new(binary);
    let is_setting = |name: &str| ["EDCYT_", "NEXTEST", "BUG"].iter().any(|prefix| name.starts_with(prefix));
    for (name, _) in env::vars_os().filter(|(name, _)| is_setting(&name.to_string_lossy())) {
        command.env_remove(name);
    }
    command.arg(filter).env("EDCYT_OUT", out).env("EDCYT_LEVEL", "NRI");
    command
}

fn tests(filter: &str, out: &Path) -> Command {
    tests_of(&env::current_exe().unwrap(), filter, out)
}

/// Whether the tests pass.
fn passes(command: &mut Command) -> bool {
    command.output().unwrap().status.success()
}
