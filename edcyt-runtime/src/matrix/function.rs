//! Functions. Each can be called as one or more changes, or as one or more reads.

use super::{AttributeId, EntityId, Place};

/// A row of the matrix.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Function {
    /// `Type::method`, or the bare name of a free function.
    pub name: String,
    pub place: Option<Place>,
    /// What a changing function reads on its way. These are R cells, but no case uses them as a check.
    pub consults: Vec<(EntityId, Vec<AttributeId>)>,
}
