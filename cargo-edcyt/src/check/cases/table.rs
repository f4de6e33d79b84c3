//! Test cases as a table with a `function` column, one step to a row.

use std::collections::BTreeMap;

use edcyt_runtime::text::{FileError, nearest, quoted};

use super::written::{Case, Step};
use crate::names::folded;
use crate::table::Row;

/// The position of the row that heads the table, if there is one.
pub fn header(rows: &[Row]) -> Option<usize> {
    rows.iter().position(|row| column(row, &["function"]).is_some())
}

fn column(header: &Row, names: &[&str]) -> Option<usize> {
    header.cells.iter().position(|cell| names.contains(&folded(cell).as_str()))
}

pub fn cases(header: &Row, rows: &[Row]) -> Result<Vec<Case>, FileError> {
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
