//! The meanings of a name that changes and reads have in common.

use super::walk::Node;
use super::{Binding, Fill, Holder};
use crate::matrix::{AttributeId, EntityId, Hop, Route};
use crate::registry::schema::Schema;
use crate::value::{Shape, same_name};

impl Schema {
    /// The part of an entity's key that a node holds. With a `label`, only the node of that name holds it.
    pub(super) fn key_in(&self, node: &Node<'_>, entity: EntityId, label: Option<&str>) -> Option<AttributeId> {
        let key = self.key(entity);
        let holds = |part: &AttributeId| match (label, key.len()) {
            (Some(label), 1) => node.is_called(label),
            (_, length) => {
                node.answers(|name| self.answers_to(*part, name) || (length == 1 && self.names_an_object(entity, name)))
            }
        };
        key.iter().copied().filter(|part| node.can_hold(self, *part)).find(holds)
    }

    /// A composite key that comes as one tuple.
    pub(super) fn key_tuple(&self, node: &Node<'_>, entity: EntityId, label: Option<&str>) -> Option<Vec<AttributeId>> {
        let key = self.key(entity);
        let is_named =
            ["id", "key", "path", self.type_name(entity)].into_iter().chain(label).any(|name| node.is_called(name));
        (is_named && matches!(node.shape, Shape::Tuple(items) if items.len() == key.len() && key.len() > 1))
            .then_some(key)
    }

    /// The attribute that a node is named after. Its own name comes before one that a reference also answers to.
    pub(super) fn attribute_in(&self, node: &Node<'_>, entity: EntityId) -> Option<AttributeId> {
        let possible = || self.attributes(entity).filter(|id| node.can_hold(self, *id));
        let exact = possible().find(|id| node.answers(|name| self.codec(*id).answers_to(name)));
        exact.or_else(|| possible().find(|id| node.answers(|name| self.answers_to(*id, name))))
    }

    /// What identifies an ancestor and a node is named after: `board_id` beside a card's key, or a unique `label_name`.
    pub(super) fn ancestor_in(&self, node: &Node<'_>, entity: EntityId) -> Option<(Route, AttributeId)> {
        self.atlas.ancestry(entity).into_iter().filter(|(ancestor, _)| *ancestor != entity).find_map(
            |(ancestor, routes)| {
                let is_named = |id: &AttributeId| match self.attribute(*id) {
                    key if key.key => routes[0].len() > 1 && node.answers(|name| self.names_an_object(ancestor, name)),
                    other => {
                        let is_unique = other.unique_within.as_ref().is_some_and(Vec::is_empty) && !other.optional;
                        is_unique && node.is_called(&format!("{}{}", self.type_name(ancestor), other.name))
                    }
                };
                let attribute = self.attributes(ancestor).filter(|id| node.can_hold(self, *id)).find(is_named)?;
                Some((routes[0].clone(), attribute))
            },
        )
    }

    /// The way to the ancestor that a struct of this name is a whole object of.
    pub(super) fn whole_ancestor(&self, node: &Node<'_>, name: &str, entity: EntityId) -> Option<(Route, EntityId)> {
        let (ancestor, routes) =
            self.atlas.ancestry(entity).into_iter().find(|(one, _)| same_name(self.type_name(*one), name))?;
        let is_named =
            |route: &&Route| matches!(route[..], [Hop::Up(by)] if node.answers(|name| self.answers_to(by, name)));
        Some((routes.iter().find(is_named).unwrap_or(&routes[0]).clone(), ancestor))
    }
}

pub(super) fn current_tuple(node: &Node<'_>, binding: &mut Binding, holder: &Holder, key: &[AttributeId]) -> Fill {
    let Shape::Tuple(items) = node.shape else { return Fill::Nothing };
    let part =
        |(attribute, shape): (&AttributeId, &Shape)| node.shaped(shape).current(binding, holder.clone(), *attribute);
    Fill::Tuple(key.iter().zip(items).map(part).collect())
}
