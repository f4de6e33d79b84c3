//! The values that both the file and the variables can state.

use std::time::Duration;

use crate::plan::Level;
use crate::text::{Data, FileError, Node};

const MOST_SECONDS: f64 = 1_000_000.0;
const MOST_WALKS: u64 = 1_000_000;

pub(super) fn level(node: &Node) -> Result<Level, FileError> {
    node.one_of("level", &Level::ALL, Level::name)
}

pub(super) fn seed(node: &Node) -> Result<u64, FileError> {
    node.number(0, u64::MAX)
}

pub(super) fn walks(node: &Node) -> Result<usize, FileError> {
    node.number(0, MOST_WALKS).map(|walks| walks as usize)
}

pub(super) fn timeout(node: &Node) -> Result<Duration, FileError> {
    let seconds = match node.data {
        Data::Int(seconds) => Some(seconds as f64),
        Data::Float(seconds) => Some(seconds),
        _ => None,
    };
    let duration =
        seconds.filter(|seconds| *seconds <= MOST_SECONDS).and_then(|it| Duration::try_from_secs_f64(it).ok());
    let wanted =
        || node.expected(&format!("a number of seconds above 0 and up to {MOST_SECONDS}, such as `30` or `0.5`"));
    duration.filter(|duration| !duration.is_zero()).ok_or_else(wanted)
}
