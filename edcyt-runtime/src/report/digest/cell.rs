//! One cell of the matrix, with what the tests say about it.

use crate::outcome::Verdict;
use crate::report::outline::{Row, Use};

#[derive(Clone, Copy)]
pub(in crate::report) struct Cell<'t> {
    pub row: &'t Row,
    pub usage: &'t Use,
    /// A failed cell holds the position of its first cause.
    pub verdict: Verdict,
}
