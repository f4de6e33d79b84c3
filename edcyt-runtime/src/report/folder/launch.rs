//! Which build this process is, and which run it belongs to.

use std::path::Path;
use std::sync::LazyLock;
use std::time::{Duration, SystemTime};
use std::{env, process};

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Launch {
    pub binary: String,
    /// Changes whenever the test binary is linked again.
    pub build: String,
    /// The same for all tests of one target that one command runs.
    pub run: String,
    /// The same for all targets that one command runs.
    pub command: String,
    /// No filter is in force, so this process will test every entity.
    pub exhaustive: bool,
}

impl Launch {
    pub fn current() -> Self {
        static CURRENT: LazyLock<Launch> = LazyLock::new(|| {
            let nextest = env::var("NEXTEST_RUN_ID").ok();
            let run = nextest.clone().unwrap_or_else(|| format!("{} {:?}", process::id(), now()));
            let arguments = env::args_os().skip(1).map(|argument| argument.to_string_lossy().into_owned());
            let binary = env::current_exe().unwrap_or_default();
            let names_a_case = env::var("EDCYT_CASE").is_ok_and(|case| !case.trim().is_empty());
            Launch {
                binary: binary.display().to_string(),
                build: build(&binary).unwrap_or_else(|| run.clone()),
                command: nextest.or_else(parent).unwrap_or_else(|| run.clone()),
                exhaustive: !names_a_case && selects_every_test(arguments),
                run,
            }
        });
        CURRENT.clone()
    }

    /// Whether another build has taken the place of its binary.
    pub fn is_superseded(&self) -> bool {
        build(Path::new(&self.binary)).is_some_and(|build| build != self.build)
    }
}

/// The time since 1970.
pub(super) fn now() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

pub(super) fn build(binary: &Path) -> Option<String> {
    let file = binary.metadata().ok()?;
    Some(format!("{} {} {:?}", binary.display(), file.len(), file.modified().ok()?))
}

#[cfg(unix)]
fn parent() -> Option<String> {
    Some(std::os::unix::process::parent_id().to_string())
}

#[cfg(not(unix))]
fn parent() -> Option<String> {
    None
}

/// Whether the test harness, given these arguments, is sure to run every `edcyt_` test.
fn selects_every_test(mut arguments: impl Iterator<Item = String>) -> bool {
    while let Some(argument) = arguments.next() {
        match argument.split_once('=').unwrap_or((&argument, "")) {
            ("--test-threads" | "--color" | "--format", "") => drop(arguments.next()),
            ("--test-threads" | "--color" | "--format", _) => {}
            ("--nocapture" | "--no-capture" | "--show-output" | "--include-ignored" | "--quiet" | "-q", _) => {}
            _ if "edcyt_".contains(&argument) => {}
            _ => return false,
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::selects_every_test;

    #[test]
    fn only_arguments_known_to_be_harmless_count_as_an_unfiltered_run() {
        let selects = |line: &str| selects_every_test(line.split_whitespace().map(str::to_owned));
        for line in ["", "edcyt", "--test-threads 1 -q", "--test-threads=1 --nocapture edcyt_"] {
            assert!(selects(line), "{line}");
        }
        for line in ["edcyt_order", "--skip edcyt", "--exact edcyt_", "--ignored", "--color=never order", "--new"] {
            assert!(!selects(line), "{line}");
        }
    }
}
