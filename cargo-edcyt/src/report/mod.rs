//! `cargo edcyt report`: one report from the folders that tests wrote, or from a bare matrix.

mod folders;

use std::path::{Path, PathBuf};
use std::{env, io, process};

use edcyt_runtime::report::Report;
use edcyt_runtime::text::FileError;

use self::folders::Workspace;
use crate::findings;
use crate::matrix_file::MatrixFile;
use crate::output::Answer;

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
                (Report::load(&workspace.folders(&mut answer)?)?, workspace.reports())
            }
            [file] if file.exists() && !file.is_dir() => (draw(file)?, DEFAULT_FOLDER.into()),
            roots => {
                let found = roots.iter().map(|root| folders::under(root)).collect::<Result<Vec<_>, _>>()?;
                (Report::load(&found.concat())?, DEFAULT_FOLDER.into())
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

/// Honours `BROWSER`, as `cargo doc --open` does.
fn show(page: &Path) -> io::Result<()> {
    let page = std::path::absolute(page)?;
    match env::var_os("BROWSER").filter(|browser| !browser.is_empty()) {
        Some(browser) => process::Command::new(browser).arg(page).spawn().map(drop),
        None => open::that_detached(page),
    }
}
