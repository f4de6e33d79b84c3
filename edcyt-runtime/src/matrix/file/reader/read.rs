//! Reads the R cells.

use super::Result;
use super::schema::Schema;
use super::table::Table;
use crate::matrix::file::convention::{self, Direction};
use crate::matrix::{AttributeId, EntityId, FunctionId, Join, Lookup, Read, ReadForm};
use crate::text::Node;

pub(super) fn read(schema: &Schema, function: FunctionId, table: &Table<'_>) -> Result<Read> {
    let (node, id, entity) = (table.node, table.entity, &schema.entities[table.entity.0]);
    let lookups = match node.get("by") {
        Some(by) => by.items().iter().map(|item| lookup(schema, item, id)).collect::<Result<_>>()?,
        None => convention::lookups(id, entity),
    };
    schema.spend(node, lookups.len())?;
    let form = match node.get("returns") {
        Some(form) => {
            form.one_of("form of result", &[ReadForm::Row, ReadForm::Rows, ReadForm::Count], convention::form_name)?
        }
        None => convention::form(id, entity, &lookups),
    };
    let (only, search, marked_best) = (schema.filter(node, id)?, node.flag("search")?, node.flag("best")?);
    Ok(Read { form, lookups, only, search, marked_best, ..Read::new(function, id, shown(schema, table)?) })
}

pub(super) fn join(schema: &Schema, table: &Table<'_>, start: EntityId) -> Result<Join> {
    let via = table.node.get("joined").filter(|joined| !joined.is_true());
    let route = schema.route(table.node, via, (start, table.entity), Direction::Up)?;
    Ok(Join { route, shows: shown(schema, table)? })
}

pub(super) fn shown(schema: &Schema, table: &Table<'_>) -> Result<Vec<AttributeId>> {
    let shown = match table.node.enabled("read").filter(|read| !read.is_true()) {
        Some(listed) => schema.attributes(listed, table.entity)?,
        None => convention::attributes_where(table.entity, &schema.entities[table.entity.0], |_| true),
    };
    schema.spend(table.node, shown.len()).map(|()| shown)
}

fn lookup(schema: &Schema, item: &Node, entity: EntityId) -> Result<Lookup> {
    let name = match item.entries() {
        Ok(_) => item.allow_keys(&["attribute", "via"]).and_then(|()| item.required("attribute"))?,
        Err(_) => item,
    };
    let attribute = schema.qualified(name, Some(entity), name.text()?)?;
    Ok(Lookup { route: schema.route(item, item.get("via"), (entity, attribute.entity), Direction::Own)?, attribute })
}
