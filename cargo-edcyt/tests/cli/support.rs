//! Runs the real command in a scratch folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

pub struct Scratch(TempDir);

#[derive(Debug, PartialEq)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Scratch {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let scratch = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| scratch.write(name, text));
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    /// `cargo-edcyt` with these arguments, which spaces separate.
    pub fn command(&self, arguments: &str) -> Command {
        command_in(self.0.path(), arguments)
    }

    pub fn run(&self, arguments: &str) -> Ran {
        run(&mut self.command(arguments))
    }
}

pub fn command_in(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cargo-edcyt"));
    command.current_dir(folder).args(arguments.split_whitespace());
    // The settings of whoever runs these tests must not reach the command.
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("EDCYT_")) {
        command.env_remove(name);
    }
    command
}

pub fn run(command: &mut Command) -> Ran {
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ran { status: output.status.code().unwrap(), out, err }
}

impl Ran {
    /// The output of a run that had nothing to remark.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!((self.status, self.err.as_str()), (0, ""), "{}", self.out);
        self.out
    }

    /// The output of a run that found a fault.
    #[track_caller]
    pub fn findings(self) -> String {
        assert_eq!(self.status, 1, "{}{}", self.out, self.err);
        self.out
    }

    /// The message of a run that could not do its work.
    #[track_caller]
    pub fn refusal(self) -> String {
        assert_eq!((self.status, self.out.as_str()), (2, ""), "{}", self.err);
        self.err
    }
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is missing from:\n{text}");
    }
}

/// A spreadsheet with a lifecycle and influences.
pub const ORDERS: &str = include_str!("../data/orders.csv");
/// A matrix file with references, a singleton, and calls that change several objects.
pub const LIBRARY: &str = include_str!("../data/library.toml");

pub fn samples() -> Scratch {
    Scratch::with(&[("orders.csv", ORDERS), ("library.toml", LIBRARY)])
}
