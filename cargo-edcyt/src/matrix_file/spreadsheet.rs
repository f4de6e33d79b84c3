//! From a spreadsheet's text to named cells. Names and values match whatever their letter case.

use std::collections::{HashMap, HashSet};

use edcyt_runtime::matrix::file::{Heading, NamedCell, Sheet};
use edcyt_runtime::text::{FileError, quoted};
use edcyt_runtime::value::Value;

use super::cell::{self, Clause, Item, Operation};
use super::layout::{self, Layout};
use crate::names::{constant, folded};
use crate::table::{self, Row};

/// Operations, names and values, over all cells.
const MOST_ENTRIES: usize = 250_000;

/// An entity, as its column shows it.
struct Column {
    index: usize,
    name: String,
    /// The attributes in its heading. Where there are any, a cell may name no other.
    declared: Vec<String>,
    /// The first spelling of each attribute and value.
    attributes: HashMap<String, String>,
    values: HashMap<String, String>,
}

pub fn read(text: &str) -> Result<Sheet, FileError> {
    let rows = table::read(text, layout::score).whole()?;
    let Layout { header, body, name_column, columns } = layout::find(&rows)?;
    let column = |&index: &usize| Column::new(index, header.cell(index)).map_err(|error| error.at_line(header.line));
    let mut columns: Vec<_> = columns.iter().map(column).collect::<Result<_, _>>()?;
    let named = columns.iter().filter(|column| !column.name.is_empty());
    let entities: Vec<_> = named.map(|column| Heading { name: column.name.clone(), line: header.line }).collect();
    let (mut cells, mut entries) = (Vec::new(), 0);
    for row in body {
        for column in columns.iter_mut().take_while(|column| column.index < row.cells.len()) {
            let read = column.read(row, name_column, &entities, &mut entries).map_err(
                |FileError { cause, remedy, .. }| {
                    FileError::new(format!("{cause}, in {}", column.describe()), remedy).at_line(row.line)
                },
            );
            cells.extend(read?);
        }
    }
    if cells.is_empty() {
        return Err(FileError::new("no cell holds an operation", "fill in C, R, U or D").at_line(header.line));
    }
    let attributes = columns.into_iter().map(|column| (column.name.clone(), column.into_attributes())).collect();
    Ok(Sheet { entities, attributes, cells })
}

impl Column {
    fn new(index: usize, heading: &str) -> Result<Self, FileError> {
        let (name, list) = heading.strip_suffix(')').and_then(|rest| rest.split_once('(')).unwrap_or((heading, ""));
        let declared: Vec<_> = cell::items(list)?.into_iter().map(|item| item.name).collect();
        let attributes = declared.iter().map(|name| (folded(name), name.clone())).collect();
        Ok(Self { index, name: name.trim().to_owned(), declared, attributes, values: HashMap::new() })
    }

    /// Undeclared attributes are sorted, so that the order of the rows makes no difference to the matrix.
    fn into_attributes(self) -> Vec<String> {
        let mut mentioned: Vec<_> = self.attributes.into_values().collect();
        mentioned.sort();
        if self.declared.is_empty() { mentioned } else { self.declared }
    }

    fn describe(&self) -> String {
        if self.name.is_empty() {
            format!("column {}", self.index + 1)
        } else {
            format!("the column {}", quoted(&self.name))
        }
    }

    /// This column's cell in a row, unless it is empty. Adds what it holds to the count of `entries`.
    fn read(
        &mut self,
        row: &Row,
        name_column: usize,
        entities: &[Heading],
        entries: &mut usize,
    ) -> Result<Option<NamedCell>, FileError> {
        let (function, text) = (row.cell(name_column), row.cell(self.index));
        let clauses = cell::parse(text)?;
        if clauses.is_empty() {
            return Ok(None);
        }
        let items = clauses.iter().flat_map(|clause| &clause.items);
        *entries += clauses.len() + items.map(|item| 1 + item.values.len()).sum::<usize>();
        if *entries > MOST_ENTRIES {
            let cause = format!("the limit of {MOST_ENTRIES} operations, names and values is passed here");
            return Err(FileError::new(cause, "split the sheet into smaller ones"));
        }
        if function.is_empty() || self.name.is_empty() {
            let (lacks, remedy) = match function {
                "" => ("function", "name the function at the start of the row"),
                _ => ("entity", "name the entity at the top of the column"),
            };
            return Err(FileError::new(format!("{} belongs to no {lacks}", quoted(text)), remedy));
        }
        let (function, entity) = (function.to_owned(), self.name.clone());
        let mut cell = NamedCell { function, entity, line: row.line, ..NamedCell::default() };
        clauses.iter().try_for_each(|clause| self.add(&mut cell, clause, entities))?;
        Ok(Some(cell))
    }

    fn add(&mut self, cell: &mut NamedCell, clause: &Clause, entities: &[Heading]) -> Result<(), FileError> {
        let (mut names, mut valued) = (Vec::new(), Vec::new());
        for Item { name, values } in &clause.items {
            let name =
                if clause.operation == Operation::Influenced { entity(name, entities) } else { self.attribute(name)? };
            let values: Vec<_> = values.iter().map(|value| self.value(&name, value)).collect();
            valued.extend((!values.is_empty()).then(|| (name.clone(), values)));
            names.push(name);
        }
        match clause.operation {
            Operation::Create | Operation::Update => {
                let is_create = clause.operation == Operation::Create;
                // `C(status = open)` states a starting value. It does not say that nothing else is entered.
                if is_create && valued.len() == names.len() {
                    names.clear();
                }
                merge(if is_create { &mut cell.create } else { &mut cell.update }, names);
                cell.sets.extend(valued.into_iter().filter_map(|(name, mut values)| Some((name, values.pop()?))));
            }
            Operation::Read | Operation::Best => {
                merge(&mut cell.read, names);
                cell.best |= clause.operation == Operation::Best;
            }
            Operation::Delete => cell.delete = true,
            Operation::Influenced => merge(&mut cell.influenced_by, names),
            Operation::When => cell.when.extend(valued),
            Operation::Assume => cell.assume.extend(valued),
        }
        Ok(())
    }

    fn attribute(&mut self, name: &str) -> Result<String, FileError> {
        if !self.declared.is_empty() && !self.attributes.contains_key(&folded(name)) {
            return Err(FileError::unknown("attribute", name, self.declared.iter().map(String::as_str)));
        }
        Ok(self.attributes.entry(folded(name)).or_insert_with(|| name.to_owned()).clone())
    }

    fn value(&mut self, attribute: &str, text: &str) -> Value {
        constant(self.values.entry(format!("{attribute}={}", text.to_lowercase())).or_insert_with(|| text.to_owned()))
    }
}

/// An unknown entity is left for the matrix to refuse.
fn entity(name: &str, entities: &[Heading]) -> String {
    let exact = entities.iter().find(|entity| entity.name == name);
    let found = exact.or_else(|| entities.iter().find(|entity| folded(&entity.name) == folded(name)));
    found.map_or(name, |entity| &entity.name).to_owned()
}

fn merge(list: &mut Option<Vec<String>>, names: Vec<String>) {
    let list = list.get_or_insert_default();
    let mut known: HashSet<_> = list.iter().cloned().collect();
    list.extend(names.into_iter().filter(|name| known.insert(name.clone())));
}
