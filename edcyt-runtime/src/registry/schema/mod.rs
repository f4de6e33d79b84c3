//! The entities of a program, while its functions are bound to them.

mod assemble;
mod names;
mod routes;

pub(super) use routes::Direction;

use super::codec::Codec;
use super::declared::{Clause, EntityKey, Expression, Verb};
use crate::light::Map;
use crate::matrix::{Atlas, Attribute, AttributeId, Entity, EntityId};

pub(super) struct Schema {
    pub entities: Vec<Entity>,
    pub codecs: Vec<Vec<Codec>>,
    pub atlas: Atlas,
    pub ids: Map<EntityKey, EntityId>,
    /// The names of the entities' types, which `entities` may qualify with a module.
    type_names: Vec<&'static str>,
}

impl Schema {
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

    /// Takes note of the constants in a guard or a filter. Its mistakes are reported when its function is bound.
    pub fn note_states(&mut self, clause: &Clause) {
        for item in clause.items.iter().filter(|_| matches!(clause.verb, Verb::When | Verb::Assume | Verb::Only)) {
            if let Ok(AttributeId { entity, index }) = self.item(clause, item) {
                self.codecs[entity.0][index].states.extend(item.expressions().iter().filter_map(Expression::constant));
            }
        }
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

    /// The entity that the attribute refers to.
    pub fn parent(&self, id: AttributeId) -> Option<EntityId> {
        self.attribute(id).reference.as_ref().map(|reference| reference.parent)
    }

    /// Whether no other attribute of its entity refers to the same entity.
    pub fn is_only_reference(&self, id: AttributeId) -> bool {
        let mut others = self.atlas.parents(id.entity).iter().filter(|(other, _)| *other != id);
        others.all(|(_, parent)| Some(*parent) != self.parent(id))
    }
}
