//! The tests of `examples/shop`, and their measurement.

#[path = "../../examples/shop/tests/data_cycle.rs"]
mod data_cycle;
mod measure;
