//! Entities, their attributes, and what flows along their references.

use super::{AttributeId, Condition, EntityId, Place, Route};
use crate::value::Value;

/// A column of the matrix.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Entity {
    pub name: String,
    pub place: Option<Place>,
    /// One keyless object that exists from the start.
    pub singleton: bool,
    pub attributes: Vec<Attribute>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Attribute {
    pub name: String,
    pub key: bool,
    /// May hold `None`.
    pub optional: bool,
    /// No two living objects that agree on these other attributes share a value.
    pub unique_within: Option<Vec<AttributeId>>,
    /// A deleted object keeps its key or unique value taken.
    pub reserved: bool,
    pub reference: Option<Reference>,
    pub derivation: Option<Derivation>,
    pub embeds: Option<Embedding>,
    /// Never compared, and masked in messages.
    pub unchecked: bool,
    /// A singleton's starting value.
    pub initial: Option<Value>,
}

impl Attribute {
    pub fn named(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Whether the value follows from other objects, so that no input sets it.
    pub fn is_dependent(&self) -> bool {
        self.derivation.is_some() || (self.embeds.is_some() && self.reference.is_none())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Reference {
    pub parent: EntityId,
    /// Unstated: no case deletes a parent that is still referred to.
    pub on_delete: Option<OnDelete>,
    /// The parent has the same ancestors of these entities as the child.
    pub same: Vec<EntityId>,
}

/// What deleting a parent does to the objects that refer to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnDelete {
    Cascade,
    Restrict,
    SetNull,
    Keep,
}

impl OnDelete {
    pub const ALL: [Self; 4] = [Self::Cascade, Self::Restrict, Self::SetNull, Self::Keep];

    /// The spelling in annotations and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cascade => "cascade",
            Self::Restrict => "restrict",
            Self::SetNull => "set_null",
            Self::Keep => "keep",
        }
    }
}

/// How an attribute follows from the living objects at the end of a route.
#[derive(Clone, Debug, PartialEq)]
pub struct Derivation {
    pub route: Route,
    pub aggregate: Aggregate,
    /// Conditions on those objects. Their operands are constants.
    pub filter: Vec<Condition>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aggregate {
    Count,
    Sum(AttributeId),
    Copy(AttributeId),
}

impl Derivation {
    /// The attributes of the other objects that the value depends on.
    pub fn sources(&self) -> impl Iterator<Item = AttributeId> {
        let aggregated = match self.aggregate {
            Aggregate::Count => None,
            Aggregate::Sum(attribute) | Aggregate::Copy(attribute) => Some(attribute),
        };
        aggregated.into_iter().chain(self.filter.iter().map(|condition| condition.attribute))
    }
}

/// An attribute that holds related objects.
#[derive(Clone, Debug, PartialEq)]
pub struct Embedding {
    pub entity: EntityId,
    pub route: Route,
    /// The attribute that stands for an object where the field holds bare values. Unstated: the key.
    pub lone: Option<AttributeId>,
}

/// Attributes whose values, taken together, no two objects share: a key, or a `unique` attribute and its scope.
#[derive(Clone, Debug, PartialEq)]
pub struct Identifier {
    /// The scope first, then the attribute.
    pub attributes: Vec<AttributeId>,
    pub reserved: bool,
}
