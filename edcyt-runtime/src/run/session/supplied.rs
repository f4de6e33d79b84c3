//! What one input of a change is given.

use crate::plan::{Choice, ObjectId};
use crate::run::shadow::{Datum, Grade};
use crate::value::Value;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Supplied {
    Omitted,
    Datum(Datum),
    /// The key of this object.
    Parent(ObjectId),
}

impl Supplied {
    pub fn new(value: Value, is_awkward: bool) -> Self {
        Self::Datum(Datum { value, grade: if is_awkward { Grade::Awkward } else { Grade::Ordinary } })
    }

    pub fn ordinary(value: Value) -> Self {
        Self::new(value, false)
    }

    pub fn is_awkward(&self) -> bool {
        matches!(self, Self::Datum(datum) if datum.is_awkward())
    }

    pub fn parent(&self) -> Option<ObjectId> {
        match self {
            Self::Parent(parent) => Some(*parent),
            _ => None,
        }
    }

    /// The choice that gives the same again.
    pub fn choice(&self) -> Choice {
        match self {
            Self::Omitted => Choice::Omit,
            Self::Datum(datum) => Choice::Exact { value: datum.value.clone(), awkward: datum.is_awkward() },
            Self::Parent(parent) => Choice::Object(*parent),
        }
    }
}
