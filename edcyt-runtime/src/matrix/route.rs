//! The way from an object to its related objects.

use super::{AttributeId, EntityId};

/// Hops to follow in order. The empty route stays at the object itself.
pub type Route = Vec<Hop>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Hop {
    /// To the parent that this reference of the object holds.
    Up(AttributeId),
    /// To the children whose reference, this one, holds the object.
    Down(AttributeId),
    /// To every other object of an entity: a singleton, or objects that no reference relates.
    Every(EntityId),
}
