//! Writes that no read can see, and reads of what nothing writes.

use super::{Column, listed};
use crate::light::Set;
use crate::matrix::{Attribute, AttributeId, Check, Effect};
use crate::text::quoted;

/// How the names of attributes begin that a store fills in by itself, once.
const STAMPS: [&str; 3] = ["created", "creation", "inserted"];

pub(super) fn check(column: &mut Column<'_>) {
    // An entity that is never read has been reported as a whole.
    if column.usage.read.contains(&column.entity) {
        attributes(column);
        updates(column);
    }
    influences(column);
}

impl Column<'_> {
    fn qualified(&self, attributes: &[AttributeId], conjunction: &str) -> String {
        listed(attributes.iter().map(|attribute| self.matrix.qualified(*attribute)), conjunction)
    }

    /// Those of the attributes that are meant to be compared, unless a read sees one of them.
    fn all_unseen(&self, attributes: impl Iterator<Item = AttributeId>) -> Option<Vec<AttributeId>> {
        let compared: Vec<_> = attributes.filter(|attribute| !self.matrix[*attribute].unchecked).collect();
        (!compared.is_empty() && !compared.iter().any(|one| self.usage.seen.contains(one))).then_some(compared)
    }

    fn add_a_read(&self, attribute: AttributeId) -> String {
        let clause = quoted(&format!("read({}: {})", self.name(), self.matrix[attribute].name));
        format!("mark a function that shows it with {clause}, such as a direct query in the test file")
    }
}

fn attributes(column: &mut Column<'_>) {
    let Column { matrix, usage, entity, .. } = *column;
    let ordinary = || matrix.attributes(entity).filter(|(_, it)| !it.key && !it.unchecked && !it.is_dependent());
    let unread = ordinary().map(|(id, _)| id).filter(|id| usage.written.contains(id) && !usage.seen.contains(id));
    let unread: Vec<_> = unread.collect();
    if let Some(&first) = unread.first() {
        let message = format!("No read shows what is written to {}.", column.qualified(&unread, "or"));
        let remedy = format!("{}; or mark the attribute `unchecked`", column.add_a_read(first));
        column.report(Check::AttributeNeverRead, None, message, remedy);
    }

    let unwritten =
        ordinary().filter(|(id, it)| usage.seen.contains(id) && !usage.written.contains(id) && !is_given(it));
    let unwritten: Vec<_> = unwritten.map(|(id, _)| id).collect();
    if let Some(&first) = unwritten.first().filter(|_| !matrix.changes_of(entity).is_empty()) {
        let message = format!("No function writes what is read from {}.", column.qualified(&unwritten, "or"));
        let (verb, name) = (if matrix[entity].singleton { "update" } else { "create" }, &matrix[first].name);
        let clause = quoted(&format!("{verb}({}: {name} = _)", column.name()));
        let remedy = match matrix.suggested_by(name).filter(|_| matrix[first].reference.is_none() && !matrix[first].key)
        {
            Some(parent) => {
                format!("if it holds a key, mark it {}", quoted(&format!("#[edcyt(references({}))]", parent.name)))
            }
            None => format!("name it in the clause of the function that does; {clause} says that the function chooses"),
        };
        column.report(Check::AttributeNeverWritten, None, message, remedy);
    }
}

/// Whether it plainly has a value though no caller writes one: a starting value, a serial number, a time of creation.
fn is_given(attribute: &Attribute) -> bool {
    let name = attribute.name.to_lowercase();
    attribute.initial.is_some()
        || attribute.unique_within.is_some()
        || STAMPS.iter().any(|stamp| name.starts_with(stamp))
}

fn updates(column: &mut Column<'_>) {
    let (matrix, mut reported) = (column.matrix, Set::new());
    for way in matrix.changes_with(column.entity, Effect::Update) {
        let function = matrix[way.0].function;
        if let Some(unseen) = column.all_unseen(matrix[way].written()).filter(|_| reported.insert(function)) {
            let (name, written) = (quoted(&matrix[function].name), column.qualified(&unseen, "and"));
            let message = format!("No read shows what {name} writes ({written}), so it could do nothing and pass.");
            column.report(Check::UnseenUpdate, Some(function), message, column.add_a_read(unseen[0]));
        }
    }
}

fn influences(column: &mut Column<'_>) {
    let Column { matrix, usage, entity, .. } = *column;
    let (mut attributes, mut functions) = (Set::new(), Set::new());
    for &(change, position) in usage.influences.get(&entity).into_iter().flatten() {
        let influenced = &matrix.influenced(change)[position];
        let declared = || matrix[change].influences.iter().any(|influence| influence.entity == entity);
        let unseen = if influenced.existence || (influenced.attributes.is_empty() && declared()) {
            (!usage.read.contains(&entity)).then(Vec::new)
        } else {
            column.all_unseen(influenced.attributes.iter().copied())
        };
        if let Some(unseen) = unseen {
            attributes.extend(unseen);
            functions.insert(matrix[change].function);
        }
    }
    let Some(&function) = functions.first() else { return };
    let (what, remedy) = match attributes.first() {
        Some(&first) => (column.qualified(&Vec::from_iter(attributes), "and"), column.add_a_read(first)),
        None => (
            quoted(column.name()),
            format!("mark a function that shows it with {}", quoted(&format!("read({})", column.name()))),
        ),
    };
    let names = listed(functions.iter().map(|function| &matrix[*function].name), "and");
    let message = format!("No read can see the influence of {names} on {what}.");
    column.report(Check::UnseenInfluence, Some(function), message, remedy);
}
