//! Finds the matrix in a sheet that may also hold a title, row numbers, notes and a legend.

use edcyt_runtime::text::FileError;

use super::cell;
use crate::table::Row;

/// Headings of columns that are for people, unless they hold operations: `Comment` may well be an entity.
const REMARKS: [&str; 7] = ["description", "note", "notes", "comment", "comments", "remark", "remarks"];

pub struct Layout<'r> {
    pub header: &'r Row,
    /// The rows of the functions.
    pub body: Vec<&'r Row>,
    pub name_column: usize,
    /// The columns of the entities. One that lacks a heading is among them if it holds anything.
    pub columns: Vec<usize>,
}

/// How many of the first cells hold operations. The right delimiter gives the most.
pub fn score(rows: &[Row]) -> usize {
    rows.iter()
        .flat_map(|row| &row.cells)
        .filter(|cell| is_text(cell))
        .take(1000)
        .filter(|cell| holds_operation(cell))
        .count()
}

pub fn find(rows: &[Row]) -> Result<Layout<'_>, FileError> {
    let corner = corner(rows);
    let position = corner.map_or_else(|| header(rows), |(row, _)| Ok(row))?;
    let (header, below) = (&rows[position], &rows[position + 1..]);
    let is_kept = |row: &&Row| row.cells != header.cells && !row.cell(0).starts_with('#') && !is_legend(row);
    let body: Vec<_> = below.iter().filter(is_kept).filter(|row| !is_caption(row)).collect();
    let first_text = body.iter().filter_map(|row| row.cells.iter().position(|cell| is_text(cell))).min();
    let name_column = corner.map(|(_, column)| column).or(first_text).unwrap_or(0);
    let mut filled = vec![false; body.iter().map(|row| row.cells.len()).max().unwrap_or(0).max(header.cells.len())];
    for (column, cell) in body.iter().flat_map(|row| row.cells.iter().enumerate()) {
        filled[column] |= !cell.is_empty();
    }
    let is_entity = |column: &usize| match header.cell(*column).to_lowercase() {
        heading if heading.starts_with('#') || *column == name_column => false,
        heading if *column < name_column || REMARKS.contains(&heading.as_str()) => {
            body.iter().any(|row| holds_operation(row.cell(*column)))
        }
        heading => !heading.is_empty() || filled[*column],
    };
    let columns = (0..filled.len()).filter(is_entity).collect();
    Ok(Layout { header, body, name_column, columns })
}

/// Without a corner, the header is the widest row above the first row of operations.
fn header(rows: &[Row]) -> Result<usize, FileError> {
    let remedy = "put the entities across one row and the functions down the first column, with C, R, U or D between";
    let no_matrix = || FileError::new("there is no matrix in this file", remedy);
    let first_wide = rows.iter().position(|row| row.cells.len() > 1).ok_or_else(no_matrix)?;
    let has_operations = |row: &Row| {
        let valid = entries(row).filter(|cell| holds_operation(cell)).count();
        valid > 0 && 2 * valid >= entries(row).count()
    };
    let first_function = rows.iter().position(has_operations).unwrap_or(rows.len());
    if first_function == first_wide && entries(&rows[first_wide]).all(|cell| holds_operation(cell)) {
        return Err(FileError::new("no row above this one names the entities", remedy).at_line(rows[first_wide].line));
    }
    let candidates = rows.iter().enumerate().take(first_function.max(first_wide + 1)).rev();
    candidates.max_by_key(|(_, row)| row.cells.len()).map(|(position, _)| position).ok_or_else(no_matrix)
}

/// The row and the column of a heading that says "Function", with names below it and no operations.
fn corner(rows: &[Row]) -> Option<(usize, usize)> {
    let says_function = |cell: &String| {
        let first_word = cell.split(['/', '\\']).next().unwrap_or_default().trim();
        ["function", "functions", "function name"].contains(&first_word.to_lowercase().as_str())
    };
    let mut wide = rows.iter().enumerate().filter(|(_, row)| row.cells.len() > 1);
    let (row, column) = wide.find_map(|(at, row)| Some((at, row.cells.iter().position(says_function)?)))?;
    let below = || rows[row + 1..].iter().map(|row| row.cell(column)).filter(|cell| is_text(cell));
    (column == 0 || !below().all(holds_operation)).then_some((row, column))
}

/// A row with one cell that is no operation: the title of a section, a footnote, or a function that touches nothing.
fn is_caption(row: &Row) -> bool {
    let mut filled = row.cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty());
    matches!((filled.next(), filled.next()), (Some((column, cell)), None) if column == 0 || !holds_operation(cell))
}

/// A row such as `C, Create`.
fn is_legend(row: &Row) -> bool {
    let filled: Vec<_> = row.cells.iter().filter(|cell| !cell.is_empty()).collect();
    matches!(filled[..], [letter, word] if letter.len() == 1 && word.len() > 3 && holds_operation(letter)
        && word.starts_with(letter.as_str()) && word.chars().all(|one| one.is_alphabetic() || one == ' '))
}

/// The filled cells after a row's name.
fn entries(row: &Row) -> impl Iterator<Item = &String> {
    row.cells.iter().skip_while(|cell| !is_text(cell)).skip(1).filter(|cell| is_text(cell))
}

/// Neither a row number nor a dash.
fn is_text(cell: &str) -> bool {
    cell.contains(char::is_alphabetic)
}

fn holds_operation(cell: &str) -> bool {
    cell::parse(cell).is_ok_and(|clauses| !clauses.is_empty())
}
