//! Resolves the names in a file: entities, attributes, routes and conditions.

use std::cell::Cell;
use std::collections::HashSet;

use super::Result;
use super::limits::{LONGEST_ROUTE, MOST_ALTERNATIVES, MOST_USES, limit, too_many};
use crate::matrix::file::convention::{self, Direction};
use crate::matrix::file::value;
use crate::matrix::{Atlas, Attribute, AttributeId, Condition, Entity, EntityId, FormulaId, Hop, Operand, Route};
use crate::text::{Node, quoted};

pub(super) struct Schema {
    /// Sorted by name.
    pub entities: Vec<Entity>,
    pub atlas: Atlas,
    uses: Cell<usize>,
}

impl Schema {
    pub fn new(entities: Vec<Entity>) -> Self {
        Self { atlas: Atlas::new(&entities), entities, uses: Cell::new(0) }
    }

    pub fn declared(&self, attribute: AttributeId) -> &Attribute {
        &self.entities[attribute.entity.0].attributes[attribute.index]
    }

    pub fn name(&self, entity: EntityId) -> &str {
        &self.entities[entity.0].name
    }

    /// The entity that an attribute refers to.
    pub fn parent(&self, attribute: AttributeId) -> Option<EntityId> {
        self.declared(attribute).reference.as_ref().map(|reference| reference.parent)
    }

    /// Counts what `node` expands to against the limit.
    pub fn spend(&self, node: &Node, uses: usize) -> Result<()> {
        self.uses.set(self.uses.get() + uses);
        if self.uses.get() > MOST_USES { Err(too_many(node, MOST_USES, "uses of attributes")) } else { Ok(()) }
    }

    fn find_entity(&self, name: &str) -> Option<EntityId> {
        self.entities.binary_search_by_key(&name, |entity| &entity.name).ok().map(EntityId)
    }

    fn find_attribute(&self, entity: EntityId, name: &str) -> Option<AttributeId> {
        let index = self.entities[entity.0].attributes.iter().position(|attribute| attribute.name == name)?;
        Some(AttributeId { entity, index })
    }

    /// The entity called `name`, which stands at `node`.
    pub fn entity(&self, node: &Node, name: &str) -> Result<EntityId> {
        let names = self.entities.iter().map(|entity| entity.name.as_str());
        self.find_entity(name).ok_or_else(|| node.unknown("entity", name, names))
    }

    pub fn attribute(&self, node: &Node, entity: EntityId, name: &str) -> Result<AttributeId> {
        self.find_attribute(entity, name).ok_or_else(|| {
            let names = self.entities[entity.0].attributes.iter().map(|attribute| attribute.name.as_str());
            let mut error = node.unknown("attribute", name, names);
            error.cause = format!("{} has no attribute {}", quoted(self.name(entity)), quoted(name));
            error
        })
    }

    /// A list of an entity's attributes.
    pub fn attributes(&self, list: &Node, entity: EntityId) -> Result<Vec<AttributeId>> {
        let mut seen = HashSet::new();
        let attribute = |item: &Node| match self.attribute(item, entity, item.text()?)? {
            attribute if seen.insert(attribute) => Ok(attribute),
            _ => Err(item.error(format!("{} is listed twice", quoted(item.text()?)), "remove one")),
        };
        list.items().iter().map(attribute).collect()
    }

    /// An attribute of `home`, or `Entity.attribute`. Either name may have dots of its own.
    pub fn qualified(&self, node: &Node, home: Option<EntityId>, name: &str) -> Result<AttributeId> {
        let splits =
            || name.match_indices('.').filter_map(|(dot, _)| Some((self.find_entity(&name[..dot])?, &name[dot + 1..])));
        let mut readings = home.map(|home| (home, name)).into_iter().chain(splits());
        if let Some(found) = readings.find_map(|(entity, name)| self.find_attribute(entity, name)) {
            return Ok(found);
        }
        match (splits().next().or(home.map(|home| (home, name))), name.split_once('.')) {
            (Some((entity, name)), _) => self.attribute(node, entity, name),
            (None, Some((entity, name))) => self.attribute(node, self.entity(node, entity)?, name),
            (None, None) => Err(node.expected("an entity and its attribute, such as \"Order.total\"")),
        }
    }

