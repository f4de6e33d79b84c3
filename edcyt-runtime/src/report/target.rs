//! All that is known of one test target: what a report is made from.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::outline::Outline;
use crate::light::Sort;
use crate::matrix::Problem;
pub(super) use crate::matrix::checks::Findings;
use crate::outcome::Outcome;

pub(super) struct Target {
    pub package: String,
    pub outline: Arc<Outline>,
    /// `None` until the matrix has been checked.
    pub findings: Option<Findings>,
    /// `None` for a matrix that is shown without tests.
    pub run: Option<Run>,
    /// At most one for each entity.
    pub tests: Vec<Test>,
}

impl Target {
    pub fn title(&self) -> String {
        match &self.run {
            Some(run) => format!("{} / {}", self.package, run.target),
            None => self.package.clone(),
        }
    }
}

pub(super) struct Run {
    pub target: String,
    /// The entities that the target lists.
    pub tested: Vec<String>,
    /// When the last test reported, in seconds since 1970.
    pub time: u64,
    /// The tests have been built again since.
    pub superseded: bool,
}

impl Findings {
    /// Adds the problems that are new.
    pub(super) fn add(&mut self, errors: &[Problem], warnings: &[Problem]) {
        for (known, new) in [(&mut self.errors, errors), (&mut self.warnings, warnings)] {
            known.extend_from_slice(new);
            known.order();
            known.dedup();
        }
    }
}

/// One entity's test.
pub(super) struct Test {
    pub outcome: Outcome,
    pub progress: Progress,
    /// From an earlier run of the same build, with the same level and seed.
    pub earlier: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Progress {
    Finished,
    /// With the call in which the previous run of this test stopped, if it did.
    Running(Option<LastCall>),
    /// Its process ended first.
    Stopped(Option<LastCall>),
}

/// The last call that a test began.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct LastCall {
    pub case: String,
    pub function: String,
}
