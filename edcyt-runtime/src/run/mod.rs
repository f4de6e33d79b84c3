//! Runs an entity's cases against the application, and turns what goes wrong into failures that explain themselves.

mod causes;
mod driver;
mod explain;
mod fault;
mod listener;
mod monitor;
mod rows;
mod runner;
mod session;
mod shadow;
mod shrink;
mod survey;
mod tally;
mod trace;
mod trial;
mod worker;

pub use listener::Listener;
pub use runner::Runner;
