//! Shows a matrix and what its tests found. It computes no verdict.

mod folder;
mod journal;
mod json;
mod record;
mod store;

pub use folder::Folder;
pub use journal::Journal;
