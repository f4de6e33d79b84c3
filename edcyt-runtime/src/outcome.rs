//! What a run found, as plain data. `run` writes it and `report` shows it.

use serde::{Deserialize, Serialize};

use crate::light::Set;
use crate::matrix::Place;
use crate::plan::{Case, Family, Level};

/// The result of one entity's test.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub entity: String,
    pub level: Level,
    pub seed: u64,
    pub cases: Vec<CaseOutcome>,
    /// One for each cause, however many cases it fails.
    pub failures: Vec<Failure>,
    pub inapplicable: Vec<Family>,
    pub coverage: Coverage,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct CaseOutcome {
    pub name: String,
    pub family: Family,
    pub verdict: Verdict,
    /// Calls of the application's functions, without those made while shrinking.
    pub calls: usize,
    /// Observations that were compared with an expectation. Zero: the case checked nothing.
    pub comparisons: usize,
}

impl CaseOutcome {
    pub fn not_run(case: &Case) -> Self {
        Self { name: case.name.clone(), family: case.family, verdict: Verdict::NotRun, calls: 0, comparisons: 0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Passed,
    /// With the position of its cause in [`Outcome::failures`].
    Failed(usize),
    NotRun,
}

/// Everything that a failure's message says. Values are already spelt out, and masked where they are unchecked.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Failure {
    /// One sentence: which change, which attribute, which read.
    pub summary: String,
    /// The refused call, or the change after which the check failed.
    pub change: Option<String>,
    pub read: Option<String>,
    /// The entity whose data is wrong. It need not be the one under test.
    pub entity: Option<String>,
    pub attribute: Option<String>,
    pub expected: Option<String>,
    pub actual: Option<String>,
    /// The shrunk calls.
    pub steps: Vec<CallRecord>,
    /// Sentences on whether the other reads agree, or on why the failure did not repeat.
    pub diagnosis: Vec<String>,
    /// The functions involved.
    pub places: Vec<(String, Place)>,
    /// The annotation to add if the behaviour is intended.
    pub hint: Option<String>,
    /// The command that repeats it.
    pub command: String,
}

/// One call as a message shows it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct CallRecord {
    /// The function's name, or `reopen`.
    pub function: String,
    /// Each parameter that is not a fixture, with its value.
    pub arguments: Vec<(String, String)>,
    /// What it answered, where that is worth showing.
    pub result: Option<String>,
}

/// What the cases exercised.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Coverage {
    /// The functions that were called.
    pub called: Set<String>,
    pub checked: Set<CheckedWrite>,
    /// `(entity, attribute)` pairs whose value was taken from a read at least once, since nothing predicted it.
    pub learned: Set<(String, String)>,
}

/// A value that one function wrote, or influenced, and another read back.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct CheckedWrite {
    pub entity: String,
    pub attribute: String,
    pub change: String,
    pub read: String,
}
