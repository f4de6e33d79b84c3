//! Assembles the entities, and resolves the names that clauses use.

use std::collections::BTreeMap;

use super::codec::{Codec, evaluate_values};
use super::declared::{AttributeDeclaration, Clause, EntityDeclaration, EntityKey, Item, Verb};
use super::mistake::{Mistake, Result};
use crate::matrix::{
    Aggregate, Atlas, Attribute, AttributeId, Condition, Derivation, Embedding, Entity, EntityId, Hop, OnDelete,
    Operand, Problem, Reference, Route,
};
use crate::value::{Value, same_name};

pub(super) struct Schema {
    pub entities: Vec<Entity>,
    pub codecs: Vec<Vec<Codec>>,
    pub atlas: Atlas,
    pub ids: BTreeMap<EntityKey, EntityId>,
    /// The names of the entities' types, which `entities` may qualify with a module.
    type_names: Vec<&'static str>,
}

/// Which way a clause looks from its own entity to the one that it names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Up,
    Down,
    Either,
}

impl Schema {
    /// `declared` is in the order of `names`.
    pub fn assemble(declared: &[EntityDeclaration], names: Vec<String>, problems: &mut Vec<Problem>) -> Self {
        let ids: BTreeMap<_, _> = declared.iter().enumerate().map(|(id, one)| (one.key, EntityId(id))).collect();
        let is_sum = |attribute: &AttributeDeclaration| attribute.clauses.iter().any(|one| one.verb == Verb::Sum);
        let codecs = declared.iter().map(|one| one.attributes.iter().map(|a| Codec::new(a, is_sum(a))).collect());
        let codecs: Vec<Vec<_>> = codecs.collect();
        let entities =
            declared.iter().zip(names).zip(&codecs).map(|((one, name), codecs)| outline(one, name, codecs, &ids));
        let entities: Vec<_> = entities.collect();
        let type_names = declared.iter().map(|one| one.origin.name).collect();
        let mut schema = Self { atlas: Atlas::new(&entities), entities, codecs, ids, type_names };
        for (position, entity) in declared.iter().enumerate() {
            for (index, attribute) in entity.attributes.iter().enumerate() {
                let id = AttributeId { entity: EntityId(position), index };
                if let Err(mistake) = schema.complete(id, attribute, entity.singleton.as_ref()) {
                    let name = schema.entity(id.entity).name.clone();
                    problems.push(mistake.of(&schema.qualified(id), entity.origin.place(), vec![name]));
                }
            }
        }
        schema
    }

    fn complete(&mut self, id: AttributeId, declared: &AttributeDeclaration, singleton: Option<&Clause>) -> Result<()> {
        let mut attribute = self.attribute(id).clone();
        self.codecs[id.entity.0][id.index].values = declared.values.map(evaluate_values).transpose()?;
        let start = singleton.iter().flat_map(|clause| &clause.items).find(|item| item.attribute == attribute.name);
        attribute.initial = start.map(constants).transpose()?.and_then(|values| values.into_iter().next());
        for clause in &declared.clauses {
            let (other, items) = (self.named(clause)?, clause.items.as_slice());
            let first = items.first().map(|item| self.item(other, item)).transpose()?;
            match (clause.verb, first) {
                (Verb::Unique, _) => {
                    attribute.unique_within =
                        Some(items.iter().map(|one| self.item(other, one)).collect::<Result<_>>()?);
                }
                (Verb::References, _) => self.check_reference(id, other)?,
                (Verb::Same, _) if self.atlas.through(id, other).and(self.atlas.around(id, other)).is_none() => {
                    let name = &self.entity(other).name;
                    let cause = format!("`same({name})` needs both this object and its parent to belong to a `{name}`");
                    return Err(Mistake::invalid(
                        cause,
                        format!("give each a chain of `references` that ends in `{name}`"),
                    ));
                }
                (Verb::Count, _) => {
                    attribute.derivation = Some(self.derivation(id, clause, Aggregate::Count, items)?)
                }
                (Verb::Sum, Some(summed)) => {
                    attribute.derivation = Some(self.derivation(id, clause, Aggregate::Sum(summed), &items[1..])?);
                }
                (Verb::Copy, Some(copied)) => {
                    attribute.derivation = Some(self.derivation(id, clause, Aggregate::Copy(copied), &[])?);
                }
                (Verb::Embeds, lone) => {
                    attribute.embeds = Some(Embedding { entity: other, route: self.embedded(id, clause)?, lone });
                }
                _ => {}
            }
        }
        self.entities[id.entity.0].attributes[id.index] = attribute;
        Ok(())
    }

