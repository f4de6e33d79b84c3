//! Tests of the matrix file, and the samples that other tests start from.

mod hand_written;
pub(crate) mod random;
mod refusals;
mod round_trip;

use std::path::Path;

use crate::matrix::Matrix;

/// Frozen: every later release must read it.
pub(crate) const FORMAT_1: &str = include_str!("format-1.toml");

pub(crate) fn parsed(text: &str) -> Matrix {
    super::read(text, Path::new("matrix.toml")).unwrap_or_else(|error| panic!("{error}\n{text}"))
}
