//! How cases, tests and attributes fared, and the words for it.

use crate::outcome::{CaseOutcome, Verdict};
use crate::report::target::{Progress, Test};

/// What a headline or a label says, for choosing its sign and colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::report) enum Tone {
    Passed,
    Failed,
    /// Not run, or not all of it.
    Open,
}

impl Tone {
    pub fn of(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Passed => Self::Passed,
            Verdict::Failed(_) => Self::Failed,
            Verdict::NotRun => Self::Open,
        }
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Failed => "failed",
            Self::Open => "not run",
        }
    }
}

/// How some cases went.
#[derive(Clone, Copy, Default)]
pub(in crate::report) struct Tally {
    pub passed: usize,
    pub failed: usize,
    pub not_run: usize,
    pub calls: usize,
    pub comparisons: usize,
}

impl Tally {
    pub fn of<'c>(cases: impl IntoIterator<Item = &'c CaseOutcome>) -> Self {
        let mut tally = Self::default();
        for case in cases {
            *match case.verdict {
                Verdict::Passed => &mut tally.passed,
                Verdict::Failed(_) => &mut tally.failed,
                Verdict::NotRun => &mut tally.not_run,
            } += 1;
            tally.calls += case.calls;
            tally.comparisons += case.comparisons;
        }
        tally
    }

    pub fn cases(self) -> usize {
        self.passed + self.failed + self.not_run
    }
}

/// How an entity's own test went, in the order of a reader's interest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::report) enum Standing {
    Failed,
    Stopped,
    Unfinished,
    Passed,
    /// Only some cases were chosen.
    PartlyRun,
    NotRun,
    /// This target has no test for it.
    Unlisted,
}

impl Standing {
    pub(super) fn of(test: &Test) -> Self {
        let tally = Tally::of(&test.outcome.cases);
        match test.progress {
            Progress::Running(_) => Self::Unfinished,
            Progress::Stopped(_) => Self::Stopped,
            Progress::Finished if !test.outcome.failures.is_empty() => Self::Failed,
            Progress::Finished if tally.passed == 0 => Self::NotRun,
            Progress::Finished if tally.not_run > 0 => Self::PartlyRun,
            Progress::Finished => Self::Passed,
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Failed => "failed",
            Self::PartlyRun => "partly run",
            Self::Unfinished => "unfinished",
            Self::Stopped => "stopped",
            Self::NotRun => "not run",
            Self::Unlisted => "not listed",
        }
    }

    pub fn tone(self) -> Tone {
        match self {
            Self::Passed => Tone::Passed,
            Self::Failed | Self::Stopped => Tone::Failed,
            Self::PartlyRun | Self::Unfinished | Self::NotRun | Self::Unlisted => Tone::Open,
        }
    }
}

/// How far the tests vouch for an attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::report) enum Sighting {
    Failed(usize),
    Compared,
    /// Compared after some changes, and taken on trust after others.
    PartlyLearned,
    /// A key that the application chooses: reads found their objects by it.
    Key,
    /// Its objects are judged under their own entity.
    Embedded,
    OnlyLearned,
    Unchecked,
    NeverCompared,
}

impl Sighting {
    pub fn words(self) -> &'static str {
        match self {
            Self::Failed(_) => "failed",
            Self::Compared => "compared",
            Self::PartlyLearned => "compared, at times learned",
            Self::Key => "identifies objects",
            Self::Embedded => "see its entity",
            Self::OnlyLearned => "only learned",
            Self::Unchecked => "unchecked",
            Self::NeverCompared => "never compared",
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Failed(_) => "A read showed a wrong value.",
            Self::Compared => "What was written was read back.",
            Self::PartlyLearned => {
                "What was written was read back. Where nothing predicts the value, a read taught it."
            }
            Self::Key => "The application chooses it, and reads found their objects by it.",
            Self::Embedded => "The objects that it holds are judged under their own entity.",
            Self::OnlyLearned => "Nothing predicts the value. The first read taught it, and later reads had to agree.",
            Self::Unchecked => "Its annotation says never to compare it.",
            Self::NeverCompared => "No case that ran both wrote it and read it back.",
        }
    }

    pub fn tone(self) -> Tone {
        match self {
            Self::Failed(_) => Tone::Failed,
            Self::Compared | Self::PartlyLearned | Self::Key => Tone::Passed,
            Self::Embedded | Self::OnlyLearned | Self::Unchecked | Self::NeverCompared => Tone::Open,
        }
    }
}
