//! Something in an annotation that cannot be tested, before it is known whose annotation it is.

use crate::matrix::{Check, Place, Problem};

#[derive(Clone, Debug)]
pub(super) struct Mistake {
    check: Check,
    cause: String,
    remedy: String,
}

pub(super) type Result<T> = std::result::Result<T, Mistake>;

impl Mistake {
    pub fn new(check: Check, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { check, cause: cause.into(), remedy: remedy.into() }
    }

    pub fn invalid(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::new(Check::InvalidAnnotation, cause, remedy)
    }

    pub fn unfillable(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::new(Check::UnfillableParameter, cause, remedy)
    }

    pub fn of(self, subject: &str, place: Place, entities: Vec<String>) -> Problem {
        let message = format!("`{subject}`: {}.", self.cause);
        Problem { check: self.check, place: Some(place), message, remedy: self.remedy, entities }
    }
}
