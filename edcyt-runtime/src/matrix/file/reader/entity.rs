//! Reads the `[entity.*]` tables.

use std::collections::HashSet;
use std::path::Path;

use super::limits::{MOST_ATTRIBUTES, limit, limit_name};
use super::schema::Schema;
use super::table::refuse_stray;
use super::{Result, place};
use crate::matrix::file::convention::{self, Direction};
use crate::matrix::file::value;
use crate::matrix::{Aggregate, Attribute, AttributeId, Derivation, Embedding, Entity, EntityId, OnDelete, Reference};
use crate::text::{Node, quoted};

const ATTRIBUTE_KEYS: &[&str] = &[
    "optional",
    "unique",
    "reserved",
    "references",
    "on_delete",
    "same",
    "count",
    "sum",
    "copy",
    "only",
    "via",
    "embeds",
    "lone",
    "embeds_via",
    "unchecked",
    "initial",
];

/// Takes three passes: references need the names, and routes need the references.
pub(super) fn schema(tables: &[&Node], path: &Path) -> Result<Schema> {
    let names = Schema::new(tables.iter().map(|table| named(table, path)).collect::<Result<_>>()?);
    let mut entities = names.entities.clone();
    let mut detailed = Vec::new();
    for (id, (table, entity)) in tables.iter().zip(&mut entities).enumerate() {
        let id = EntityId(id);
        let key = table.get("key").map_or_else(|| Ok(convention::key(id, entity)), |key| names.attributes(key, id))?;
        for part in key {
            entity.attributes[part.index].key = true;
        }
        for details in table.entries_of("attribute")? {
            let attribute = names.attribute(details, id, &details.key)?;
            describe(&names, details, id, &mut entity.attributes[attribute.index])?;
            detailed.push((attribute, details));
        }
    }
    let mut schema = Schema::new(entities);
    for (id, details) in detailed {
        let dependence = (derivation(&schema, details, id)?, embedding(&schema, details, id)?);
        let attribute = &mut schema.entities[id.entity.0].attributes[id.index];
        (attribute.derivation, attribute.embeds) = dependence;
    }
    Ok(schema)
}

fn named(table: &Node, path: &Path) -> Result<Entity> {
    table.allow_keys(&["attributes", "key", "singleton", "attribute"])?;
    limit(table.items_of("attributes"), MOST_ATTRIBUTES, "attributes of an entity")?;
    let (mut attributes, mut seen) = (Vec::new(), HashSet::new());
    for item in table.items_of("attributes") {
        limit_name(item, item.text()?)?;
        match item.text()? {
            blank if blank.trim().is_empty() => return Err(item.error("this attribute has no name", "name it")),
            name if seen.insert(name) => attributes.push(Attribute::named(name)),
            name => return Err(item.error(format!("{} is listed twice", quoted(name)), "remove one")),
        }
    }
    Ok(Entity { name: table.key.clone(), place: place(path, table), singleton: table.flag("singleton")?, attributes })
}

fn describe(names: &Schema, details: &Node, entity: EntityId, attribute: &mut Attribute) -> Result<()> {
    details.allow_keys(ATTRIBUTE_KEYS)?;
    let has = |keys: &[&str]| keys.iter().any(|key| details.get(key).is_some());
    refuse_stray(details, &["on_delete", "same"], has(&["references"]), "`references`")?;
    refuse_stray(details, &["only", "via"], has(&["count", "sum", "copy"]), "`count`, `sum` or `copy`")?;
    refuse_stray(details, &["lone", "embeds_via"], has(&["embeds"]), "`embeds`")?;
    attribute.optional = details.flag("optional")?;
    attribute.reserved = details.flag("reserved")?;
    attribute.unchecked = details.flag("unchecked")?;
    attribute.initial = details.get("initial").map(value::read).transpose()?;
    let scope = |unique: &Node| if unique.is_true() { Ok(Vec::new()) } else { names.attributes(unique, entity) };
    attribute.unique_within = details.enabled("unique").map(scope).transpose()?;
    if let Some(parent) = details.get("references") {
        let entity = |item: &Node| names.entity(item, item.text()?);
        let rule = |rule: &Node| rule.one_of("`on_delete` rule", &OnDelete::ALL, OnDelete::name);
        attribute.reference = Some(Reference {
            parent: entity(parent)?,
            on_delete: details.get("on_delete").map(rule).transpose()?,
            same: details.items_of("same").iter().map(entity).collect::<Result<_>>()?,
        });
    }
    Ok(())
}

fn derivation(schema: &Schema, details: &Node, id: AttributeId) -> Result<Option<Derivation>> {
    let mut stated = ["count", "sum", "copy"].into_iter().filter_map(|key| details.get(key));
    let Some(source) = stated.next() else { return Ok(None) };
    if let Some(second) = stated.next() {
        return Err(second.error(format!("an attribute cannot be a {} and a {}", source.key, second.key), "remove one"));
    }
    let (aggregate, entity, direction) = if source.key == "count" {
        (Aggregate::Count, schema.entity(source, source.text()?)?, Direction::Down)
    } else {
        match schema.qualified(source, None, source.text()?)? {
            summed if source.key == "sum" => (Aggregate::Sum(summed), summed.entity, Direction::Down),
            copied => (Aggregate::Copy(copied), copied.entity, Direction::Up),
        }
    };
    let route = schema.route(source, details.get("via"), (id.entity, entity), direction)?;
    Ok(Some(Derivation { route, aggregate, filter: schema.filter(details, entity)? }))
}

fn embedding(schema: &Schema, details: &Node, id: AttributeId) -> Result<Option<Embedding>> {
    let Some(embeds) = details.get("embeds") else { return Ok(None) };
    let entity = schema.entity(embeds, embeds.text()?)?;
    let route = schema.route(embeds, details.get("embeds_via"), (id.entity, entity), Direction::Down)?;
    let lone = details.get("lone").map(|lone| schema.attribute(lone, entity, lone.text()?)).transpose()?;
    Ok(Some(Embedding { entity, route, lone }))
}
