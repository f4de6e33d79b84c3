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
    /// The planner gave up, so a function or a whole entity would go untested.
    PlanLimit,
    /// The committed matrix differs from the annotations, or cannot be read or written.
    CommittedMatrix,
    /// A saved failure cannot be read, run or written.
    SavedFailure,

    NeverCreated,
    NeverRead,
    NeverUpdated,
    NeverDeleted,
    AttributeNeverRead,
    AttributeNeverWritten,
    UnseenUpdate,
    UnseenInfluence,
    TwoBestReads,
    MissingOnDelete,
    UnreachableState,
    DeadEndState,
}

impl Check {
    /// These make testing impossible or untrue, so no setting allows them.
    pub const ERRORS: &[Self] = &[
        Self::EmptyMatrix,
        Self::InvalidAnnotation,
        Self::MissingFixture,
        Self::UnfillableParameter,
        Self::UnlistedEntity,
        Self::UnreachableFunction,
        Self::PlanLimit,
        Self::CommittedMatrix,
        Self::SavedFailure,
    ];

    /// These warn, unless the settings allow or deny them.
    pub const WARNINGS: &[Self] = &[
        Self::NeverCreated,
        Self::NeverRead,
        Self::NeverUpdated,
        Self::NeverDeleted,
        Self::AttributeNeverRead,
        Self::AttributeNeverWritten,
        Self::UnseenUpdate,
        Self::UnseenInfluence,
        Self::TwoBestReads,
        Self::MissingOnDelete,
        Self::UnreachableState,
        Self::DeadEndState,
    ];

    /// The spelling in settings and reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::EmptyMatrix => "empty_matrix",
            Self::InvalidAnnotation => "invalid_annotation",
            Self::MissingFixture => "missing_fixture",
            Self::UnfillableParameter => "unfillable_parameter",
            Self::UnlistedEntity => "unlisted_entity",
            Self::UnreachableFunction => "unreachable_function",
            Self::PlanLimit => "plan_limit",
            Self::CommittedMatrix => "committed_matrix",
            Self::SavedFailure => "saved_failure",
            Self::NeverCreated => "never_created",
            Self::NeverRead => "never_read",
            Self::NeverUpdated => "never_updated",
            Self::NeverDeleted => "never_deleted",
            Self::AttributeNeverRead => "attribute_never_read",
            Self::AttributeNeverWritten => "attribute_never_written",
            Self::UnseenUpdate => "unseen_update",
            Self::UnseenInfluence => "unseen_influence",
            Self::TwoBestReads => "two_best_reads",
            Self::MissingOnDelete => "missing_on_delete",
            Self::UnreachableState => "unreachable_state",
            Self::DeadEndState => "dead_end_state",
        }
    }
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
