//! A matrix by names alone, as a spreadsheet has it.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;

use super::{reader, value};
use crate::matrix::Matrix;
use crate::text::{Data, FileError, Node, quoted};
use crate::value::Value;

/// Named cells that become a matrix by the conventions of the matrix file. An entity's attributes are the declared
/// ones, and then those that its cells mention.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sheet {
    pub entities: Vec<Heading>,
    /// The name of an entity, and its declared attributes.
    pub attributes: Vec<(String, Vec<String>)>,
    pub cells: Vec<NamedCell>,
}

/// The name of a column.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Heading {
    pub name: String,
    pub line: usize,
}

/// What one function does to one entity. An operation that lists no attribute has all that it can have.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct NamedCell {
    pub function: String,
    pub entity: String,
    pub line: usize,
    pub create: Option<Vec<String>>,
    pub read: Option<Vec<String>>,
    pub update: Option<Vec<String>>,
    pub delete: bool,
    /// Implies a read.
    pub best: bool,
    /// With no entity listed: the first that the function changes.
    pub influenced_by: Option<Vec<String>>,
    pub sets: Vec<(String, Value)>,
    pub when: Vec<(String, Vec<Value>)>,
    pub assume: Vec<(String, Vec<Value>)>,
}

impl Sheet {
    /// `path` only names the source, in errors and places.
    pub fn to_matrix(&self, path: &Path) -> Result<Matrix, FileError> {
        self.document().and_then(|root| reader::matrix(&root, path)).map_err(|error| error.in_file(path))
    }

    fn document(&self) -> Result<Node, FileError> {
        let mut mentioned: HashMap<&str, Vec<&str>> = HashMap::new();
        for (entity, names) in &self.attributes {
            mentioned.insert(entity, names.iter().map(String::as_str).collect());
        }
        let mut rows: BTreeMap<&str, (usize, Vec<Node>)> = BTreeMap::new();
        let mut filled = HashSet::new();
        for cell in &self.cells {
            if !filled.insert((&cell.function, &cell.entity)) {
                let cause = format!("{} has two cells for {}", quoted(&cell.function), quoted(&cell.entity));
                return Err(FileError::new(cause, "merge them, or rename one function").at_line(cell.line));
            }
            mentioned.entry(&cell.entity).or_default().extend(cell.attributes());
            let (_, cells) = rows.entry(&cell.function).or_insert((cell.line, Vec::new()));
            cells.push(on_line(cell.line, cell.table()));
        }
        let entities = self.entities.iter().map(|Heading { name, line }| {
            let mut seen = HashSet::new();
            let attributes = mentioned.get(name.as_str()).into_iter().flatten().filter(|name| seen.insert(**name));
            on_line(*line, Node::new(name, Data::tagged("attributes", Data::list(attributes.copied()))))
        });
        let functions =
            rows.into_iter().map(|(name, (line, cells))| Node { line, ..Node::new(name, Data::Table(cells)) });
        let sections = [("entity", entities.collect()), ("function", functions.collect())];
        let sections = sections.map(|(key, tables)| Node { line: 1, ..Node::new(key, Data::Table(tables)) });
        Ok(Node::new("", Data::Table(sections.into())))
    }
}

impl NamedCell {
    fn attributes(&self) -> impl Iterator<Item = &str> {
        let listed = [&self.create, &self.read, &self.update].into_iter().flatten().flatten();
        let guarded = self.when.iter().chain(&self.assume).map(|(name, _)| name);
        listed.chain(self.sets.iter().map(|(name, _)| name)).chain(guarded).map(String::as_str)
    }

    fn table(&self) -> Node {
        let mut keys = vec![Node::new("delete", self.delete), Node::new("best", self.best)];
        let lists = [
            ("create", &self.create),
            ("read", &self.read),
            ("update", &self.update),
            ("influenced_by", &self.influenced_by),
        ];
        for (key, names) in lists {
            keys.extend(names.as_ref().map(|names| {
                Node::new(key, if names.is_empty() { true.into() } else { Data::list(names.iter().cloned()) })
            }));
        }
        let guard = |(name, allowed): &(String, Vec<Value>)| Node::new(name, value::write_all(allowed));
        let tables: [(_, Vec<_>); 3] = [
            ("sets", self.sets.iter().map(|(name, constant)| Node::new(name, value::write(constant))).collect()),
            ("when", self.when.iter().map(guard).collect()),
            ("assume", self.assume.iter().map(guard).collect()),
        ];
        let stated = tables.into_iter().filter(|(_, entries)| !entries.is_empty());
        keys.extend(stated.map(|(key, entries)| Node::new(key, Data::Table(entries))));
        Node::new(&self.entity, Data::Table(keys))
    }
}

fn on_line(line: usize, node: Node) -> Node {
    let all = |nodes: Vec<Node>| nodes.into_iter().map(|node| on_line(line, node)).collect();
    let data = match node.data {
        Data::List(items) => Data::List(all(items)),
        Data::Table(entries) => Data::Table(all(entries)),
        scalar => scalar,
    };
    Node { key: node.key, line, data }
}
