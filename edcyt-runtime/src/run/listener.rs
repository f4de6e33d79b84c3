//! What a run tells while it goes on.

use crate::outcome::CallRecord;

/// Is told of each piece of the user's code that runs. `()` listens to nothing.
pub trait Listener: Send + Sync {
    /// A function, a fixture, a restart, an invariant or a fixture's `Drop` is about to run.
    fn entering(&self, _case: &str, _function: &str) {}

    /// It has returned, or panicked.
    fn left(&self) {}

    /// A step's call is over. `describe` spells it out, which costs enough to do only when it is wanted.
    fn called(&self, _case: &str, _describe: &dyn Fn() -> CallRecord) {}
}

impl Listener for () {}