    fn check_reference(&self, id: AttributeId, parent: EntityId) -> Result<()> {
        let (name, attribute) = (&self.entity(parent).name, self.attribute(id));
        if self.key(parent).len() != 1 {
            let cause = format!("a reference holds one key, and `{name}` has {}", self.key(parent).len());
            return Err(Mistake::invalid(
                cause,
                format!("remove `references({name})`, or refer to each part's own entity"),
            ));
        }
        if self.codec(id).is_sequence && !self.codec(self.key(parent)[0]).is_sequence {
            let remedy = format!(
                "declare an entity for the link, with one reference to each side, and use `embeds({name})` here"
            );
            return Err(Mistake::invalid("a reference holds one key, not a list of them", remedy));
        }
        if attribute.reference.iter().any(|one| one.on_delete == Some(OnDelete::SetNull)) && !attribute.optional {
            return Err(Mistake::invalid("`set_null` needs a field that can be null", "make the field an `Option`"));
        }
        Ok(())
    }

    fn derivation(
        &self,
        id: AttributeId,
        clause: &Clause,
        aggregate: Aggregate,
        filter: &[Item],
    ) -> Result<Derivation> {
        let direction = if clause.verb == Verb::Copy { Direction::Up } else { Direction::Down };
        let condition = |item: &Item| {
            let allowed = constants(item)?.into_iter().map(Operand::Constant).collect();
            Ok(Condition { route: Route::new(), attribute: self.item(self.named(clause)?, item)?, allowed })
        };
        let mut routes = self.routes(id.entity, clause, direction)?;
        // A copied reference cannot be the way to what it copies.
        if routes.iter().any(|route| route.first() == Some(&Hop::Up(id))) {
            routes = Vec::from_iter(self.atlas.around(id, self.named(clause)?));
        }
        let route = self.only_route(id.entity, clause, routes)?;
        Ok(Derivation { route, aggregate, filter: filter.iter().map(condition).collect::<Result<_>>()? })
    }

    fn embedded(&self, id: AttributeId, clause: &Clause) -> Result<Route> {
        if self.attribute(id).reference.iter().any(|reference| self.ids.get(clause.entity) == Some(&reference.parent)) {
            return Ok(vec![Hop::Up(id)]);
        }
        let likely = if self.codec(id).is_sequence { Direction::Down } else { Direction::Up };
        let routes =
            self.routes(id.entity, clause, likely).or_else(|_| self.routes(id.entity, clause, Direction::Either))?;
        self.only_route(id.entity, clause, routes)
    }

    /// The ways from an entity to the one that a clause names. There is at least one.
    pub fn routes(&self, from: EntityId, clause: &Clause, direction: Direction) -> Result<Vec<Route>> {
        let to = self.named(clause)?;
        if self.entity(to).singleton || (self.entity(from).singleton && direction != Direction::Up) {
            return Ok(vec![vec![Hop::Every(to)]]);
        }
        let mut routes = match direction {
            Direction::Up => self.atlas.upward(from, to),
            Direction::Down => self.atlas.downward(from, to),
            Direction::Either => self.atlas.between(from, to),
        };
        let (ours, theirs) = (&self.entity(from).name, &self.entity(to).name);
        let Some(via) = clause.via else {
            let (child, parent) = if direction == Direction::Down { (theirs, ours) } else { (ours, theirs) };
            let remedy = format!(
                "mark the field of `{child}` that holds the key of a `{parent}` with `#[edcyt(references({parent}))]`"
            );
            let unrelated = Mistake::invalid(format!("no reference relates `{theirs}` to `{ours}`"), remedy);
            return if routes.is_empty() { Err(unrelated) } else { Ok(routes) };
        };
        let is_via =
            |hop: &Hop| matches!(hop, Hop::Up(by) | Hop::Down(by) if self.reference_answers_to(*by, via, false));
        routes.retain(|route| route.iter().any(is_via));
        routes.truncate(1);
        let cause = format!("`{via}` in `{theirs}[{via}]` is no reference between `{ours}` and `{theirs}`");
        if routes.is_empty() { Err(Mistake::invalid(cause, "name a field that has `references`")) } else { Ok(routes) }
    }

    /// Longer routes part at a grandparent's children, and set-up keeps those together, so any of them will do.
    pub fn only_route(&self, from: EntityId, clause: &Clause, mut routes: Vec<Route>) -> Result<Route> {
        let (ours, theirs) = (&self.entity(from).name, &self.entity(self.named(clause)?).name);
        match routes.iter().map(Vec::as_slice).collect::<Vec<_>>()[..] {
            [] => Err(Mistake::invalid(
                format!("no other reference relates `{theirs}` to `{ours}`"),
                "add one with `references`",
            )),
            [[Hop::Up(first) | Hop::Down(first)], _, ..] => Err(Mistake::invalid(
                format!("more than one reference relates `{theirs}` to `{ours}`"),
                format!("name the one that is meant, as in `{theirs}[{}]`", self.attribute(*first).name),
            )),
            _ => Ok(routes.swap_remove(0)),
        }
    }

