//! From a document to a matrix.

mod change;
mod entity;
mod function;
mod limits;
mod read;
mod schema;
mod table;

use std::collections::HashSet;
use std::path::Path;

use self::limits::{MOST_ENTITIES, MOST_FUNCTIONS, limit, limit_name, too_many};
use crate::light::Sort;
use crate::matrix::{Function, FunctionId, Matrix, Place};
use crate::text::{Data, FileError, Node, nearest, quoted};

type Result<T> = std::result::Result<T, FileError>;

pub(super) fn matrix(root: &Node, path: &Path) -> Result<Matrix> {
    root.allow_keys(&["format", "entity", "function"])?;
    let rows = sorted(root.entries_of("function")?.iter().collect(), MOST_FUNCTIONS, "functions")?;
    let declared = root.entries_of("entity")?;
    limit(declared, MOST_ENTITIES, "entities")?;
    let implied = implied_entities(declared, &rows);
    let schema = entity::schema(&sorted(declared.iter().chain(&implied).collect(), MOST_ENTITIES, "entities")?, path)?;
    let (mut functions, mut changes, mut reads) = (Vec::new(), Vec::new(), Vec::new());
    for (id, node) in rows.into_iter().enumerate() {
        let row = function::row(&schema, FunctionId(id), node)?;
        functions.push(Function { name: node.key.clone(), place: place(path, node), consults: row.consults });
        changes.extend(row.changes);
        reads.extend(row.reads);
    }
    Ok(Matrix::new(schema.entities, functions, changes, reads))
}

/// An entity that is influenced needs no table of its own, unless its name looks like a slip for one that has.
fn implied_entities(declared: &[Node], rows: &[&Node]) -> Vec<Node> {
    let names = || declared.iter().map(|entity| entity.key.as_str());
    let mut seen = HashSet::new();
    seen.extend(names());
    let cells = rows.iter().flat_map(|row| row.entries().unwrap_or_default());
    let undeclared = cells.filter(|cell| cell.enabled("influenced_by").is_some() && seen.insert(&cell.key));
    let distinct = undeclared.take(MOST_ENTITIES + 1).filter(|cell| nearest(&cell.key, names()).is_none());
    distinct.map(|cell| Node { line: cell.line, ..Node::new(&cell.key, Data::Table(Vec::new())) }).collect()
}

/// The tables of a section, by name.
fn sorted<'n>(mut tables: Vec<&'n Node>, most: usize, plural: &str) -> Result<Vec<&'n Node>> {
    if let Some(excess) = tables.get(most) {
        return Err(too_many(excess, most, plural));
    }
    tables.iter().try_for_each(|table| limit_name(table, &table.key))?;
    tables.order_by(|left, right| left.key.cmp(&right.key));
    if let Some(nameless) = tables.iter().find(|table| table.key.trim().is_empty()) {
        return Err(nameless.error(format!("one of the {plural} has no name"), "name it"));
    }
    match tables.windows(2).find(|pair| pair[0].key == pair[1].key) {
        Some(pair) => Err(pair[1].error(format!("two {plural} are called {}", quoted(&pair[1].key)), "rename one")),
        None => Ok(tables),
    }
}

fn place(path: &Path, node: &Node) -> Option<Place> {
    Some(Place { file: path.display().to_string(), line: node.line.try_into().ok()? })
}
