//! Foreign keys from SQL: scripts are cut into statements, parsed, and applied to a schema in order.

mod client;
mod salvage;
mod schema;
mod script;
mod tokens;

pub use schema::Schema;

#[cfg(test)]
mod tests;
