//! What one run of a case is to do. Shrinking and diagnosis run the same case again as other trials.

use std::sync::Arc;

use crate::light::Set;
use crate::matrix::{AttributeId, ChangeId, ReadId, Way};
use crate::plan::{Case, Family, Level, Options, Step};
use crate::random::Random;
use crate::value::Value;

#[derive(Clone)]
pub(super) struct Trial {
    /// The case's name.
    pub name: String,
    pub steps: Arc<[Step]>,
    pub level: Level,
    pub random: Random,
    pub bypasses: Set<Bypass>,
    /// Looks at seed rows and singletons before it has to, so as to notice any change to them.
    pub is_eager: bool,
    /// Adds steps of its own to these. A trial that repeats a run has them among its steps already.
    pub improvises: bool,
    /// After a fault, tries the other reads.
    pub diagnoses: bool,
    pub is_logged: bool,
    /// Reads to make before the first change, since they may show seed rows.
    pub questions: Vec<Question>,
    /// Lists that need no look before the first change. If one shows a stranger after all, the case starts again.
    pub barren: Vec<ReadId>,
    /// May start again with one more question.
    pub may_restart: bool,
}

impl Trial {
    /// The first run of a case.
    pub fn of(case: &Case, options: &Options, bypasses: Set<Bypass>) -> Self {
        Self {
            name: case.name.clone(),
            steps: case.steps.as_slice().into(),
            level: options.level,
            random: Random::new(options.seed).named(&case.name),
            bypasses,
            is_eager: true,
            improvises: options.level == Level::Full && case.family != Family::Saved,
            diagnoses: false,
            is_logged: true,
            questions: Vec::new(),
            barren: Vec::new(),
            may_restart: true,
        }
    }

    pub fn is_bypassed(&self, bypass: Bypass) -> bool {
        !self.bypasses.is_empty() && self.bypasses.contains(&bypass)
    }

    /// Whether a step makes this read.
    pub fn uses(&self, read: ReadId) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Read(step) if step.read == read))
    }
}

/// Steps around a known cause of failure, so that a case can go on to find another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Bypass {
    /// Never call it.
    Function(Way),
    /// Let it refuse.
    Refusal(ChangeId),
    /// Do not compare the attribute: through this read, or through any.
    Attribute(Option<ReadId>, AttributeId),
    /// Do not check this change's result.
    Result(ChangeId),
    Invariants,
}

/// A read with its arguments.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Question {
    pub read: ReadId,
    pub currents: Vec<Value>,
}

impl Question {
    pub fn unfiltered(read: ReadId) -> Self {
        Self { read, currents: Vec::new() }
    }
}
