//! The static checks: what a matrix lacks, found without calling anything.
//!
//! A warning that a sound application gets is soon ignored, so each check passes over what cannot matter.

mod lifecycle;
mod operations;
mod severity;
#[cfg(test)]
mod tests;
mod usage;
mod visibility;

pub use severity::{Findings, Severities, Severity};

use super::{Check, EntityId, FunctionId, Matrix, Problem};
use crate::text::quoted;

const MOST_NAMED: usize = 8;

/// What the matrix alone shows to be wrong, entity by entity. Functions that no sequence reaches are the planner's to
/// find.
pub fn problems(matrix: &Matrix) -> Vec<Problem> {
    if matrix.changes().len() + matrix.reads().len() == 0 {
        return vec![Problem {
            check: Check::EmptyMatrix,
            place: None,
            message: "The matrix is empty: no function creates, reads, updates or deletes anything.".to_owned(),
            remedy: "mark functions with `#[crud(…)]`, and name their crate in the test file (`use my_app as _;`), \
                     since a crate that is never named is not linked; in a matrix file, fill in a cell"
                .to_owned(),
            entities: Vec::new(),
        }];
    }
    let usage = usage::Usage::new(matrix);
    let of_entity = |(entity, _)| {
        let mut column = Column { matrix, usage: &usage, entity, problems: Vec::new() };
        operations::check(&mut column);
        visibility::check(&mut column);
        lifecycle::check(&mut column);
        column.problems
    };
    matrix.entities().flat_map(of_entity).collect()
}

/// The entity that is being checked.
struct Column<'m> {
    matrix: &'m Matrix,
    usage: &'m usage::Usage,
    entity: EntityId,
    problems: Vec<Problem>,
}

impl<'m> Column<'m> {
    fn name(&self) -> &'m str {
        &self.matrix[self.entity].name
    }

    /// The place is the function's, or else the entity's.
    fn report(&mut self, check: Check, function: Option<FunctionId>, message: String, remedy: String) {
        let place = function.map_or(&self.matrix[self.entity].place, |function| &self.matrix[function].place).clone();
        self.problems.push(Problem { check, place, message, remedy, entities: vec![self.name().to_owned()] });
    }
}

/// "`a`, `b` and `c`", of bounded length.
fn listed(names: impl IntoIterator<Item = impl AsRef<str>>, conjunction: &str) -> String {
    let mut names: Vec<_> = names.into_iter().map(|name| quoted(name.as_ref())).collect();
    if names.len() > MOST_NAMED {
        let more = names.drain(MOST_NAMED - 1..).len();
        names.push(format!("{more} more"));
    }
    match names.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} {conjunction} {last}", others.join(", ")),
        _ => names.concat(),
    }
}
