//! The shop's test as a user of proptest-state-machine would write it. This folder is what counts as its lines.

mod model;
mod reads;
mod strategies;
mod system;

pub use model::Model;
pub use system::System;

/// Transitions in a case. Shorter cases spend more of their calls on filling the tables.
pub const LENGTH: std::ops::Range<usize> = 100..250;
