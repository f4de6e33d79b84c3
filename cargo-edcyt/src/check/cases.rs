//! Reads a designer's test cases, by names alone: from a list, a table, or the JSON of `plan`.

use std::collections::BTreeMap;
use std::path::Path;

use edcyt_runtime::matrix::Matrix;
use edcyt_runtime::text::{FileError, nearest, quoted};
use serde::Deserialize;

use super::list;
use crate::matrix_file;
use crate::names::folded;
use crate::table::{self, Row};

const JSON_FORMAT: u32 = 1;

#[derive(Debug, Default, Deserialize)]
pub struct Case {
    #[serde(default)]
    pub name: String,
    pub steps: Vec<Step>,
}

/// Only the function must be stated.
#[derive(Debug, Default, Deserialize)]
pub struct Step {
    pub function: String,
    pub op: Option<String>,
    pub entity: Option<String>,
    pub object: Option<usize>,
    pub role: Option<String>,
    #[serde(default)]
    pub set: BTreeMap<String, Option<serde_json::Value>>,
    /// JSON keeps none.
    #[serde(skip)]
    pub line: Option<usize>,
}

pub fn read(path: &Path, matrix: &Matrix) -> Result<Vec<Case>, FileError> {
    let text = matrix_file::read_text(path)?;
    let parsed = if text.trim_start().starts_with('{') { json(&text) } else { table_or_list(&text, matrix) };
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

fn json(text: &str) -> Result<Vec<Case>, FileError> {
    #[derive(Deserialize)]
    struct Stamp {
        format: Option<u32>,
    }
    #[derive(Deserialize)]
    struct Document {
        cases: Vec<Case>,
    }
    let invalid = |error: serde_json::Error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
        FileError::new(format!("invalid JSON: {cause}"), "follow `cargo edcyt plan --format json`")
            .at_line(error.line())
    };
    match serde_json::from_str(text).map_err(invalid)? {
        Stamp { format: Some(newer) } if newer > JSON_FORMAT => Err(FileError::new(
            format!("this file has format {newer}, and this release reads format {JSON_FORMAT}"),
            "upgrade cargo-edcyt",
        )),
        _ => serde_json::from_str(text).map(|document: Document| document.cases).map_err(invalid),
    }
}

fn table_or_list(text: &str, matrix: &Matrix) -> Result<Vec<Case>, FileError> {
    let header = |rows: &[Row]| rows.iter().position(|row| column(row, &["function"]).is_some());
    let rows = table::read(text, |rows| header(rows).map_or(0, |at| rows[at].cells.len()))?;
    match header(&rows) {
        Some(at) => cases_of_table(&rows[at], &rows[at + 1..]),
        None => Ok(list::cases(text, matrix)),
    }
}

fn column(header: &Row, names: &[&str]) -> Option<usize> {
    header.cells.iter().position(|cell| names.contains(&folded(cell).as_str()))
}

fn cases_of_table(header: &Row, rows: &[Row]) -> Result<Vec<Case>, FileError> {
    let names: [&[&str]; 7] =
        [&["case", "testcase"], &["function"], &["op", "operation"], &["entity"], &["object"], &["role"], &["set"]];
    let columns = names.map(|names| column(header, names));
    // Other columns are the designer's own, but a misspelt one of ours would quietly change the verdict.
    let absent =
        names.iter().zip(columns).filter(|(_, column)| column.is_none()).map(|(names, _)| names[names.len() - 1]);
    let absent: Vec<_> = absent.filter(|name| name.len() > 4).collect();
    for heading in &header.cells {
        if let Some(near) = nearest(heading, absent.iter().copied()) {
            return Err(FileError::unknown("column", heading, [near]).at_line(header.line));
        }
    }
    let mut cases: Vec<Case> = Vec::new();
    for row in rows.iter().filter(|row| row.cells != header.cells && !row.cell(0).starts_with('#')) {
        let [case, function, op, entity, object, role, set] =
            columns.map(|column| column.map(|column| row.cell(column).to_owned()).filter(|cell| !cell.is_empty()));
        // A spreadsheet's merged cell names the case in its first row only.
        if cases.last().is_none_or(|last| case.as_ref().is_some_and(|name| *name != last.name)) {
            cases.push(Case { name: case.unwrap_or_default(), steps: Vec::new() });
        }
        let Some(function) = function else {
            if op.is_some() || entity.is_some() {
                return Err(FileError::new("this step names no function", "name it").at_line(row.line));
            }
            continue;
        };
        let number = |text: String| {
            let refused =
                FileError::new(format!("{} is not an object's number", quoted(&text)), "write 1, 2 and so on");
            text.trim_end_matches(".0").parse().map_err(|_| refused.at_line(row.line))
        };
        let (object, set) = (object.map(number).transpose()?, entries(&set.unwrap_or_default()));
        if let Some(case) = cases.last_mut() {
            case.steps.push(Step { function, op, entity, object, role, set, line: Some(row.line) });
        }
    }
    Ok(cases)
}

/// `status = "open", note`. A comma within quotation marks or brackets separates nothing.
fn entries(list: &str) -> BTreeMap<String, Option<serde_json::Value>> {
    let (mut quoting, mut escaping, mut depth) = (false, false, 0);
    let separates = |letter| {
        match letter {
            _ if std::mem::take(&mut escaping) => {}
            '\\' => escaping = quoting,
            '"' => quoting = !quoting,
            '(' | '[' | '{' if !quoting => depth += 1,
            ')' | ']' | '}' if !quoting => depth -= 1,
            _ => {}
        }
        matches!(letter, ',' | ';') && !quoting && depth <= 0
    };
    let entry = |entry: &str| match entry.split_once('=') {
        Some((name, value)) => (name.trim().to_owned(), Some(value.trim().into())),
        None => (entry.trim().to_owned(), None),
    };
    list.split(separates).filter(|entry| !entry.trim().is_empty()).map(entry).collect()
}