    pub fn named(&self, clause: &Clause) -> Result<EntityId> {
        let missing = || {
            Mistake::invalid(
                format!("`{}` is not registered", clause.entity),
                "derive `Entity` with the same version of edcyt",
            )
        };
        self.ids.get(clause.entity).copied().ok_or_else(missing)
    }

    pub fn item(&self, entity: EntityId, item: &Item) -> Result<AttributeId> {
        self.attribute_named(entity, item.attribute)
    }

    pub fn attribute_named(&self, entity: EntityId, name: &str) -> Result<AttributeId> {
        let missing = || {
            Mistake::invalid(format!("`{}` has no attribute `{name}`", self.entity(entity).name), "correct the name")
        };
        self.attributes(entity).find(|id| self.attribute(*id).name == name).ok_or_else(missing)
    }

    pub fn entity(&self, id: EntityId) -> &Entity {
        &self.entities[id.0]
    }

    pub fn type_name(&self, id: EntityId) -> &'static str {
        self.type_names[id.0]
    }

    pub fn attribute(&self, id: AttributeId) -> &Attribute {
        &self.entity(id.entity).attributes[id.index]
    }

    pub fn codec(&self, id: AttributeId) -> &Codec {
        &self.codecs[id.entity.0][id.index]
    }

    pub fn attributes(&self, entity: EntityId) -> impl Iterator<Item = AttributeId> + use<> {
        (0..self.entity(entity).attributes.len()).map(move |index| AttributeId { entity, index })
    }

    pub fn key(&self, entity: EntityId) -> Vec<AttributeId> {
        self.attributes(entity).filter(|id| self.attribute(*id).key).collect()
    }

    pub fn qualified(&self, id: AttributeId) -> String {
        format!("{}.{}", self.entity(id.entity).name, self.attribute(id).name)
    }

    /// Whether an input of this name stands for the attribute.
    pub fn answers_to(&self, id: AttributeId, name: &str) -> bool {
        self.codec(id).answers_to(name) || self.reference_answers_to(id, name, true)
    }

    /// `owner_id` also answers to `owner`, and, if it is the only reference to a `User`, to `user_id` and `user`.
    fn reference_answers_to(&self, id: AttributeId, name: &str, by_parent: bool) -> bool {
        let Some(reference) = &self.attribute(id).reference else { return false };
        let own = &self.attribute(id).name;
        let rivals = self.atlas.parents(id.entity).iter().filter(|(_, parent)| *parent == reference.parent).count();
        [own.trim_end_matches("_id"), own, &format!("{own}_id")].iter().any(|ours| same_name(ours, name))
            || (by_parent
                && rivals == 1
                && reference.parent != id.entity
                && self.names_an_object(reference.parent, name))
    }

    /// Whether this is `order`, `order_id`, or `order_number` for an `Order` whose key is `number`.
    pub fn names_an_object(&self, entity: EntityId, name: &str) -> bool {
        let [key] = self.key(entity)[..] else { return false };
        let suffixes = ["", "id", &self.attribute(key).name];
        suffixes.iter().any(|suffix| same_name(&format!("{}{suffix}", self.type_name(entity)), name))
    }
}

/// What an entity says of itself. The rest needs the other entities.
fn outline(
    declared: &EntityDeclaration,
    name: String,
    codecs: &[Codec],
    ids: &BTreeMap<EntityKey, EntityId>,
) -> Entity {
    let singleton = declared.singleton.is_some();
    let is_marked = declared.attributes.iter().any(|attribute| attribute.key);
    let attribute = |(one, codec): (&AttributeDeclaration, &Codec)| {
        let named = |verb| {
            one.clauses.iter().filter(move |clause| clause.verb == verb).filter_map(|c| ids.get(c.entity).copied())
        };
        let reference = |parent| Reference { parent, on_delete: one.on_delete, same: named(Verb::Same).collect() };
        let key = one.key || (!is_marked && !singleton && one.names[0] == "id");
        Attribute {
            key,
            optional: codec.is_optional,
            reserved: one.reserved,
            reference: named(Verb::References).next().map(reference),
            unchecked: one.unchecked && !key,
            ..Attribute::named(one.names[0])
        }
    };
    let attributes = declared.attributes.iter().zip(codecs).map(attribute).collect();
    Entity { name, place: Some(declared.origin.place()), singleton, attributes }
}

fn constants(item: &Item) -> Result<Vec<Value>> {
    let varies = || {
        let cause = format!("the value for `{}` is not a constant", item.attribute);
        Mistake::invalid(cause, "write an expression that has the same value every time, and no `old`")
    };
    item.expressions().iter().map(|expression| expression.constant().ok_or_else(varies)).collect()
}
