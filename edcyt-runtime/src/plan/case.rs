//! What a plan is made of.

use serde::{Deserialize, Serialize};

use crate::matrix::{ChangeId, Effect, EntityId, InputId, Matrix, ReadId, Way};
use crate::value::{Value, snake_case};

/// Steps to run in order on a fresh application.
#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    /// Such as `order/cycle-1`.
    pub name: String,
    pub family: Family,
    pub steps: Vec<Step>,
}

/// What the names of an entity's cases start with.
pub fn case_prefix(entity: &str) -> String {
    format!("{}/", snake_case(entity))
}

/// Numbers the cases of one family.
pub(super) fn named(matrix: &Matrix, entity: EntityId, family: Family, cases: Vec<Vec<Step>>) -> Vec<Case> {
    let prefix = case_prefix(&matrix[entity].name);
    let case = |(steps, number)| Case { name: format!("{prefix}{}-{number}", family.name()), family, steps };
    cases.into_iter().filter(|steps| !steps.is_empty()).zip(1..).map(case).collect()
}

#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    Change(ChangeStep),
    Read(ReadStep),
    /// Takes a row that the read shows as the object: the way to a parent that no function creates.
    Adopt {
        read: ReadId,
        object: ObjectId,
    },
    /// Restarts the application over the same data.
    Reopen,
}

impl Step {
    /// What the step calls. A restart calls no function.
    pub fn way(&self) -> Option<Way> {
        match self {
            Self::Change(step) => Some(step.change.into()),
            Self::Read(ReadStep { read, .. }) | Self::Adopt { read, .. } => Some((*read).into()),
            Self::Reopen => None,
        }
    }

    /// A read that checks the object as it is now.
    pub fn check(read: ReadId, object: ObjectId) -> Self {
        Self::Read(ReadStep { read, role: Role::Check, object, moment: Moment::Present })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct ChangeStep {
    pub change: ChangeId,
    pub role: Role,
    /// One for each of the change's targets.
    pub objects: Vec<ObjectId>,
    /// One for each of the change's inputs.
    pub choices: Vec<Choice>,
    pub serial: Serial,
    /// Planned as a repeat, so it may be refused.
    pub repeat: bool,
}

impl ChangeStep {
    /// The object whose key this input is given.
    pub fn parent(&self, input: InputId) -> Option<ObjectId> {
        self.choices[input.0].object()
    }

    /// The objects that the step creates, or those that it updates, or those that it deletes.
    pub(super) fn objects_with(&self, matrix: &Matrix, effect: Effect) -> impl Iterator<Item = ObjectId> {
        let targets = matrix[self.change].targets.iter().zip(&self.objects);
        targets.filter(move |(target, _)| target.effect == effect).map(|(_, object)| *object)
    }

    pub fn is_setup(&self) -> bool {
        self.role == Role::Setup
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ReadStep {
    pub read: ReadId,
    pub role: Role,
    /// The object in question: it supplies the values that the read looks up.
    pub object: ObjectId,
    pub moment: Moment,
}

/// Which of an object's values a read looks up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    Present,
    /// Those from before the object's last change.
    Former,
}

/// An object of a case. Each entity's objects are numbered from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ObjectId {
    pub entity: EntityId,
    pub number: usize,
}

/// Tells the changes of a case apart, and seeds their values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Serial(pub u32);

/// Why a step is in its case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    Change,
    Check,
    /// Makes a parent, an influenced object or a bystander, or only learns a value.
    Setup,
    /// Inserted to reach a guard.
    Repair,
    /// Must change nothing.
    Refusal,
}

/// The value of one input. Most are symbolic, since only a running test knows types and keys.
#[derive(Clone, Debug, PartialEq)]
pub enum Choice {
    /// A new ordinary value.
    Fresh,
    Exact {
        value: Value,
        awkward: bool,
    },
    /// The key of this object.
    Object(ObjectId),
    /// A patch field that is left out.
    Omit,
    /// What this object holds, or held when it was deleted, in the attribute that the input writes.
    HeldBy(ObjectId),
    /// What this object held there before its last change.
    FormerlyHeldBy(ObjectId),
    /// A value that starts with what this object holds there.
    Near(ObjectId),
    /// What an earlier call of the same change was given.
    AsIn(Serial),
}

impl Choice {
    pub fn object(&self) -> Option<ObjectId> {
        match self {
            Self::Object(object) => Some(*object),
            _ => None,
        }
    }

    /// An exact value that a correct application accepts.
    pub fn ordinary(value: Value) -> Self {
        Self::Exact { value, awkward: false }
    }
}

/// The kind of bug that a case is aimed at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Family {
    /// A failure that the user has saved.
    Saved,
    /// The paper's data cycle.
    Cycle,
    Bystanders,
    Relatives,
    Pairs,
    Values,
    Repeats,
    FormerValues,
    Moves,
    ParentDeletes,
    ReCreation,
    Refusals,
    Reopening,
    Walks,
    /// Further tries at a `may_refuse` function that every other case saw refused.
    Attempts,
}

impl Family {
    /// The spelling in case names and reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Saved => "saved",
            Self::Cycle => "cycle",
            Self::Bystanders => "bystanders",
            Self::Relatives => "relatives",
            Self::Pairs => "pairs",
            Self::Values => "values",
            Self::Repeats => "repeats",
            Self::FormerValues => "former-values",
            Self::Moves => "moves",
            Self::ParentDeletes => "parent-deletes",
            Self::ReCreation => "re-creation",
            Self::Refusals => "refusals",
            Self::Reopening => "reopening",
            Self::Walks => "walks",
            Self::Attempts => "attempts",
        }
    }
}
