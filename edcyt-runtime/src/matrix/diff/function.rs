//! How a function's cells differ: first their operations, and then every other key.

use std::collections::{BTreeMap, HashSet};

use super::{Difference, Kind, Pair, Subject, changed, paired};
use crate::light::Set;
use crate::matrix::{AttributeId, EntityId, FunctionId, Matrix};
use crate::text::Node;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operation {
    Create,
    Read,
    Update,
    Delete,
    Influence,
}

#[derive(Default)]
pub(super) struct Row<'m> {
    /// For each entity and each operation that the function has on it, the attributes as `Entity.attribute`.
    cells: BTreeMap<&'m str, [Option<Set<String>>; Operation::ALL.len()]>,
    /// What the function writes, guards, influences and shows, in the order that plans follow.
    sequence: Vec<(&'static str, &'m str, &'m str)>,
}

impl Operation {
    const ALL: [Self; 5] = [Self::Create, Self::Read, Self::Update, Self::Delete, Self::Influence];

    /// What a function does to an entity, and to an attribute.
    fn verbs(self) -> (&'static str, &'static str) {
        match self {
            Self::Create => ("creates ", "initializes "),
            Self::Read => ("reads ", "shows "),
            Self::Update => ("updates ", "writes "),
            Self::Delete => ("deletes ", "deletes "),
            Self::Influence => ("influences ", "influences "),
        }
    }

    /// The keys of a cell that a sentence about this operation stands for.
    fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Create => &["create", "writes"],
            Self::Read => &["read"],
            Self::Update => &["update"],
            Self::Delete => &["delete"],
            Self::Influence => &["influenced_by", "derived", "writes"],
        }
    }
}

pub(super) fn rows(matrix: &Matrix) -> BTreeMap<&str, Row<'_>> {
    let mut rows: BTreeMap<_, Row<'_>> = BTreeMap::new();
    for ((function, entity), cell) in matrix.cells() {
        let influenced = (!cell.influenced_by.is_empty()).then_some(cell.influenced);
        let operations = [cell.create, cell.read, cell.update, cell.delete.then(Set::new), influenced];
        let named = |ids: Set<AttributeId>| ids.into_iter().map(|id| matrix.qualified(id)).collect();
        let row = rows.entry(matrix[function].name.as_str()).or_default();
        row.cells.insert(&matrix[entity].name, operations.map(|ids| ids.map(named)));
    }
    let mut note = |function: FunctionId, clause, entity: EntityId, attributes: Vec<AttributeId>| {
        let names = std::iter::once("").chain(attributes.into_iter().map(|id| matrix[id].name.as_str()));
        let row = rows.entry(matrix[function].name.as_str()).or_default();
        row.sequence.extend(names.map(|attribute| (clause, matrix[entity].name.as_str(), attribute)));
    };
    for (_, change) in matrix.changes() {
        for target in &change.targets {
            note(change.function, "target", target.entity, target.written().collect());
        }
        for attribute in change.guards.iter().map(|guard| guard.condition.attribute) {
            note(change.function, "guard", attribute.entity, vec![attribute]);
        }
        for influence in &change.influences {
            note(change.function, "influence", influence.entity, Vec::new());
        }
    }
    for (_, read) in matrix.reads() {
        note(read.function, "read", read.entity, read.shows.clone());
    }
    rows
}

