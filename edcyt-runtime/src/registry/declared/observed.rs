//! Observes a result in the best way that its type allows, and with no compile error where it allows none.

use std::any::type_name;
use std::cell::Cell;

use serde::Serialize;

use super::types::short_name;
use crate::value::{self, ObserveError, Value};

/// What a call gave back.
#[derive(Clone, Debug)]
pub struct Observed {
    type_name: &'static str,
    /// `None` if the type is not `Serialize`.
    pub value: Option<Result<Value, ObserveError>>,
}

impl Observed {
    pub fn of<T: Serialize + ?Sized>(result: &T) -> Self {
        Self { type_name: type_name::<T>(), value: Some(value::observe(result)) }
    }

    fn opaque<T>() -> Self {
        Self { type_name: type_name::<T>(), value: None }
    }

    pub fn type_name(&self) -> String {
        short_name(self.type_name.trim_start_matches('&'))
    }

    pub fn into_value(self) -> Option<Value> {
        self.value?.ok()
    }
}

impl From<Value> for Observed {
    fn from(value: Value) -> Self {
        Self { type_name: type_name::<Value>(), value: Some(Ok(value)) }
    }
}

/// The receiver of `observed`. Method resolution takes off one `&` after another until a trait's bound holds.
pub struct Seen<T>(Cell<Option<T>>);

impl<T> Seen<T> {
    pub fn new(result: T) -> Self {
        Self(Cell::new(Some(result)))
    }

    fn with(&self, observe: impl FnOnce(T) -> Observed) -> Observed {
        self.0.take().map_or_else(Observed::opaque::<T>, observe)
    }
}

#[doc(hidden)]
#[macro_export]
macro_rules! __edcyt_observe {
    ($result:expr) => {
        (&&&&&$crate::generated::Seen::new($result)).observed()
    };
}

pub mod traits {
    use std::fmt::Debug;
    use std::ops::Deref;

    use super::super::{Answer, Halt};
    use super::{Observed, Seen, Serialize, type_name};
    use crate::value::MOST_ITEMS;

    pub trait BySerialize {
        fn observed(&self) -> Answer;
    }

    impl<T: Serialize> BySerialize for &&&&Seen<T> {
        fn observed(&self) -> Answer {
            Ok(self.with(|result| Observed::of(&result)))
        }
    }

    pub trait ByDeref {
        fn observed(&self) -> Answer;
    }

    impl<T: Deref<Target: Serialize>> ByDeref for &&&Seen<T> {
        fn observed(&self) -> Answer {
            Ok(self.with(|result| Observed::of(&*result)))
        }
    }

    pub trait ByItems {
        fn observed(&self) -> Answer;
    }

    impl<T: Iterator<Item: Serialize>> ByItems for &&Seen<T> {
        fn observed(&self) -> Answer {
            Ok(self.with(|items| Observed::of(&Vec::from_iter(items.take(MOST_ITEMS + 1)))))
        }
    }

    pub trait ByDebug {
        fn observed(&self) -> Answer;
    }

    /// All that `Debug` is asked for is whether an HTTP status is an error.
    impl<T: Debug> ByDebug for &Seen<T> {
        fn observed(&self) -> Answer {
            let status = self.0.take().filter(|_| type_name::<T>().ends_with("::StatusCode"));
            match status.and_then(|status| format!("{status:?}").parse::<u16>().ok()) {
                Some(status @ 400..) => Err(Halt::Error(format!("status {status}"))),
                _ => Ok(Observed::opaque::<T>()),
            }
        }
    }

    pub trait ByNothing {
        fn observed(&self) -> Answer;
    }

    impl<T> ByNothing for Seen<T> {
        fn observed(&self) -> Answer {
            Ok(Observed::opaque::<T>())
        }
    }
}
