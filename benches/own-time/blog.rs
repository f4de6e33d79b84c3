//! The tests of `examples/diesel-blog`, and their measurement.

#[path = "../../examples/diesel-blog/tests/data_cycle.rs"]
mod data_cycle;
mod measure;
