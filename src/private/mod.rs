//! What generated code is written against. It may change in any release.
//!
//! Every build compiles the user's expressions, so that their names count as used. Without the `runtime` feature they
//! are compiled against `inert`, and nothing calls them, so no code reaches the binary. Each function here is generic or
//! `#[inline]`, or a debug build would link this crate for the instances of generic functions that it shares.

#[cfg(not(feature = "runtime"))]
mod inert;
mod layer;
mod perhaps;

use std::marker::PhantomData;

#[cfg(feature = "runtime")]
pub use edcyt_runtime::generated::*;
#[cfg(not(feature = "runtime"))]
pub use inert::*;
pub use layer::Layer;
pub use perhaps::Perhaps;

pub use crate::{__edcyt_in_tests as in_tests, __edcyt_needs_runtime as needs_runtime};

/// The traits whose methods generated code calls, without their names.
pub mod traits {
    #[cfg(feature = "runtime")]
    pub use edcyt_runtime::generated::traits::*;

    pub use super::layer::{Bare as _, Failing as _};
    pub use super::perhaps::Other as _;
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an entity",
    label = "not an entity",
    note = "add `#[derive(edcyt::Entity)]` to `{Self}`, or to a struct in the test file that names its attributes"
)]
pub trait Entity {
    /// A struct with one [`Attribute`] for each of the entity's fields.
    type Attributes;
}

pub type Attribute<T> = PhantomData<fn() -> T>;

/// Without a bound, since a type that is no entity has its error where it is named, and one is enough.
pub fn entity_id<E>() -> &'static str {
    std::any::type_name::<E>()
}

/// Applies a `view`, which lets the compiler infer the type of its parameter.
pub fn viewed<T, U>(out: T, view: impl FnOnce(T) -> U) -> U {
    view(out)
}

pub fn default_of<A, T: Default>(_: fn(A) -> Attribute<T>) -> T {
    T::default()
}

/// `cfg(test)` would not do: it is off in a library while its integration tests are compiled.
#[cfg(feature = "runtime")]
#[doc(hidden)]
#[macro_export]
macro_rules! __edcyt_in_tests {
    ($($item:tt)*) => { $($item)* };
}

#[cfg(not(feature = "runtime"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __edcyt_in_tests {
    ($($item:tt)*) => {};
}

#[cfg(feature = "runtime")]
#[doc(hidden)]
#[macro_export]
macro_rules! __edcyt_needs_runtime {
    ($($item:tt)*) => { $($item)* };
}

#[cfg(not(feature = "runtime"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __edcyt_needs_runtime {
    ($($item:tt)*) => {
        #[cfg(test)]
        ::core::compile_error!(
            "running tests needs a feature of edcyt; under `[dev-dependencies]`, give edcyt \
             `features = [\"runtime\"]`, or `[\"tokio\"]` for code that needs Tokio"
        );
    };
}
