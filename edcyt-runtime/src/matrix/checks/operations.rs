//! Operations that an entity lacks, or has twice.

use super::{Column, listed};
use crate::matrix::{Attribute, Check, Effect};
use crate::text::quoted;

pub(super) fn check(column: &mut Column<'_>) {
    verbs(column);
    best_reads(column);
    delete_rules(column);
}

fn verbs(column: &mut Column<'_>) {
    let Column { matrix, usage, entity, .. } = *column;
    let has = |effect| matrix.changes_with(entity, effect).next().is_some();
    let singleton = matrix[entity].singleton;
    // Of data that is only read, it is enough to say once that nothing changes it.
    let changes = singleton || !matrix.changes_of(entity).is_empty();
    let influenced = || {
        matrix.influencers(entity).iter().any(|change| matrix[*change].influences.iter().any(|it| it.entity == entity))
    };
    let attributes = &matrix[entity].attributes;
    let relates = |attribute: &Attribute| attribute.reference.is_some() || attribute.is_dependent();
    let only_relates = attributes.iter().any(relates) && attributes.iter().all(|it| it.key || relates(it));
    let lacking = [
        (Check::NeverCreated, "create", !singleton && !has(Effect::Create)),
        (Check::NeverRead, "read", !usage.read.contains(&entity)),
        (Check::NeverUpdated, "update", changes && !has(Effect::Update) && !only_relates && !influenced()),
        (Check::NeverDeleted, "delete", changes && !singleton && !usage.is_deleted(matrix, entity)),
    ];
    for (check, verb, _) in lacking.into_iter().filter(|(.., lacks)| *lacks) {
        let name = column.name();
        let clause = quoted(&format!("{verb}({name})"));
        let remedy = format!(
            "if one does, mark it {clause}; if none should, write `{} = \"allow\"` under `[checks]` in edcyt.toml",
            check.name()
        );
        column.report(check, None, format!("No function {verb}s {}.", quoted(name)), remedy);
    }
}

fn best_reads(column: &mut Column<'_>) {
    let matrix = column.matrix;
    let reads = matrix.reads_of(column.entity).iter().map(|read| &matrix[*read]);
    let marked: Vec<_> = reads.filter(|read| read.marked_best).map(|read| read.function).collect();
    if let [_, second, ..] = marked[..] {
        let names = listed(marked.iter().map(|function| &matrix[*function].name), "and");
        let message = format!("{names} are each marked as the best read of {}.", quoted(column.name()));
        let remedy = "keep `best` on the one that is closest to the stored data".to_owned();
        column.report(Check::TwoBestReads, Some(second), message, remedy);
    }
}

fn delete_rules(column: &mut Column<'_>) {
    let matrix = column.matrix;
    for (id, attribute) in matrix.attributes(column.entity) {
        let Some(reference) = &attribute.reference else { continue };
        if reference.on_delete.is_none() && column.usage.is_deleted(matrix, reference.parent) {
            let (name, parent) = (quoted(&matrix.qualified(id)), quoted(&matrix[reference.parent].name));
            let message = format!("{name} has no `on_delete`, so no case deletes a {parent} that it still refers to.");
            let remedy = "say what that does: `on_delete = cascade`, `restrict`, `set_null` or `keep`".to_owned();
            column.report(Check::MissingOnDelete, None, message, remedy);
        }
    }
}
