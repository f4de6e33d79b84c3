//! Works out what fills each parameter of a function, and so what its clauses mean.

mod change;
mod claims;
mod conditions;
mod inputs;
mod patch;
mod read;
mod sinks;
mod walk;

pub(super) use change::bind_changes;
pub use patch::Patch;
pub(super) use read::bind_reads;

use super::declared::{Expression, Function};
use super::fixtures::{FixtureId, Support};
use super::schema::Schema;
use crate::matrix::{AttributeId, FormulaId, FunctionId, InputId, Route, TargetId};
use crate::value::{Record, Shape, Value};

/// What a function is bound against.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub schema: &'a Schema,
    pub support: &'a Support,
    pub function: &'a Function,
    pub id: FunctionId,
}

/// How to call a function as one change or one read.
#[derive(Clone, Default)]
pub struct Binding {
    /// One for each parameter.
    pub arguments: Vec<Argument>,
    /// One for each of the change's inputs.
    pub inputs: Vec<InputSpec>,
    pub currents: Vec<Current>,
    pub formulas: Vec<Formula>,
    /// For `attribute = x | y` in a change: the function chooses, but among these.
    pub alternatives: Vec<(AttributeId, Vec<Value>)>,
    /// The positions of a read's look-ups whose parameter or field is an `Option`.
    pub optional_filters: Vec<usize>,
    /// Where a read's attributes stand in its rows, if not under their own names.
    pub positions: Vec<(AttributeId, &'static [&'static str])>,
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

/// The makings of one argument.
#[derive(Clone)]
pub enum Fill {
    /// `None`, or a field that is left out.
    Nothing,
    Fixed(Value),
    Input(InputId, Option<Patch>),
    /// A position in [`Binding::currents`].
    Current(usize),
    Formula(FormulaId),
    Struct(&'static str, Vec<(Spelling, Fill)>),
    Tuple(Vec<Fill>),
    /// A sequence of one.
    Single(Box<Fill>),
}

/// How a part stands in its struct.
#[derive(Clone)]
pub enum Spelling {
    Field {
        name: String,
        required: bool,
    },
    /// Its own fields stand there.
    Flattened,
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
    pub is_past: bool,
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

#[derive(Clone)]
pub struct Formula {
    pub expression: Expression,
    pub olds: Vec<AttributeId>,
    pub origin: FormulaOrigin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FormulaOrigin {
    Clause,
    /// `args`, for a field.
    Field,
    /// `args`, for the parameter at this position. The call reports the value that it really passed.
    Parameter(usize),
}

/// The values at the leaves of a call's fills.
#[derive(Clone, Default)]
pub struct Supplies {
    /// `None` is a patch field that is left out.
    pub inputs: Vec<Option<Value>>,
    pub currents: Vec<Value>,
    pub formulas: Vec<Option<Value>>,
}

impl Fill {
    pub fn render(&self, supplies: &Supplies) -> Value {
        self.present(supplies).unwrap_or(Value::Null)
    }

    fn present(&self, supplies: &Supplies) -> Option<Value> {
        match self {
            Self::Nothing => None,
            Self::Fixed(value) => Some(value.clone()),
            Self::Input(input, None) => supplies.inputs[input.0].clone(),
            Self::Input(input, Some(patch)) => patch.render(supplies.inputs[input.0].as_ref()),
            Self::Current(index) => Some(supplies.currents[*index].clone()),
            Self::Formula(formula) => supplies.formulas[formula.0].clone(),
            Self::Struct(name, fills) => {
                let fields = |(spelling, fill): &(Spelling, Self)| match (spelling, fill.present(supplies)) {
                    (Spelling::Field { name, required }, value) => {
                        Vec::from_iter(value.or(required.then_some(Value::Null)).map(|value| (name.clone(), value)))
                    }
                    (Spelling::Flattened, value) => value
                        .iter()
                        .flat_map(Value::fields)
                        .map(|(name, value)| (name.to_owned(), value.clone()))
                        .collect(),
                };
                Some(Value::Record(Record { name, fields: fills.iter().flat_map(fields).collect() }))
            }
            Self::Tuple(fills) => Some(Value::Tuple(fills.iter().map(|fill| fill.render(supplies)).collect())),
            Self::Single(fill) => Some(Value::Seq(vec![fill.render(supplies)])),
        }
    }

    /// This fill and every one within it.
    fn parts(&mut self, visit: &mut impl FnMut(&mut Self)) {
        visit(self);
        match self {
            Self::Struct(_, fills) => fills.iter_mut().for_each(|(_, fill)| fill.parts(visit)),
            Self::Tuple(fills) => fills.iter_mut().for_each(|fill| fill.parts(visit)),
            Self::Single(fill) => fill.parts(visit),
            _ => {}
        }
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

    fn formula(&mut self, expression: &Expression, olds: Vec<AttributeId>, origin: FormulaOrigin) -> FormulaId {
        self.formulas.push(Formula { expression: expression.clone(), olds, origin });
        FormulaId(self.formulas.len() - 1)
    }
}