pub(super) fn differences(name: &str, (old, new): Pair<'_>, (old_row, new_row): (Row<'_>, Row<'_>)) -> Vec<Difference> {
    let subject = Subject::Function(name.to_owned());
    let mut found = match (old, new) {
        (_, None) => return vec![Difference::about(&subject, Kind::Removed).words(" is no longer in the matrix")],
        (None, _) => vec![Difference::about(&subject, Kind::Added).words(" is a new function")],
        _ => Vec::new(),
    };
    for (entity, (old_cell, new_cell)) in paired(old, new) {
        let mut told: Vec<&str> = Vec::new();
        for operation in Operation::ALL {
            let [before, after] = [&old_row, &new_row]
                .map(|row| row.cells.get(entity).and_then(|cell| cell[operation as usize].as_ref()));
            let sentences = operations(&subject, entity, operation, before, after);
            // That a function influences more attributes does not say that another entity is now the cause.
            let retold = operation != Operation::Influence || before.is_none() || after.is_none();
            told.extend(operation.keys().iter().filter(|key| !sentences.is_empty() && (retold || **key == "writes")));
            found.extend(sentences);
        }
        // Where several tables have a key, a sentence about them all does not say which of them changed.
        let others = || [old_cell, new_cell].into_iter().flatten().flat_map(|cell| cell.items_of("also"));
        told.retain(|key| others().all(|table| table.get(key).is_none()));
        found.extend(details(&subject, entity, (old_cell, new_cell), &told));
    }
    let reordered = !old_row.shared_with(&new_row).eq(new_row.shared_with(&old_row));
    if reordered || (found.is_empty() && super::spelt(old) != super::spelt(new)) {
        found.push(
            Difference::about(&subject, Kind::Changed).words(" lists its clauses or attributes in another order"),
        );
    }
    found
}

impl Row<'_> {
    /// The sequence without repeats, and without what the other row lacks.
    fn shared_with<'r>(&'r self, other: &'r Self) -> impl Iterator<Item = &'r (&'static str, &'r str, &'r str)> {
        let mut pending: HashSet<_> = other.sequence.iter().collect();
        self.sequence.iter().filter(move |item| pending.remove(item))
    }
}

fn operations(
    subject: &Subject,
    entity: &str,
    operation: Operation,
    before: Option<&Set<String>>,
    after: Option<&Set<String>>,
) -> Vec<Difference> {
    let (on_entity, on_attribute) = operation.verbs();
    let (gained, lost) = (Difference::about(subject, Kind::Added), Difference::about(subject, Kind::Removed));
    match (before, after) {
        (None, None) => Vec::new(),
        (Some(_), None) => vec![lost.words(" no longer ").words(on_entity).code(entity)],
        (None, Some(after)) if after.is_empty() => vec![gained.words(" now ").words(on_entity).code(entity)],
        (None, Some(after)) if operation == Operation::Create => {
            vec![gained.words(" now creates ").code(entity).words(", with ").list(after)]
        }
        (None, Some(after)) => vec![gained.words(" now ").words(on_attribute).list(after)],
        (Some(before), Some(after)) => {
            let sides = [(gained.words(" now also "), after - before), (lost.words(" no longer "), before - after)];
            let differing = sides.into_iter().filter(|(_, attributes)| !attributes.is_empty());
            differing.map(|(sentence, attributes)| sentence.words(on_attribute).list(attributes)).collect()
        }
    }
}

/// The keys that differ, but for those that have been `told`.
fn details(subject: &Subject, entity: &str, (old, new): Pair<'_>, told: &[&str]) -> Vec<Difference> {
    let mut found = Vec::new();
    let on_entity = |pair| Difference::of_key(subject, pair).words(" on ").code(entity);
    for (key, pair) in changed(old, new).filter(|(key, _)| !told.contains(key)) {
        match key {
            // Only the order of tables counts, and a new table renumbers the others.
            "position" => {}
            "best" => {
                let (kind, words) =
                    if pair.1.is_some() { (Kind::Added, " is now") } else { (Kind::Removed, " is no longer") };
                found.push(
                    Difference::about(subject, kind).words(words).words(" marked as the best read of ").code(entity),
                );
            }
            "also" => {
                let [before, after] = [pair.0, pair.1].map(|also| also.map_or(&[][..], Node::items));
                for position in 0..before.len().max(after.len()) {
                    found.extend(details(subject, entity, (before.get(position), after.get(position)), &[]));
                }
            }
            _ => found.push(on_entity(pair)),
        }
    }
    found
}
