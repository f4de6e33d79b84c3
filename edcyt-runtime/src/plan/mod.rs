//! Turns a matrix into test cases. Pure: the same matrix and options always give the same plan.

mod case;
mod level;

pub use case::{Case, ChangeStep, Choice, Family, Moment, ObjectId, ReadStep, Role, Serial, Step};
pub use level::Level;

use crate::matrix::Problem;

/// What to plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    pub level: Level,
    pub seed: u64,
    /// How many random histories `FULL` adds.
    pub walks: usize,
    /// Whether the application can be restarted.
    pub reopens: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { level: Level::default(), seed: 0, walks: 3, reopens: false }
    }
}

/// The cases of one entity.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    pub cases: Vec<Case>,
    /// The families of the level that have no case for this entity.
    pub inapplicable: Vec<Family>,
    /// The entity's functions that no sequence reaches.
    pub problems: Vec<Problem>,
}
