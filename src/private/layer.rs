//! Takes a `Result` or an `Option` off a value, and leaves any other value as it is.
//!
//! Method resolution makes the choice: an inherent method comes before a trait's, and one that takes `self` before one
//! that takes `&mut self`. All this is compiled for each type of result, so it matches where combinators would add
//! functions.

use std::fmt::Debug;

/// What is inside, or else the error as text. `None` has no text.
type Opened<T> = Result<T, Option<String>>;

pub struct Layer<T>(Option<T>);

impl<T> Layer<T> {
    pub fn of(value: T) -> Self {
        Self(Some(value))
    }
}

impl<T> Layer<Option<T>> {
    pub fn open(self) -> Opened<T> {
        if let Some(Some(inner)) = self.0 { Ok(inner) } else { Err(None) }
    }
}

impl<T, E: Debug> Layer<Result<T, E>> {
    pub fn open(self) -> Opened<T> {
        match self.0 {
            Some(Ok(inner)) => Ok(inner),
            Some(Err(error)) => Err(Some(shown(&error))),
            None => Err(None),
        }
    }

    /// As `open`, for a fixture, which may well be an `Option`.
    pub fn made(self) -> Opened<T> {
        self.open()
    }
}

#[inline]
fn shown(error: &dyn Debug) -> String {
    format!("Err({error:?})")
}

/// A `Result` whose error cannot be shown.
pub trait Failing: Sized {
    type Inner;

    fn open(self) -> Opened<Self::Inner>;

    fn made(self) -> Opened<Self::Inner> {
        self.open()
    }
}

impl<T, E> Failing for Layer<Result<T, E>> {
    type Inner = T;

    fn open(self) -> Opened<T> {
        if let Some(Ok(inner)) = self.0 { Ok(inner) } else { Err(Some("Err(…)".to_owned())) }
    }
}

/// Any other value.
pub trait Bare {
    type Inner;

    fn open(&mut self) -> Opened<Self::Inner>;

    fn made(&mut self) -> Opened<Self::Inner> {
        self.open()
    }
}

impl<T> Bare for Layer<T> {
    type Inner = T;

    fn open(&mut self) -> Opened<T> {
        if let Some(value) = self.0.take() { Ok(value) } else { Err(None) }
    }
}
