//! The differences between two matrices, in words.
//!
//! It compares what their files say, key by key, so that a key without a sentence of its own is still reported.

mod entity;
mod function;
mod sentence;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

pub use sentence::{Difference, Kind, Piece, Subject};

use super::{Matrix, file};
use crate::text::Node;

/// Entities first and then functions, each by name. Empty if, and only if, both matrices have the same file.
pub fn differences(old: &Matrix, new: &Matrix) -> Vec<Difference> {
    let (old_file, new_file) = (file::document(old), file::document(new));
    let mut found = Vec::new();
    for (name, (old, new)) in changed(old_file.get("entity"), new_file.get("entity")) {
        found.extend(entity::differences(name, old, new));
    }
    let (mut old_rows, mut new_rows) = (function::rows(old), function::rows(new));
    for (name, (old, new)) in paired(old_file.get("function"), new_file.get("function")) {
        let rows = (old_rows.remove(name).unwrap_or_default(), new_rows.remove(name).unwrap_or_default());
        found.extend(function::differences(name, (old, new), rows));
    }
    found
}

type Pair<'n> = (Option<&'n Node>, Option<&'n Node>);

/// The entries of two tables, side by side.
fn paired<'n>(old: Option<&'n Node>, new: Option<&'n Node>) -> BTreeMap<&'n str, Pair<'n>> {
    let entries = |table: Option<&'n Node>| table.and_then(|table| table.entries().ok()).unwrap_or_default();
    let mut pairs: BTreeMap<_, Pair<'_>> = BTreeMap::new();
    for entry in entries(old) {
        pairs.entry(entry.key.as_str()).or_default().0 = Some(entry);
    }
    for entry in entries(new) {
        pairs.entry(entry.key.as_str()).or_default().1 = Some(entry);
    }
    pairs
}

/// The pairs that differ. Text is compared, since a float may not equal itself.
fn changed<'n>(old: Option<&'n Node>, new: Option<&'n Node>) -> impl Iterator<Item = (&'n str, Pair<'n>)> {
    paired(old, new).into_iter().filter(|(_, (old, new))| spelt(*old) != spelt(*new))
}

fn spelt(node: Option<&Node>) -> Option<String> {
    node.map(|node| node.data.to_string())
}
