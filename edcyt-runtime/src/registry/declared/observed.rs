//! Observes a result in the best way that its type allows, and with no compile error where it allows none.

use std::any::type_name;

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

/// The receiver of `observed`. Method resolution takes off one `&mut` after another until a trait's bound holds.
pub struct Seen<T>(pub T);

#[doc(hidden)]
#[macro_export]
macro_rules! __edcyt_observe {
    ($result:expr) => {
        (&mut &mut &mut &mut &mut &mut $crate::generated::Seen($result)).observed()
    };
}

pub mod traits {
    use std::fmt::Debug;
    use std::ops::Deref;

    use super::super::{Answer, Halt};
    use super::{Observed, Seen, Serialize};
    use crate::value::MOST_ITEMS;

    pub trait BySerialize {
        fn observed(&mut self) -> Answer;
    }

    impl<T: Serialize> BySerialize for &mut &mut &mut &mut &mut Seen<T> {
        fn observed(&mut self) -> Answer {
            Ok(Observed::of(&self.0))
        }
    }

    pub trait ByDeref {
        fn observed(&mut self) -> Answer;
    }

    impl<T: Deref<Target: Serialize>> ByDeref for &mut &mut &mut &mut Seen<T> {
        fn observed(&mut self) -> Answer {
            Ok(Observed::of(&*self.0))
        }
    }

    pub trait ByFallibleItems {
        fn observed(&mut self) -> Answer;
    }

    impl<T: Iterator<Item = Result<R, E>>, R: Serialize, E: Debug> ByFallibleItems for &mut &mut &mut Seen<T> {
        fn observed(&mut self) -> Answer {
            let rows: Result<Vec<R>, E> = self.0.by_ref().take(MOST_ITEMS + 1).collect();
            rows.map(|rows| Observed::of(&rows)).map_err(|error| Halt::Error(format!("Err({error:?})")))
        }
    }

    pub trait ByItems {
        fn observed(&mut self) -> Answer;
    }

    impl<T: Iterator<Item: Serialize>> ByItems for &mut &mut Seen<T> {
        fn observed(&mut self) -> Answer {
            Ok(Observed::of(&Vec::from_iter(self.0.by_ref().take(MOST_ITEMS + 1))))
        }
    }

    pub trait ByDebug {
        fn observed(&mut self) -> Answer;
    }

    /// All that `Debug` is asked for is whether an HTTP status is an error.
    impl<T: Debug> ByDebug for &mut Seen<T> {
        fn observed(&mut self) -> Answer {
            unless_error_status(&self.0, Observed::opaque::<T>())
        }
    }

    fn unless_error_status(result: &dyn Debug, observed: Observed) -> Answer {
        let status = observed.type_name.ends_with("::StatusCode").then(|| format!("{result:?}").parse::<u16>());
        match status {
            Some(Ok(status @ 400..)) => Err(Halt::Error(format!("status {status}"))),
            _ => Ok(observed),
        }
    }

    pub trait ByNothing {
        fn observed(&mut self) -> Answer;
    }

    impl<T> ByNothing for Seen<T> {
        fn observed(&mut self) -> Answer {
            Ok(Observed::opaque::<T>())
        }
    }
}
