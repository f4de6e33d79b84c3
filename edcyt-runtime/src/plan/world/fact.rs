//! What is known of a value without running anything, and whether that meets a condition.

use crate::matrix::{Attribute, AttributeId, Condition, InputId, Operand};
use crate::plan::{ObjectId, Serial};
use crate::value::Value;

#[derive(Clone, Debug, PartialEq, Hash)]
pub(in crate::plan) enum Fact {
    Unknown,
    /// Some value that equals no constant.
    Other,
    /// As `Other`, and known to be the value that was generated for this input of this call.
    Generated(Serial, InputId),
    Is(Value),
    Link(ObjectId),
}

impl Fact {
    /// Before any call has written the attribute.
    pub fn initial(attribute: &Attribute) -> Self {
        attribute.initial.clone().map_or(Self::Unknown, Self::Is)
    }
}

/// Whether a fact satisfies a condition, if that can be told. `own` gives the facts behind `old.attribute`.
///
/// A condition without operands, which only the planner makes, asks for a value beyond every constant.
pub(in crate::plan) fn admits(condition: &Condition, fact: &Fact, own: impl Fn(AttributeId) -> Fact) -> Option<bool> {
    if condition.allowed.is_empty() {
        return Some(matches!(fact, Fact::Other | Fact::Generated(..) | Fact::Link(_)));
    }
    let matches = |operand: &Operand| match operand {
        Operand::Constant(value) => matches!(fact, Fact::Is(held) if held == value),
        Operand::Own(attribute) => match (fact, own(*attribute)) {
            (Fact::Link(_) | Fact::Is(_), own @ (Fact::Link(_) | Fact::Is(_))) => *fact == own,
            _ => true,
        },
        Operand::Computed(_) => true,
    };
    if condition.allowed.iter().any(matches) { Some(true) } else { (*fact != Fact::Unknown).then_some(false) }
}
