//! From a document to a matrix.

mod change;
mod entity;
mod function;
mod read;
mod schema;
mod table;

use std::collections::BTreeSet;
use std::path::Path;

use crate::matrix::{Function, FunctionId, Matrix, Place};
use crate::text::{Data, FileError, Node, nearest, quoted};

const MOST_ENTITIES: usize = 2_000;
const MOST_ATTRIBUTES: usize = 1_000;
const MOST_FUNCTIONS: usize = 50_000;
/// Of one function.
const MOST_TABLES: usize = 2_000;
/// Attributes that are written, shown or tested, over all functions. `read = true` is short, and what it means is not.
const MOST_USES: usize = 500_000;

type Result<T> = std::result::Result<T, FileError>;

pub(super) fn matrix(root: &Node, path: &Path) -> Result<Matrix> {
    root.allow_keys(&["format", "entity", "function"])?;
    let rows = sorted(root.entries_of("function")?.iter().collect(), MOST_FUNCTIONS, "functions")?;
    let declared = root.entries_of("entity")?;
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
    let mut seen: BTreeSet<_> = names().collect();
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
    tables.sort_by_key(|table| &table.key);
    if let Some(nameless) = tables.iter().find(|table| table.key.trim().is_empty()) {
        return Err(nameless.error(format!("one of the {plural} has no name"), "name it"));
    }
    match tables.windows(2).find(|pair| pair[0].key == pair[1].key) {
        Some(pair) => Err(pair[1].error(format!("two {plural} are called {}", quoted(&pair[1].key)), "rename one")),
        None => Ok(tables),
    }
}

fn limit(nodes: &[Node], most: usize, plural: &str) -> Result<()> {
    nodes.get(most).map_or(Ok(()), |excess| Err(too_many(excess, most, plural)))
}

fn too_many(node: &Node, most: usize, plural: &str) -> FileError {
    node.error(format!("the limit of {most} {plural} is passed here"), "split the matrix into smaller ones")
}

fn place(path: &Path, node: &Node) -> Option<Place> {
    Some(Place { file: path.display().to_string(), line: node.line.try_into().ok()? })
}
