//! What is known of one attribute of one object.

use crate::matrix::{ChangeId, InputId, ReadId};
use crate::plan::ObjectId;
use crate::value::Value;

/// A known value.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::run) struct Datum {
    pub value: Value,
    pub grade: Grade,
}

/// Where a known value comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::run) enum Grade {
    /// An input that a correct application accepts.
    Ordinary,
    /// An input that it may refuse, or what follows from one.
    Awkward,
    /// What a clause states, or what follows from that.
    Stated,
    /// Nothing predicted it. With the read that showed it, unless a change's result did.
    Learned(Option<ReadId>),
}

impl Datum {
    pub fn stated(value: Value) -> Self {
        Self { value, grade: Grade::Stated }
    }

    pub fn learned(value: &Value, teacher: Option<ReadId>) -> Self {
        Self { value: value.clone(), grade: Grade::Learned(teacher) }
    }

    pub fn is_awkward(&self) -> bool {
        matches!(self.grade, Grade::Awkward)
    }
}

/// An input of a patch whose `None` may clear its attribute or leave it.
pub(in crate::run) type PatchField = (ChangeId, InputId);

#[derive(Clone, Debug, PartialEq)]
pub(in crate::run) enum Slot {
    Unseen,
    Is(Datum),
    /// The key of this object, whatever that is or becomes.
    Link(ObjectId),
    OneOf {
        values: Vec<Value>,
        /// The field whose meaning the next read settles, if that is why there are several.
        settles: Option<PatchField>,
    },
    /// What was seen of an attribute that any change may alter.
    Glimpse {
        datum: Datum,
        /// How many changes had been called by then.
        epoch: usize,
    },
}

impl Slot {
    pub fn one_of(values: Vec<Value>) -> Self {
        Self::OneOf { values, settles: None }
    }
}
