//! From a document to a matrix.

mod change;
mod entity;
mod function;
mod read;
mod schema;
mod table;

use std::path::Path;

use crate::matrix::{Function, FunctionId, Matrix, Place};
use crate::text::{FileError, Node, quoted};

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
    let schema = entity::schema(&sorted(root, "entity", MOST_ENTITIES, "entities")?, path)?;
    let (mut functions, mut changes, mut reads) = (Vec::new(), Vec::new(), Vec::new());
    for (id, node) in sorted(root, "function", MOST_FUNCTIONS, "functions")?.into_iter().enumerate() {
        let row = function::row(&schema, FunctionId(id), node)?;
        functions.push(Function { name: node.key.clone(), place: place(path, node), consults: row.consults });
        changes.extend(row.changes);
        reads.extend(row.reads);
    }
    Ok(Matrix::new(schema.entities, functions, changes, reads))
}

/// The tables of a section, by name.
fn sorted<'n>(root: &'n Node, section: &str, most: usize, plural: &str) -> Result<Vec<&'n Node>> {
    let tables = root.entries_of(section)?;
    limit(tables, most, plural)?;
    let mut tables: Vec<_> = tables.iter().collect();
    tables.sort_by_key(|table| &table.key);
    if let Some(nameless) = tables.iter().find(|table| table.key.trim().is_empty()) {
        return Err(nameless.error(format!("this {section} has no name"), "name it"));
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
