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
    /// The attribute that embeds the object, if that is where it was seen.
    pub within: Option<AttributeId>,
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
    Refused(Denial),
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

impl Kind {
    fn activity(&self) -> Option<Activity> {
        match *self {
            Self::Panicked(activity) | Self::TimedOut { activity, .. } | Self::Failed(activity) => Some(activity),
            Self::Untestable { way, .. } => Some(Activity::Call(way)),
            _ => None,
        }
    }
}

/// How a call said that it had failed. A `None` or a `false` may have meant something else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Denial {
    None,
    False,
    Other,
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
    /// Why the call must have changed nothing, if it must.
    pub refusal: Option<Refusal>,
    /// An input was awkward.
    pub awkward: bool,
    /// The application was restarted after it.
    pub restarted: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Refusal {
    /// Nothing forbade the call, but it said that it had failed.
    Declined,
    /// A child stands in the way of its delete.
    Restricted,
    /// It would give an object a key or a unique value that is taken.
    Taken,
    /// The change's guard at this position does not hold.
    Guard(usize),
    DeadParent,
    DeadTarget,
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

/// Another read of a faulty object.
#[derive(Clone, Copy, Debug)]
pub(super) struct Witness {
    pub read: ReadId,
    /// It shows what the shadow expects.
    pub agrees: bool,
}

impl Fault {
    pub fn new(kind: Kind) -> Self {
        let way = match kind.activity() {
            Some(Activity::Call(way)) => Some(way),
            _ => None,
        };
        Self {
            kind,
            change: way.and_then(Way::change),
            read: way.and_then(Way::read),
            object: None,
            attribute: None,
            within: None,
            expected: None,
            actual: None,
            bearing: Bearing::default(),
        }
    }

    /// A fault of the change itself.
    pub fn by(change: ChangeId, kind: Kind) -> Self {
        Self { change: Some(change), ..Self::new(kind) }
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

    /// The user's code that was running, unless the fault is in the data that it left.
    pub fn activity(&self) -> Option<Activity> {
        self.kind.activity()
    }

    pub fn is_timeout(&self) -> bool {
        matches!(self.kind, Kind::TimedOut { .. })
    }

    /// Whether two runs failed the same way. Which change came last is no part of that, unless it is the one that failed.
    pub fn resembles(&self, other: &Self) -> bool {
        let is_about_change = matches!(self.kind, Kind::Refused(_) | Kind::NeverSucceeded);
        std::mem::discriminant(&self.kind) == std::mem::discriminant(&other.kind)
            && (self.activity(), self.read, self.attribute) == (other.activity(), other.read, other.attribute)
            && (!is_about_change || self.change == other.change)
    }
}
