//! How large a matrix file may be.

use crate::text::{FileError, Node, quoted};

pub(super) const MOST_ENTITIES: usize = 2_000;
pub(super) const MOST_ATTRIBUTES: usize = 1_000;
pub(super) const MOST_FUNCTIONS: usize = 50_000;
/// Of one function.
pub(super) const MOST_TABLES: usize = 2_000;
/// Attributes that are written, shown or tested, over all functions. `read = true` is short, and what it means is not.
pub(super) const MOST_USES: usize = 500_000;
/// Hops.
pub(super) const LONGEST_ROUTE: usize = 16;
/// Of one condition.
pub(super) const MOST_ALTERNATIVES: usize = 1_000;
/// Every step of a plan repeats names.
const LONGEST_NAME: usize = 1_000;

pub(super) fn limit(nodes: &[Node], most: usize, plural: &str) -> Result<(), FileError> {
    nodes.get(most).map_or(Ok(()), |excess| Err(too_many(excess, most, plural)))
}

pub(super) fn too_many(node: &Node, most: usize, plural: &str) -> FileError {
    node.error(format!("the limit of {most} {plural} is passed here"), "split the matrix into smaller ones")
}

pub(super) fn limit_name(node: &Node, name: &str) -> Result<(), FileError> {
    let too_long = || format!("the name {} passes the limit of {LONGEST_NAME} characters", quoted(name));
    name.chars().nth(LONGEST_NAME).map_or(Ok(()), |_| Err(node.error(too_long(), "shorten it")))
}
