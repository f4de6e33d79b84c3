//! The matrix as a TOML file: text in, text out.
//!
//! A file states only what departs from the conventions in `convention`, which the reader and the writer share. A
//! written file therefore looks like one that a person would write, and still loses nothing that a plan depends on.

mod convention;
mod reader;
mod sheet;
#[cfg(test)]
pub(crate) mod tests;
pub(crate) mod value;
mod writer;

use std::path::Path;

pub use sheet::{Heading, NamedCell, Sheet};
pub(super) use writer::document;

use super::Matrix;
use crate::text::{FileError, Node};

/// Reads a matrix file. `path` only names it, in errors and in the places of its entities and functions.
pub fn read(text: &str, path: &Path) -> Result<Matrix, FileError> {
    Node::parse(text).and_then(|root| reader::matrix(&root, path)).map_err(|error| error.in_file(path))
}

/// The file that [`read`] turns into this matrix again, but for places, formula numbers, edge values and the names of
/// structs in constants.
pub fn write(matrix: &Matrix) -> String {
    writer::render(&document(matrix))
}
