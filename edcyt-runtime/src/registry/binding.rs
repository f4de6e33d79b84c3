//! How to call a function: what fills each of its parameters, and the expressions of its annotation.

use super::declared::Expression;
use super::fill::{Fill, Supplies};
use crate::matrix::{AttributeId, FormulaId, Route, TargetId};
use crate::value::{Shape, Value};

/// How to call a function as one change or one read.
#[derive(Clone, Default)]
pub struct Binding {
    /// One for each parameter.
    pub arguments: Vec<Argument>,
    /// One for each of the change's inputs.
    pub inputs: Vec<InputSpec>,
    pub currents: Vec<Current>,
    /// The positions of the `currents` that a `when` compares with, and that do not identify an object.
    pub guarded: Vec<usize>,
    pub formulas: Vec<Formula>,
    /// For `attribute = x | y` in a change: the function chooses, but among these.
    pub alternatives: Vec<(AttributeId, Vec<Value>)>,
    /// The positions of a read's look-ups whose parameter or field is an `Option`.
    pub optional_filters: Vec<usize>,
    /// Where a read's attributes stand in its rows, if not under their own names.
    pub positions: Vec<Position>,
}

#[derive(Clone)]
pub enum Argument {
    Fixture(FixtureId),
    /// A fixture that a restart takes for good.
    Surrendered(FixtureId),
    /// The generated call evaluates it.
    Given,
    Built(Fill),
}

/// A fixture's position in [`Support::fixtures`](super::Support::fixtures).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FixtureId(pub usize);

/// `attribute = contact.mail`, in a read.
#[derive(Clone)]
pub struct Position {
    /// To the parent that has the attribute, if a row's own object does not.
    pub route: Route,
    pub attribute: AttributeId,
    pub path: &'static [&'static str],
}

/// How to generate one input.
#[derive(Clone)]
pub struct InputSpec {
    pub shape: Shape,
    pub values: Option<Vec<Value>>,
    /// The attribute whose kind of value it is.
    pub attribute: Option<AttributeId>,
    /// `None` may clear the attribute or leave it, and nothing tells which.
    pub clears_doubtfully: bool,
    /// Its times lie in the past.
    pub is_past: bool,
}

impl InputSpec {
    /// Its numbers are where those of seed rows are too, since its type has no room for larger ones.
    pub fn has_small_numbers(&self) -> bool {
        matches!(&self.shape, Shape::Int(range) if *range.start() <= 100)
    }
}

/// A value that an existing object holds.
#[derive(Clone)]
pub struct Current {
    pub holder: Holder,
    pub attribute: AttributeId,
    /// Stands in where the value cannot be known and does not matter.
    pub stand_in: Option<Value>,
}

/// One of a call's objects, or an ancestor of one.
#[derive(Clone, Debug, PartialEq)]
pub struct Holder {
    pub target: TargetId,
    pub route: Route,
}

impl Holder {
    pub(super) fn own(target: TargetId) -> Self {
        Self { target, route: Route::new() }
    }
}

/// An expression, with the attributes of `old` that it needs.
#[derive(Clone)]
pub struct Formula {
    pub expression: Expression,
    pub olds: Vec<AttributeId>,
    pub origin: FormulaOrigin,
    /// It is the value of an unchecked attribute.
    pub is_secret: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FormulaOrigin {
    Clause,
    /// `args`, for a field.
    Field,
    /// `args`, for the parameter at this position. The call reports the value that it really passed.
    Parameter(usize),
}

impl Formula {
    /// Its value, if that is always the same and may stand in the matrix.
    pub(super) fn public_constant(&self) -> Option<Value> {
        self.expression.constant().filter(|value| !self.is_secret || value.is_null())
    }
}

impl Binding {
    /// Each argument that is not a fixture, by its position.
    pub fn shown(&self, supplies: &Supplies) -> Vec<(usize, Value)> {
        let value = |(position, argument): (usize, &Argument)| match argument {
            Argument::Built(fill) => Some((position, fill.render(supplies))),
            Argument::Given => {
                let formula = self.formulas.iter().position(|one| one.origin == FormulaOrigin::Parameter(position))?;
                Some((position, supplies.formulas[formula].clone()?))
            }
            Argument::Fixture(_) | Argument::Surrendered(_) => None,
        };
        self.arguments.iter().enumerate().filter_map(value).collect()
    }

    pub(super) fn formula(
        &mut self,
        expression: &Expression,
        olds: Vec<AttributeId>,
        origin: FormulaOrigin,
    ) -> FormulaId {
        self.formulas.push(Formula { expression: expression.clone(), olds, origin, is_secret: false });
        FormulaId(self.formulas.len() - 1)
    }
}
