//! `cargo edcyt report`: one report from the folders that tests wrote, or from a bare matrix.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::{env, io, process};

use edcyt_runtime::report::Report;
use edcyt_runtime::text::FileError;
use serde::Deserialize;

use crate::matrix_file::MatrixFile;
use crate::names::folded;
use crate::output::Answer;
use crate::{findings, walk};

const DEFAULT_FOLDER: &str = "edcyt-report";

/// Merge the reports of the last test run, or draw a matrix file
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cargo edcyt report --open
  cargo edcyt report partition-1 partition-2 --out merged
  cargo edcyt report matrix.csv --open")]
pub struct Command {
    /// Folders with reports somewhere in them, or one matrix file [default: $EDCYT_OUT, or the workspace's reports]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Where to write [default: `edcyt` in the workspace's target folder; with paths, `edcyt-report`]
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// Show the report in the browser
    #[arg(long)]
    open: bool,
}

impl Command {
    pub fn run(self) -> Result<Answer, FileError> {
        let mut answer = Answer::default();
        let mut roots = self.paths;
        if roots.is_empty() {
            roots.extend(env::var_os("EDCYT_OUT").filter(|out| !out.is_empty()).map(PathBuf::from));
        }
        let (report, default) = match roots.as_slice() {
            [] => {
                let workspace = Workspace::current()?;
                (merge(&workspace.folders(&mut answer)?)?, workspace.reports())
            }
            [file] if file.exists() && !file.is_dir() => (draw(file)?, DEFAULT_FOLDER.into()),
            roots => {
                let folders = roots.iter().map(|root| folders_under(root)).collect::<Result<Vec<_>, _>>()?;
                (merge(&folders.concat())?, DEFAULT_FOLDER.into())
            }
        };
        let out = self.out.unwrap_or(default);
        let unwritten = |error| FileError::new(format!("cannot write the report: {error}"), "choose another `--out`");
        report.write(&out).map_err(unwritten)?;
        let page = out.join("report.html");
        report.summary().into_iter().for_each(|line| answer.line(line));
        answer.line(format_args!("Report: {}", page.display()));
        if let Some(Err(error)) = self.open.then(|| show(&page)) {
            answer
                .warn(format_args!("cannot start a browser: {error}\n  help: open the file yourself, or set BROWSER"));
        }
        Ok(answer)
    }
}

fn draw(path: &Path) -> Result<Report, FileError> {
    let file = MatrixFile::read(path)?;
    let (title, findings) = (path.file_name().unwrap_or_default().to_string_lossy(), findings::of(&file)?);
    Ok(Report::of_matrix(&title, &file.matrix, &findings.errors, &findings.warnings))
}

fn merge(folders: &[PathBuf]) -> Result<Report, FileError> {
    Report::load(folders).map_err(|error| match error.to_string().rsplit_once("; ") {
        Some((cause, remedy)) => FileError::new(cause, remedy),
        None => FileError::new(error.to_string(), "run the tests again"),
    })
}

/// The folders that tests have reported to: each holds `parts/<target>/run.json`.
fn folders_under(root: &Path) -> Result<Vec<PathBuf>, FileError> {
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

/// Honours `BROWSER`, as `cargo doc --open` does.
fn show(page: &Path) -> io::Result<()> {
    let page = std::path::absolute(page)?;
    match env::var_os("BROWSER").filter(|browser| !browser.is_empty()) {
        Some(browser) => process::Command::new(browser).arg(page).spawn().map(drop),
        None => open::that_detached(page),
    }
}

/// What `cargo metadata` says.
#[derive(Deserialize)]
struct Workspace {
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
    fn current() -> Result<Self, FileError> {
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

    fn reports(&self) -> PathBuf {
        self.target_directory.join("edcyt")
    }

    /// Leaves out what remains of test targets that have since been renamed or removed.
    fn folders(&self, answer: &mut Answer) -> Result<Vec<PathBuf>, FileError> {
        let root = self.reports();
        let found = if root.exists() { folders_under(&root)? } else { Vec::new() };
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
