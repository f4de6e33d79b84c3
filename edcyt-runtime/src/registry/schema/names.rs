//! What the names in clauses, and those of parameters and fields, stand for.

use super::Schema;
use crate::matrix::{AttributeId, EntityId};
use crate::registry::declared::{Clause, Expression, Item};
use crate::registry::mistake::{Mistake, Result};
use crate::value::same_name;

impl Schema {
    /// The entity that a clause names.
    pub fn named(&self, clause: &Clause) -> Result<EntityId> {
        self.ids.get(clause.entity).copied().ok_or_else(|| {
            let cause = format!("`{}` is not registered", clause.entity);
            Mistake::invalid(cause, "derive `Entity` with the same version of edcyt")
        })
    }

    /// The attribute that an item of a clause names.
    pub fn item(&self, clause: &Clause, item: &Item) -> Result<AttributeId> {
        self.attribute_named(self.named(clause)?, item.attribute)
    }

    /// The attributes of `old` that an expression names.
    pub fn olds(&self, entity: EntityId, expression: &Expression) -> Result<Vec<AttributeId>> {
        expression.olds.iter().map(|name| self.attribute_named(entity, name)).collect()
    }

    fn attribute_named(&self, entity: EntityId, name: &str) -> Result<AttributeId> {
        self.attributes(entity).find(|id| self.attribute(*id).name == name).ok_or_else(|| {
            Mistake::invalid(format!("`{}` has no attribute `{name}`", self.entity(entity).name), "correct the name")
        })
    }

    /// Whether an input of this name stands for the attribute. The only reference to a `User` answers to `user` too.
    pub fn answers_to(&self, id: AttributeId, name: &str) -> bool {
        let names_the_parent =
            |parent: EntityId| parent != id.entity && self.is_only_reference(id) && self.names_an_object(parent, name);
        self.codec(id).answers_to(name)
            || self.names_a_reference(id, name)
            || self.parent(id).is_some_and(names_the_parent)
    }

    /// A reference answers to its name with and without `_id`.
    pub(super) fn names_a_reference(&self, id: AttributeId, name: &str) -> bool {
        let own = &self.attribute(id).name;
        let spellings = [own.trim_end_matches("_id"), own, &format!("{own}_id")];
        self.parent(id).is_some() && spellings.iter().any(|ours| same_name(ours, name))
    }

    /// Whether this is `order`, `order_id`, or `order_number` for an `Order` whose key is `number`.
    pub fn names_an_object(&self, entity: EntityId, name: &str) -> bool {
        let [key] = self.key(entity)[..] else { return false };
        let suffixes = ["", "id", &self.attribute(key).name];
        suffixes.iter().any(|suffix| same_name(&format!("{}{suffix}", self.type_name(entity)), name))
    }
}
