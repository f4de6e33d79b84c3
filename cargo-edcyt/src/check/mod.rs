//! `cargo edcyt check`: the static checks of a matrix, and the review of someone's own test cases.

mod calls;
mod cases;
mod operations;
mod verdict;

use std::path::PathBuf;

use edcyt_runtime::text::FileError;

use self::operations::Index;
use crate::findings;
use crate::matrix_file::MatrixFile;
use crate::output::{Answer, counted};

/// Find what a matrix lacks, or judge your own test cases against it
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cargo edcyt check matrix.csv
  cargo edcyt check matrix.csv --cases cases.txt")]
pub struct Command {
    /// A matrix: edcyt's TOML, or a spreadsheet saved as CSV
    file: PathBuf,
    /// Test cases: a list of functions, a table with a `function` column, or the CSV or JSON of `plan`
    #[arg(long, value_name = "FILE")]
    cases: Option<PathBuf>,
}

impl Command {
    pub fn run(self) -> Result<Answer, FileError> {
        let file = MatrixFile::read(&self.file)?;
        let (matrix, findings) = (&file.matrix, findings::of(&file)?);
        let mut answer = Answer::default();
        answer.found_fault = !findings.errors.is_empty();
        for (severity, problems) in [("error", &findings.errors), ("warning", &findings.warnings)] {
            for problem in problems {
                let shown = format!("{severity}[{}]: {problem}\n", problem.check.name());
                shown.split('\n').for_each(|line| answer.line(line));
            }
        }
        let entities = matrix.entities().len();
        answer.line(format_args!(
            "{} on {entities} {}: {}, {}.",
            counted(matrix.functions().len(), "function"),
            if entities == 1 { "entity" } else { "entities" },
            counted(findings.errors.len(), "error"),
            counted(findings.warnings.len(), "warning"),
        ));
        if let Some(path) = &self.cases {
            let (written, mut index) = (cases::read(path, matrix)?, Index::new(matrix));
            let cases = written.into_iter().map(|case| calls::resolve(&mut index, case));
            let cases = cases.collect::<Result<Vec<_>, _>>().map_err(|error| error.in_file(path))?;
            answer.line("");
            verdict::write(&mut answer, matrix, path, &cases);
        }
        Ok(answer)
    }
}
