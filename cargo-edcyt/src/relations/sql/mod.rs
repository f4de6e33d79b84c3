//! Foreign keys from SQL: scripts are cut into statements, parsed, and applied to a schema in order.

mod salvage;
mod schema;
mod script;

pub use schema::Schema;

#[cfg(test)]
mod tests;
