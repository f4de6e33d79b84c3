//! Reads the tables of one function into its changes and reads, and gives each its guards.

use super::schema::Schema;
use super::table::{Reading, Table, refuse_stray, tables};
use super::{Result, change, read};
use crate::matrix::file::convention::{self, Handles};
use crate::matrix::{AttributeId, Change, Effect, EntityId, FunctionId, Guard, GuardKind, Read, TargetId};
use crate::text::{Node, quoted};

pub(super) struct Row {
    pub changes: Vec<Change>,
    pub reads: Vec<Read>,
    pub consults: Vec<(EntityId, Vec<AttributeId>)>,
}

pub(super) fn row(schema: &Schema, id: FunctionId, function: &Node) -> Result<Row> {
    let tables = tables(schema, function)?;
    let changing = tables.iter().filter(|table| !table.effects.is_empty());
    let change_count = changing.map(|table| table.way.unwrap_or(0) + table.effects.len()).max().unwrap_or(0);
    let reading = |reading| tables.iter().filter(move |table| table.reading == Some(reading));
    let ways = change_count + reading(Reading::Own).count();
    for table in &tables {
        let speaks_of = |first: usize, end: usize| (first..end).any(|way| table.speaks_of(way));
        let of_change = ["influenced_by", "may_refuse", "upsert", "inputs", "input"];
        let change = "a function that has `create`, `update` or `delete`";
        refuse_stray(table.node, &["way"], speaks_of(0, ways), &format!("a number up to {ways}"))?;
        refuse_stray(table.node, &of_change, speaks_of(0, change_count), change)?;
        refuse_stray(table.node, &["joined"], speaks_of(change_count, ways), "a function that has a read of its own")?;
        refuse_stray(table.node, &["when", "assume"], ways > 0, "a function that reads or changes something")?;
    }
    let of_way = |way| tables.iter().filter(|table| table.speaks_of(way)).collect::<Vec<_>>();

    let mut changes = Vec::new();
    for way in 0..change_count {
        if of_way(way).iter().all(|table| table.effects.is_empty()) {
            let cause = format!("way {} of {} changes nothing", way + 1, quoted(&function.key));
            return Err(function.error(cause, "number the ways from 1, without a gap"));
        }
        changes.push(change::change(schema, id, &of_way(way), way)?);
    }
    for way in 0..change_count {
        let tables = of_way(way);
        let stated = tables.iter().find_map(|table| table.node.get("upsert"));
        let upsert = stated.map_or_else(|| Ok(convention::is_upsert(&changes[way], &changes)), Node::boolean)?;
        let change = &mut changes[way];
        // The object that an upsert makes has no state yet to be guarded.
        let unborn = |target: TargetId| upsert && change.targets[target.0].effect == Effect::Create;
        let subjects: Vec<_> = change.targets.iter().map(|target| target.entity).collect();
        (change.guards, change.upsert) = (guards(schema, &tables, &subjects, unborn)?, upsert);
    }

    let mut reads = Vec::new();
    for (way, table) in (change_count..).zip(reading(Reading::Own)) {
        let (mut read, tables) = (read::read(schema, id, table)?, of_way(way));
        read.guards = guards(schema, &tables, &[read.entity], |_| false)?;
        for joined in tables.iter().filter(|table| table.reading == Some(Reading::Joined)) {
            read.joins.push(read::join(schema, joined, read.entity)?);
        }
        reads.push(read);
    }
    let consults = reading(Reading::Consulted).map(|table| Ok((table.entity, read::shown(schema, table)?)));
    Ok(Row { changes, reads, consults: consults.collect::<Result<_>>()? })
}

fn guards(
    schema: &Schema,
    tables: &[&Table<'_>],
    subjects: &[EntityId],
    unborn: impl Fn(TargetId) -> bool,
) -> Result<Vec<Guard>> {
    let handles = Handles::of(subjects.iter().map(|subject| schema.name(*subject)));
    let mut guards = Vec::new();
    for table in tables {
        for kind in [GuardKind::When, GuardKind::Assume] {
            for (entry, attribute) in schema.tested(table.node, kind.name(), table.entity)? {
                let target = match entry.get("from") {
                    Some(from) => change::target_named(from, &handles)?,
                    None => convention::anchor(&schema.atlas, subjects, attribute.entity),
                };
                let condition = schema.condition(entry, attribute, subjects[target.0], &["is", "via", "from"])?;
                if !(condition.route.is_empty() && unborn(target) && entry.get("via").is_none()) {
                    guards.push(Guard { kind, target, condition });
                }
            }
        }
    }
    Ok(guards)
}