    /// The route that `via` spells, or else the conventional one.
    pub fn route(
        &self,
        node: &Node,
        via: Option<&Node>,
        (from, to): (EntityId, EntityId),
        direction: Direction,
    ) -> Result<Route> {
        let (start, end) = (quoted(self.name(from)), quoted(self.name(to)));
        let Some(via) = via else {
            let remedy = "say which with `via`, such as `via = [\"up Line.order_id\"]`";
            let ambiguous = || node.error(format!("several references lead from {start} to {end}"), remedy);
            return convention::route(&self.atlas, from, to, direction).ok_or_else(ambiguous);
        };
        limit(via.items(), LONGEST_ROUTE, "hops in a route")?;
        let (mut route, mut at) = (Route::new(), from);
        for item in via.items() {
            let hop = self.hop(item, at)?;
            at = self.atlas.arrival(hop);
            route.push(hop);
        }
        if at != to {
            let cause = format!("this route ends at {}", quoted(self.name(at)));
            return Err(via.error(cause, format!("make it lead from {start} to {end}")));
        }
        Ok(route)
    }

    fn hop(&self, item: &Node, at: EntityId) -> Result<Hop> {
        let (name, upward) = match item.text()?.split_once(' ') {
            Some(("every", entity)) => return self.entity(item, entity).map(Hop::Every),
            Some(("up", reference)) => (reference, true),
            Some(("down", reference)) => (reference, false),
            _ => return Err(item.expected("\"up Entity.reference\", \"down Entity.reference\" or \"every Entity\"")),
        };
        let attribute = self.qualified(item, None, name)?;
        let Some(reference) = &self.declared(attribute).reference else {
            return Err(item.error(format!("{} is not a reference", quoted(name)), "give it `references`"));
        };
        match upward {
            true if attribute.entity == at => Ok(Hop::Up(attribute)),
            false if reference.parent == at => Ok(Hop::Down(attribute)),
            _ => Err(item.error(
                format!("{} does not start at {}", quoted(item.text()?), quoted(self.name(at))),
                "go `up` a reference that this entity holds, or `down` one that refers to it",
            )),
        }
    }

    /// The entries under `key`, each with the attribute that it tests. A list of tables can name an attribute twice.
    pub fn tested<'n>(&self, table: &'n Node, key: &str, home: EntityId) -> Result<Vec<(&'n Node, AttributeId)>> {
        let mut tested = Vec::new();
        for group in table.items_of(key) {
            for entry in group.entries()? {
                tested.push((entry, self.qualified(entry, Some(home), &entry.key)?));
            }
        }
        Ok(tested)
    }

    /// The conditions under `only`, on objects of `entity`.
    pub fn filter(&self, table: &Node, entity: EntityId) -> Result<Vec<Condition>> {
        let condition = |(entry, attribute)| self.condition(entry, attribute, entity, &["is", "via"]);
        self.tested(table, "only", entity)?.into_iter().map(condition).collect()
    }

    /// Either the alternatives, or a table with these `keys` that has them under `is`.
    pub fn condition(&self, entry: &Node, attribute: AttributeId, start: EntityId, keys: &[&str]) -> Result<Condition> {
        if keys.iter().any(|key| entry.get(key).is_some()) {
            entry.allow_keys(keys)?;
            entry.required("is")?;
        }
        let alternatives = entry.get("is").unwrap_or(entry).items();
        if alternatives.is_empty() {
            return Err(entry.error(format!("no value of {} is allowed", quoted(&entry.key)), "list at least one"));
        }
        limit(alternatives, MOST_ALTERNATIVES, "alternatives")?;
        self.spend(entry, alternatives.len())?;
        let operand = |item: &Node| match (item.get("old"), item.get("computed")) {
            (Some(old), _) => {
                item.allow_keys(&["old"])?;
                self.qualified(old, Some(start), old.text()?).map(Operand::Own)
            }
            (_, Some(computed)) if computed.is_true() => {
                item.allow_keys(&["computed"]).map(|()| Operand::Computed(FormulaId::default()))
            }
            _ => value::read(item).map(Operand::Constant),
        };
        let route = self.route(entry, entry.get("via"), (start, attribute.entity), Direction::Own)?;
        Ok(Condition { route, attribute, allowed: alternatives.iter().map(operand).collect::<Result<_>>()? })
    }
}
