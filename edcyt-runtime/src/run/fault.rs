//! What went wrong in one run of a case, before it is shrunk and put into words.

use crate::matrix::{AttributeId, ChangeId, ReadId, Way};
use crate::plan::ObjectId;
use crate::registry::declared::{Duty, Origin};

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Fault {
    pub kind: Kind,
    /// The change that was running, or else the last one before the fault.
    pub change: Option<ChangeId>,
    pub read: Option<ReadId>,
    pub object: Option<ObjectId>,
    pub attribute: Option<AttributeId>,
    pub expected: Option<String>,
    pub actual: Option<String>,
    /// How the last change bears on the object.
    pub bearing: Bearing,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    /// An attribute has another value. With the read that taught the expected one, if nothing predicted it.
    Mismatch(Option<ReadId>),
    /// A read does not show an object that it should.
    Missing,
    /// A read shows a deleted object, or one whose create was refused.
    Lingering,
    /// A read shows a living object that its filter excludes.
    Unwanted,
    /// A read shows a row that is no object of the case, and was not there before it.
    Stranger,
    /// A read shows one object twice.
    Repeated,
    Miscount,
    /// A row from before the case is gone or different.
    SeedChanged,
    /// The application gave two living objects the same key or unique value.
    Duplicate,
    Refused,
    NeverSucceeded,
    Panicked(Activity),
    TimedOut {
        activity: Activity,
        abandoned: bool,
    },
    /// An invariant does not hold, or a fixture or a restart gave an error.
    Failed(Activity),
    /// An input cannot be built, or a result cannot be observed.
    Untestable {
        way: Way,
        cause: String,
        remedy: String,
    },
}

/// A piece of the user's code that is running.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Activity {
    Call(Way),
    Routine(Duty, Origin),
    /// Dropping what this fixture made.
    Drop(Origin),
    /// Starting the case's thread or its runtime.
    Start,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Bearing {
    pub involvement: Involvement,
    /// The call was refused, or was bound to be.
    pub refused: bool,
    /// An input was awkward.
    pub awkward: bool,
    /// The application was restarted after it.
    pub restarted: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Involvement {
    /// The change has nothing to do with the object.
    #[default]
    Bystander,
    Influenced,
    /// The object is a target, but the attribute is not one that the change writes.
    Target,
    Written,
}

impl Fault {
    pub fn new(kind: Kind) -> Self {
        let (change, read, object, attribute, expected, actual) = Default::default();
        let mut fault = Self { kind, change, read, object, attribute, expected, actual, bearing: Bearing::default() };
        match fault.way() {
            Some(Way::Change(change)) => fault.change = Some(change),
            Some(Way::Read(read)) => fault.read = Some(read),
            None => {}
        }
        fault
    }

    pub fn untestable(way: impl Into<Way>, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::new(Kind::Untestable { way: way.into(), cause: cause.into(), remedy: remedy.into() })
    }

    pub fn at(self, object: ObjectId, attribute: Option<AttributeId>) -> Self {
        Self { object: Some(object), attribute, ..self }
    }

    pub fn expected(self, expected: impl ToString) -> Self {
        Self { expected: Some(expected.to_string()), ..self }
    }

    pub fn actual(self, actual: impl ToString) -> Self {
        Self { actual: Some(actual.to_string()), ..self }
    }

    pub fn activity(&self) -> Option<Activity> {
        match self.kind {
            Kind::Panicked(activity) | Kind::TimedOut { activity, .. } | Kind::Failed(activity) => Some(activity),
            Kind::Untestable { way, .. } => Some(Activity::Call(way)),
            _ => None,
        }
    }

    fn way(&self) -> Option<Way> {
        match self.activity()? {
            Activity::Call(way) => Some(way),
            _ => None,
        }
    }

    /// Whether two runs failed the same way. Which change came last is no part of that, unless it is the one that failed.
    pub fn resembles(&self, other: &Self) -> bool {
        let is_about_change = matches!(self.kind, Kind::Refused | Kind::NeverSucceeded);
        std::mem::discriminant(&self.kind) == std::mem::discriminant(&other.kind)
            && (self.activity(), self.read, self.attribute) == (other.activity(), other.read, other.attribute)
            && (!is_about_change || self.change == other.change)
    }
}
