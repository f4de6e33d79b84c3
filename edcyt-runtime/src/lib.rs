//! The runtime of [edcyt](https://docs.rs/edcyt). Depend on `edcyt`: nothing here is a stable interface.
//!
//! Data flows one way: annotations → `registry` → `matrix` → `plan` → `run` → `outcome` → `report`.

// Its modules are public only for generated code, `cargo edcyt` and the tests, and change with any release.
#![doc(hidden)]

mod committed;
pub mod generated;
mod harness;
pub mod light;
pub mod matrix;
pub mod outcome;
mod panics;
pub mod plan;
pub mod random;
pub mod registry;
pub mod report;
pub mod run;
mod saved;
pub mod settings;
pub mod text;
pub mod value;
