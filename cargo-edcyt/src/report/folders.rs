//! Finds the folders that tests have reported to, under a path or in the current workspace.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::{env, process};

use edcyt_runtime::text::FileError;
use serde::Deserialize;

use crate::names::folded;
use crate::output::Answer;
use crate::walk;

/// Each holds `parts/<target>/run.json`.
pub fn under(root: &Path) -> Result<Vec<PathBuf>, FileError> {
    let is_named = |path: &Path, name: &str| path.file_name() == Some(OsStr::new(name));
    let files = walk::files(root, |folder| is_named(folder, ".git") || folder.join(".fingerprint").exists())?;
    let parts = files.iter().filter(|file| is_named(file, "run.json")).filter_map(|file| file.ancestors().nth(2));
    let mut folders: Vec<_> =
        parts.filter(|parts| is_named(parts, "parts")).filter_map(Path::parent).map(Path::to_owned).collect();
    folders.dedup();
    if folders.is_empty() { Err(no_report(root)) } else { Ok(folders) }
}

fn no_report(root: &Path) -> FileError {
    let remedy = "run `cargo test` first; from another machine, copy the whole report folder, with `parts` in it";
    FileError::new("no test has written a report here", remedy).in_file(root)
}

/// What `cargo metadata` says.
#[derive(Deserialize)]
pub struct Workspace {
    target_directory: PathBuf,
    packages: Vec<Package>,
}

#[derive(Deserialize)]
struct Package {
    name: String,
    targets: Vec<Target>,
}

#[derive(Deserialize)]
struct Target {
    name: String,
}

impl Workspace {
    pub fn current() -> Result<Self, FileError> {
        let failed = |cause: String| {
            let remedy = "run it in a Cargo project, or name a report folder or a matrix file";
            FileError::new(format!("cannot find the workspace: {cause}"), remedy)
        };
        let mut cargo = process::Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
        let output = cargo.args(["metadata", "--no-deps", "--format-version", "1", "--color", "never"]).output();
        let output = output.map_err(|error| failed(format!("cannot run cargo: {error}")))?;
        if !output.status.success() {
            return Err(failed(
                String::from_utf8_lossy(&output.stderr).trim().trim_start_matches("error: ").to_owned(),
            ));
        }
        serde_json::from_slice(&output.stdout).map_err(|error| failed(error.to_string()))
    }

    pub fn reports(&self) -> PathBuf {
        self.target_directory.join("edcyt")
    }

    /// Leaves out what remains of test targets that have since been renamed or removed.
    pub fn folders(&self, answer: &mut Answer) -> Result<Vec<PathBuf>, FileError> {
        let root = self.reports();
        let found = if root.exists() { under(&root)? } else { Vec::new() };
        let is_current = |folder: &PathBuf| {
            let names = folder.strip_prefix(&root).unwrap_or(folder).iter().map(|name| folded(&name.to_string_lossy()));
            let [package, target] = &names.collect::<Vec<_>>()[..] else { return true };
            let mut packages = self.packages.iter().filter(|known| folded(&known.name) == *package);
            packages.any(|package| package.targets.iter().any(|known| folded(&known.name) == *target))
        };
        let (current, stale): (Vec<_>, Vec<_>) = found.into_iter().partition(is_current);
        for folder in stale {
            answer.warn(format_args!("{} is left out: this workspace has no such test target", folder.display()));
        }
        if current.is_empty() { Err(no_report(&root)) } else { Ok(current) }
    }
}
