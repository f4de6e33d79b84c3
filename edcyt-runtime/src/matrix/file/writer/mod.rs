//! From a matrix to a document, and from that to text.

mod change;
mod entity;
mod function;
mod layout;
mod spelling;

use crate::light::Sort;
use crate::matrix::{ChangeId, Matrix, ReadId};
use crate::text::{Data, Node, toml_key};

/// A list that would make a longer line gets a line for each item, so that a diff shows the one that changed.
const WIDEST_LINE: usize = 100;

/// Everything that the file says, sorted by name.
pub(crate) fn document(matrix: &Matrix) -> Node {
    let mut ways: Vec<(Vec<ChangeId>, Vec<ReadId>)> = vec![Default::default(); matrix.functions().len()];
    for (id, change) in matrix.changes() {
        ways[change.function.0].0.push(id);
    }
    for (id, read) in matrix.reads() {
        ways[read.function.0].1.push(id);
    }
    let entities = matrix.entities().map(|(id, _)| entity::table(matrix, id));
    let functions = matrix.functions().zip(&ways).map(|((_, function), (changes, reads))| {
        Node::new(&function.name, layout::cells(matrix, function::clauses(matrix, function, changes, reads)))
    });
    let section = |key, mut tables: Vec<Node>| {
        tables.order_by(|left, right| left.key.cmp(&right.key));
        Node::new(key, Data::Table(tables))
    };
    let sections = [Node::format(), section("entity", entities.collect()), section("function", functions.collect())];
    Node::new("", Data::Table(sections.into()))
}

pub(super) fn render(root: &Node) -> String {
    let mut lines = vec![Node::format().to_string()];
    for entity in root.entries_of("entity").unwrap_or_default() {
        table(&mut lines, format!("[entity.{}]", toml_key(&entity.key)), entity);
    }
    for function in root.entries_of("function").unwrap_or_default() {
        let (row, cells) = (format!("function.{}", toml_key(&function.key)), function.entries().unwrap_or_default());
        if cells.is_empty() {
            table(&mut lines, format!("[{row}]"), function);
        }
        for cell in cells {
            table(&mut lines, format!("[{row}.{}]", toml_key(&cell.key)), cell);
            for also in cell.items_of("also") {
                table(&mut lines, format!("[[{row}.{}.also]]", toml_key(&cell.key)), also);
            }
        }
    }
    lines.join("\n") + "\n"
}

fn table(lines: &mut Vec<String>, header: String, table: &Node) {
    lines.extend([String::new(), header]);
    for entry in table.entries().unwrap_or_default() {
        match (entry.key.as_str(), &entry.data) {
            ("also", _) => {}
            (key @ ("attribute" | "input"), Data::Table(each)) => {
                lines.extend(each.iter().map(|details| format!("{key}.{details}")));
            }
            (key, Data::List(items)) if entry.to_string().len() > WIDEST_LINE => {
                lines.push(format!("{key} = ["));
                lines.extend(items.iter().map(|item| format!("    {},", item.data)));
                lines.push("]".to_owned());
            }
            _ => lines.push(entry.to_string()),
        }
    }
}

/// The entries of a table that is being written.
#[derive(Clone, Default, PartialEq)]
struct Keys(Vec<Node>);

impl Keys {
    fn put(&mut self, key: &str, data: impl Into<Data>) -> &mut Self {
        self.0.push(Node::new(key, data));
        self
    }

    fn maybe(&mut self, key: &str, data: Option<impl Into<Data>>) -> &mut Self {
        self.0.extend(data.map(|data| Node::new(key, data)));
        self
    }

    fn flag(&mut self, key: &str, on: bool) -> &mut Self {
        self.maybe(key, on.then_some(true))
    }

    /// Adds to the list or the table under `key`, which `make` makes for its first node.
    fn append(&mut self, key: &str, make: fn(Vec<Node>) -> Data, node: Node) {
        match self.0.iter_mut().find(|entry| entry.key == key).map(|entry| &mut entry.data) {
            Some(Data::List(nodes) | Data::Table(nodes)) => nodes.push(node),
            _ => self.0.push(Node::new(key, make(vec![node]))),
        }
    }

    fn has(&self, key: &str) -> bool {
        self.0.iter().any(|entry| entry.key == key)
    }

    fn unless_empty(self) -> Option<Self> {
        (!self.0.is_empty()).then_some(self)
    }
}

impl From<Keys> for Data {
    fn from(keys: Keys) -> Self {
        Self::Table(keys.0)
    }
}
