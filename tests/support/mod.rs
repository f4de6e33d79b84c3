//! Runs this binary's generated tests in a child process, as `cargo test` would in a package of their own.
//!
//! They are marked `#[ignore]`, since most are meant to fail, and a failure's output is what is under test.

#![allow(dead_code, reason = "each test binary uses a part")]

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use serde_json::Value;
use tempfile::TempDir;

/// A package folder, which starts empty.
pub struct Package(TempDir);

pub struct Run {
    pub passed: bool,
    pub output: String,
    report: PathBuf,
}

impl Package {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, file: &str) -> PathBuf {
        self.0.path().join(file)
    }

    pub fn read(&self, file: &str) -> String {
        fs::read_to_string(self.path(file)).unwrap()
    }

    pub fn write(&self, file: &str, text: &str) {
        fs::create_dir_all(self.path(file).parent().unwrap()).unwrap();
        fs::write(self.path(file), text).unwrap();
    }

    /// Runs the tests that `filter` matches. `variables` are written as in a shell: `A=1 B=2`.
    pub fn test(&self, filter: &str, variables: &str) -> Run {
        let (mut command, report) = (Command::new(env::current_exe().unwrap()), self.path("report"));
        let steers =
            |name: &String| name.starts_with("EDCYT_") || name.starts_with("RUST_") || name.starts_with("NEXTEST");
        for name in env::vars_os().filter_map(|(name, _)| name.into_string().ok()).filter(steers) {
            command.env_remove(name);
        }
        command.args([filter, "--ignored"]).current_dir(self.0.path()).env("EDCYT_OUT", &report);
        command.env("CARGO_PKG_NAME", env!("CARGO_PKG_NAME")).env("CARGO_MANIFEST_DIR", self.0.path());
        command.envs(variables.split_whitespace().map(|variable| variable.split_once('=').unwrap()));
        let done = command.output().unwrap();
        let output = String::from_utf8([done.stdout, done.stderr].concat()).unwrap();
        Run { passed: done.status.success(), output, report }
    }
}

impl Run {
    #[track_caller]
    pub fn passes(self) -> Self {
        assert!(self.passed && !self.output.contains("ok. 0 passed"), "{}", self.output);
        self
    }

    #[track_caller]
    pub fn fails(self) -> Self {
        assert!(!self.passed, "{}", self.output);
        self
    }

    /// The output has these, in this order.
    #[track_caller]
    pub fn says(self, parts: &[&str]) -> Self {
        let mut rest = self.output.as_str();
        for part in parts {
            let Some((_, after)) = rest.split_once(part) else {
                panic!("expected {part:?}, in order, in:\n{}", self.output)
            };
            rest = after;
        }
        self
    }

    #[track_caller]
    pub fn times(self, count: usize, part: &str) -> Self {
        assert_eq!(self.output.matches(part).count(), count, "{part:?} in:\n{}", self.output);
        self
    }

    pub fn report(&self) -> Value {
        serde_json::from_str(&fs::read_to_string(self.report.join("report.json")).unwrap()).unwrap()
    }

    /// The names of the cases in `report.json` that have this outcome.
    pub fn cases(&self, outcome: &str) -> Vec<String> {
        let report = self.report();
        let cases = report["cases"].as_array().unwrap().iter().filter(|case| case["outcome"] == outcome);
        cases.map(|case| case["name"].as_str().unwrap().to_owned()).collect()
    }
}

/// Every file in a folder, at any depth, with its text.
pub fn files(folder: &Path) -> Vec<(PathBuf, String)> {
    let read = |path: PathBuf| match path.is_dir() {
        true => files(&path),
        false => vec![(path.clone(), fs::read_to_string(path).unwrap())],
    };
    fs::read_dir(folder).unwrap().flat_map(|entry| read(entry.unwrap().path())).collect()
}

/// `file:line` of the first line that has this text.
pub fn place(file: &str, text: &str) -> String {
    let source = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(file)).unwrap();
    format!("{file}:{}", source.lines().position(|line| line.contains(text)).unwrap() + 1)
}
