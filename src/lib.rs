//! Data-cycle tests, generated from a CRUD matrix.

#[doc(hidden)]
#[path = "private/mod.rs"]
pub mod __private;

pub use edcyt_macros::{Entity, crud, fixture, invariant, reopen, tests};
