//! One table of a function: a cell, or one of its `also` tables.

use super::Result;
use super::limits::{MOST_TABLES, too_many};
use super::schema::Schema;
use crate::light::Sort;
use crate::matrix::file::convention::{CELL_KEYS, effect_key};
use crate::matrix::{Effect, EntityId};
use crate::text::{Node, nearest, quoted, toml_key};

/// The keys that say where a written value comes from.
pub(super) const SOURCE_KEYS: &[&str] = &["sets", "computes", "maps", "chooses", "links", "takes"];

pub(super) struct Table<'n> {
    pub node: &'n Node,
    pub entity: EntityId,
    /// Several are alternatives: each makes a way to call the function.
    pub effects: Vec<Effect>,
    pub reading: Option<Reading>,
    /// The one way that it speaks of, counted from 0: the function's changes, and then its reads.
    pub way: Option<usize>,
    position: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    Own,
    Joined,
    Consulted,
}

/// A function's tables, by `position` and then by entity.
pub(super) fn tables<'n>(schema: &Schema, function: &'n Node) -> Result<Vec<Table<'n>>> {
    let mut tables = Vec::new();
    for cell in function.entries()? {
        if CELL_KEYS.contains(&cell.key.as_str()) && cell.entries().is_err() {
            let remedy = "name the entity in the table's header, as in `[function.pay.Order]`";
            return Err(cell.error(format!("`{}` belongs to a cell, not to a function", cell.key), remedy));
        }
        let entity = schema.entity(cell, &cell.key).map_err(|error| {
            match nearest(&cell.key, schema.entities.iter().map(|it| it.name.as_str())) {
                Some(_) => error,
                None => cell.error(
                    error.cause,
                    format!("declare it in a table {}", quoted(&format!("[entity.{}]", toml_key(&cell.key)))),
                ),
            }
        })?;
        tables.push(Table::new(cell, entity)?);
        for also in cell.items_of("also") {
            refuse_stray(also, &["also"], false, "a cell's first table")?;
            tables.push(Table::new(also, entity)?);
        }
        if tables.len() > MOST_TABLES {
            return Err(too_many(cell, MOST_TABLES, "tables of a function"));
        }
    }
    tables.order_by_key(|table| (table.position.is_none(), table.position, table.entity));
    Ok(tables)
}

impl<'n> Table<'n> {
    fn new(node: &'n Node, entity: EntityId) -> Result<Self> {
        node.allow_keys(CELL_KEYS)?;
        node.flag("delete")?;
        node.flag("derived")?;
        let effects = [Effect::Create, Effect::Update, Effect::Delete];
        let effects = effects.into_iter().filter(|effect| node.enabled(effect_key(*effect)).is_some()).collect();
        let reading = match (node.enabled("joined"), node.flag("consulted")?) {
            _ if !node.flag("best")? && node.enabled("read").is_none() => None,
            (Some(_), _) => Some(Reading::Joined),
            (None, true) => Some(Reading::Consulted),
            (None, false) => Some(Reading::Own),
        };
        let count = |key| node.get(key).map(|number| number.number(1, MOST_TABLES as u64)).transpose();
        let way = count("way")?.map(|way| way as usize - 1);
        let table = Self { node, entity, effects, reading, way, position: count("position")? };
        table.refuse_strays().map(|()| table)
    }

    fn refuse_strays(&self) -> Result<()> {
        let (node, influences) = (self.node, self.influence().is_some());
        let creates = self.effects.contains(&Effect::Create);
        refuse_stray(node, SOURCE_KEYS, self.writes() || influences, "`create`, `update` or `influenced_by`")?;
        refuse_stray(
            node,
            &["writes"],
            influences || (creates && node.get("create").is_some_and(Node::is_true)),
            "`create = true` or `influenced_by`",
        )?;
        refuse_stray(node, &["label", "implied"], !self.effects.is_empty(), "`create`, `update` or `delete`")?;
        refuse_stray(node, &["way"], self.effects.len() < 2, "at most one of `create`, `update` and `delete`")?;
        refuse_stray(node, &["derived"], node.enabled("influenced_by").is_some(), "`influenced_by`")?;
        refuse_stray(node, &["via"], influences, "an `influenced_by` that is not derived")?;
        refuse_stray(node, &["joined"], self.reading.is_some(), "`read`")?;
        refuse_stray(node, &["consulted"], self.reading == Some(Reading::Consulted), "a `read` that is not joined")?;
        let own = self.reading == Some(Reading::Own);
        refuse_stray(
            node,
            &["best", "by", "only", "returns", "search"],
            own,
            "a `read` that is neither joined nor consulted",
        )
    }

    /// Whether it creates or updates. The sources of values then speak of that, and not of an influence.
    pub fn writes(&self) -> bool {
        self.effects.iter().any(|effect| *effect != Effect::Delete)
    }

    /// Its `influenced_by`, unless that only repeats what the entities imply.
    pub fn influence(&self) -> Option<&'n Node> {
        self.node.enabled("influenced_by").filter(|_| self.node.enabled("derived").is_none())
    }

    pub fn speaks_of(&self, way: usize) -> bool {
        self.way.is_none_or(|own| own == way)
    }
}

/// Refuses keys that would be ignored, since what they `need` is not there.
pub(super) fn refuse_stray(table: &Node, keys: &[&str], present: bool, need: &str) -> Result<()> {
    match keys.iter().find_map(|key| table.enabled(key)) {
        Some(stray) if !present => {
            Err(stray.error(format!("`{}` means nothing here", stray.key), format!("it goes with {need}")))
        }
        _ => Ok(()),
    }
}
