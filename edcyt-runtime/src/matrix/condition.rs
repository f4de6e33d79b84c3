//! The conditions of guards and filters.

use super::{AttributeId, FormulaId, Route, TargetId};
use crate::value::Value;

/// Holds if the attribute, on the objects that `route` reaches, equals one of the operands.
#[derive(Clone, Debug, PartialEq)]
pub struct Condition {
    pub route: Route,
    pub attribute: AttributeId,
    pub allowed: Vec<Operand>,
}

impl Condition {
    pub fn constants(&self) -> impl Iterator<Item = &Value> {
        self.allowed.iter().filter_map(|operand| match operand {
            Operand::Constant(value) => Some(value),
            _ => None,
        })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Operand {
    Constant(Value),
    /// `old.attribute`: a value of the function's own object.
    Own(AttributeId),
    /// Any other expression. The planner takes it to hold.
    Computed(FormulaId),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Guard {
    pub kind: GuardKind,
    /// The target at which the condition's route starts.
    pub target: TargetId,
    pub condition: Condition,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GuardKind {
    /// Outside it, a call must change nothing.
    When,
    /// Outside it, the function is never called.
    Assume,
}

impl GuardKind {
    /// The spelling in annotations and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::When => "when",
            Self::Assume => "assume",
        }
    }
}
