//! What can be wrong with a matrix.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Place;

/// A kind of problem. Its name is stable: users write it in their settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Check {
    EmptyMatrix,
    InvalidAnnotation,
    MissingFixture,
    UnfillableParameter,
    UnlistedEntity,
    UnreachableFunction,
}

/// One finding, with its place and its remedy.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Problem {
    pub check: Check,
    pub place: Option<Place>,
    /// A sentence that names the function or the entity.
    pub message: String,
    pub remedy: String,
    /// The entities whose tests it affects. Empty: all of them.
    pub entities: Vec<String>,
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", self.message)?;
        if let Some(place) = &self.place {
            writeln!(out, "  --> {place}")?;
        }
        write!(out, "  help: {}", self.remedy)
    }
}
