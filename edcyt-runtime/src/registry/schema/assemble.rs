//! Makes the matrix's entities from their declarations, and refuses the options that make no sense.

use super::{Direction, Schema};
use crate::light::Map;
use crate::matrix::{
    Aggregate, Atlas, Attribute, AttributeId, Condition, Derivation, Embedding, Entity, EntityId, Hop, OnDelete,
    Operand, Problem, Reference, Route,
};
use crate::registry::codec::{Codec, evaluate_values};
use crate::registry::declared::{AttributeDeclaration, Clause, EntityDeclaration, EntityKey, Item, Verb};
use crate::registry::mistake::{Mistake, Result};
use crate::value::Value;

impl Schema {
    /// `declared` is in the order of `names`.
    pub fn assemble(declared: &[EntityDeclaration], names: Vec<String>, problems: &mut Vec<Problem>) -> Self {
        let ids: Map<_, _> = declared.iter().enumerate().map(|(id, one)| (one.key, EntityId(id))).collect();
        let (mut entities, mut codecs) = (Vec::new(), Vec::new());
        for (entity, name) in declared.iter().zip(names) {
            let own: Vec<_> = entity.attributes.iter().map(Codec::new).collect();
            entities.push(outline(entity, name, &own, &ids));
            codecs.push(own);
        }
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
            let other = self.named(clause)?;
            let items = clause.items.iter().map(|item| self.item(clause, item)).collect::<Result<Vec<_>>>()?;
            match (clause.verb, items.first().copied()) {
                (Verb::Unique, _) => attribute.unique_within = Some(items),
                (Verb::References, _) => self.check_reference(id, other)?,
                (Verb::Same, _) => self.check_same(id, other)?,
                (Verb::Count, _) => {
                    attribute.derivation = Some(self.total(id, clause, Aggregate::Count, &clause.items)?)
                }
                (Verb::Sum, Some(summed)) => {
                    attribute.derivation = Some(self.total(id, clause, Aggregate::Sum(summed), &clause.items[1..])?);
                }
                (Verb::Copy, Some(copied)) => attribute.derivation = Some(self.copy(id, clause, copied)?),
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

    fn check_same(&self, id: AttributeId, ancestor: EntityId) -> Result<()> {
        if self.atlas.through(id, ancestor).is_some() && self.atlas.around(id, ancestor).is_some() {
            return Ok(());
        }
        let name = &self.entity(ancestor).name;
        Err(Mistake::invalid(
            format!("`same({name})` needs both this object and its parent to belong to a `{name}`"),
            format!("give each a chain of `references` that ends in `{name}`"),
        ))
    }

    /// A count or a sum over the children that pass the filter.
    fn total(&self, id: AttributeId, clause: &Clause, aggregate: Aggregate, filter: &[Item]) -> Result<Derivation> {
        let condition = |item: &Item| {
            let allowed = constants(item)?.into_iter().map(Operand::Constant).collect();
            Ok(Condition { route: Route::new(), attribute: self.item(clause, item)?, allowed })
        };
        let route = self.only_route(id.entity, clause, self.routes(id.entity, clause, Direction::Down)?)?;
        Ok(Derivation { route, aggregate, filter: filter.iter().map(condition).collect::<Result<_>>()? })
    }

    fn copy(&self, id: AttributeId, clause: &Clause, copied: AttributeId) -> Result<Derivation> {
        let mut routes = self.routes(id.entity, clause, Direction::Up)?;
        // A copied reference cannot be the way to what it copies.
        if routes.iter().any(|route| route.first() == Some(&Hop::Up(id))) {
            routes = Vec::from_iter(self.atlas.around(id, copied.entity));
        }
        let route = self.only_route(id.entity, clause, routes)?;
        Ok(Derivation { route, aggregate: Aggregate::Copy(copied), filter: Vec::new() })
    }

    fn embedded(&self, id: AttributeId, clause: &Clause) -> Result<Route> {
        if self.parent(id) == Some(self.named(clause)?) {
            return Ok(vec![Hop::Up(id)]);
        }
        let likely = if self.codec(id).is_sequence { Direction::Down } else { Direction::Up };
        let routes =
            self.routes(id.entity, clause, likely).or_else(|_| self.routes(id.entity, clause, Direction::Either))?;
        self.only_route(id.entity, clause, routes)
    }
}

/// What an entity says of itself. The rest needs the other entities.
fn outline(declared: &EntityDeclaration, name: String, codecs: &[Codec], ids: &Map<EntityKey, EntityId>) -> Entity {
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
