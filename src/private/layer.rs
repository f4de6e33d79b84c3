//! Takes a `Result` or an `Option` off a value, and leaves any other value as it is.
//!
//! Method resolution makes the choice: an inherent method comes before a trait's, and one that takes `self` before one
//! that takes `&mut self`.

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
        self.0.flatten().ok_or(None)
    }
}

impl<T, E: Debug> Layer<Result<T, E>> {
    pub fn open(self) -> Opened<T> {
        self.0.ok_or(None)?.map_err(|error| Some(format!("Err({error:?})")))
    }

    /// As `open`, for a fixture, which may well be an `Option`.
    pub fn made(self) -> Opened<T> {
        self.open()
    }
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
        self.0.ok_or(None)?.map_err(|_| Some("Err(…)".to_owned()))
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
        self.0.take().ok_or(None)
    }
}
