//! Reads a matrix from either kind of file: edcyt's TOML, or a spreadsheet's CSV.

mod cell;
mod layout;
mod spreadsheet;

use std::path::{Path, PathBuf};

use edcyt_runtime::matrix::{EntityId, Matrix, file};
use edcyt_runtime::settings::Settings;
use edcyt_runtime::text::{self, FileError, quoted};

/// The planner's work grows faster than the number of one entity's operations.
const MOST_OPERATIONS: usize = 500;
/// Each of them is set up in the cases of every other.
const MOST_TARGETS: usize = 500;

pub struct MatrixFile {
    pub matrix: Matrix,
    path: PathBuf,
    pub is_spreadsheet: bool,
}

impl MatrixFile {
    pub fn read(path: &Path) -> Result<Self, FileError> {
        let text = read_text(path)?;
        let is_toml = |line: &str| ["[entity", "[function", "format ="].iter().any(|start| line.starts_with(start));
        let is_spreadsheet = match extension(path).as_str() {
            "toml" => false,
            "csv" | "tsv" => true,
            _ => !text.lines().any(is_toml),
        };
        let matrix = if is_spreadsheet {
            spreadsheet::read(&text).map_err(|error| error.in_file(path))?.to_matrix(path)?
        } else {
            file::read(&text, path)?
        };
        Ok(Self { matrix, path: path.to_owned(), is_spreadsheet })
    }

    /// Those of the `edcyt.toml` beside the file and of the environment, as a test run would take them.
    pub fn settings(&self) -> Result<Settings, FileError> {
        Settings::load(self.path.parent().unwrap_or(Path::new("")))
    }

    /// Refuses an entity that would take too long to plan.
    pub fn refuse_crowded(&self, entity: EntityId) -> Result<(), FileError> {
        let matrix = &self.matrix;
        let refusal = |cause, remedy| Err(FileError::new(cause, remedy).in_file(&self.path));
        let operations = matrix.changes_of(entity).len() + matrix.reads_of(entity).len();
        if operations > MOST_OPERATIONS {
            let name = quoted(&matrix[entity].name);
            let cause = format!("{name} has {operations} operations, and the limit is {MOST_OPERATIONS}");
            return refusal(cause, "split it into several entities");
        }
        match matrix.changes_of(entity).iter().find(|(change, _)| matrix[*change].targets.len() > MOST_TARGETS) {
            Some(&(change, _)) => {
                let name = quoted(matrix.name_of(change));
                let cause = format!("{name} passes the limit of {MOST_TARGETS} objects that one call changes");
                refusal(cause, "leave it out, or split it into several functions")
            }
            None => Ok(()),
        }
    }
}

/// The text of a file that may come from a spreadsheet.
pub fn read_text(path: &Path) -> Result<String, FileError> {
    if ["xlsx", "xls", "xlsm", "ods", "numbers"].contains(&extension(path).as_str()) {
        return Err(FileError::new("a workbook cannot be read", "save the sheet as CSV").in_file(path));
    }
    text::read(path)
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
