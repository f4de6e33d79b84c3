//! Reads a designer's test cases, by names alone: from a list, a table, or the JSON of `plan`.

mod json;
mod list;
mod table;
mod written;

use std::path::Path;

use edcyt_runtime::matrix::Matrix;
use edcyt_runtime::text::FileError;

pub use self::written::{Case, Step};
use crate::matrix_file;
use crate::table::Row;

pub fn read(path: &Path, matrix: &Matrix) -> Result<Vec<Case>, FileError> {
    let text = matrix_file::read_text(path)?;
    let parsed = if text.trim_start().starts_with('{') { json::cases(&text) } else { table_or_list(&text, matrix) };
    let mut cases = parsed.map_err(|error| error.in_file(path))?;
    cases.retain(|case| !case.steps.is_empty());
    for (number, case) in (1..).zip(&mut cases).filter(|(_, case)| case.name.is_empty()) {
        case.name = format!("case {number}");
    }
    if cases.is_empty() {
        return Err(FileError::new("there is no step in this file", "write one function to a line").in_file(path));
    }
    Ok(cases)
}

fn table_or_list(text: &str, matrix: &Matrix) -> Result<Vec<Case>, FileError> {
    let width = |rows: &[Row]| table::header(rows).map_or(0, |at| rows[at].cells.len());
    let reading = crate::table::read(text, width);
    // What would be a mistake in a table is none in a list.
    let Some(header) = table::header(&reading.rows) else {
        drop(reading);
        return list::cases(text, matrix);
    };
    let rows = reading.whole()?;
    table::cases(&rows[header], &rows[header + 1..])
}
