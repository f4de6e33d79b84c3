//! The makings of one argument: a tree like the argument's own, with a case's values at its leaves.

use super::patch::Patch;
use crate::matrix::{FormulaId, InputId};
use crate::value::{Record, Value};

#[derive(Clone)]
pub enum Fill {
    /// `None`, or a field that is left out.
    Nothing,
    Fixed(Value),
    Input(InputId, Option<Patch>),
    /// A position in [`Supplies::currents`].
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
            Self::Struct(name, fills) => Some(Value::Record(Record { name, fields: fields(fills, supplies) })),
            Self::Tuple(fills) => Some(Value::Tuple(fills.iter().map(|fill| fill.render(supplies)).collect())),
            Self::Single(fill) => Some(Value::Seq(vec![fill.render(supplies)])),
        }
    }

    /// The inputs within it, each with the patch that it is spelt as.
    pub(super) fn inputs(&self) -> Vec<(InputId, Option<&Patch>)> {
        match self {
            Self::Input(input, patch) => vec![(*input, patch.as_ref())],
            Self::Struct(_, fills) => fills.iter().flat_map(|(_, fill)| fill.inputs()).collect(),
            Self::Tuple(fills) => fills.iter().flat_map(Self::inputs).collect(),
            Self::Single(fill) => fill.inputs(),
            _ => Vec::new(),
        }
    }
}

fn fields(fills: &[(Spelling, Fill)], supplies: &Supplies) -> Vec<(String, Value)> {
    let mut fields = Vec::new();
    for (spelling, fill) in fills {
        match (spelling, fill.present(supplies)) {
            (Spelling::Field { name, .. }, Some(value)) => fields.push((name.clone(), value)),
            (Spelling::Field { name, required: true }, None) => fields.push((name.clone(), Value::Null)),
            (Spelling::Flattened, Some(value)) => {
                fields.extend(value.fields().map(|(name, value)| (name.to_owned(), value.clone())));
            }
            (_, None) => {}
        }
    }
    fields
}
