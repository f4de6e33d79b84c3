//! Gives each cell its verdict.

use std::collections::{HashMap, HashSet};

use super::{Cause, Cell, EntityDigest, Standing};
use crate::outcome::Verdict;
use crate::plan::Level;
use crate::report::outline::{Row, Use};
use crate::report::target::Target;

pub(super) fn of<'t>(
    target: &'t Target,
    entities: &[EntityDigest<'t>],
    causes: &[Cause<'t>],
    columns: &HashMap<&str, usize>,
) -> Vec<Vec<Cell<'t>>> {
    let blamed = blamed(&target.outline.rows, causes, columns);
    let called: HashSet<_> = target.tests.iter().flat_map(|test| &test.outcome.coverage.called).collect();
    let is_exercised = |row: &Row, usage: &Use| {
        let caller = |column: usize| {
            let outcome = entities[column].test.map(|test| &test.outcome);
            outcome.filter(|outcome| outcome.coverage.called.contains(&row.name))
        };
        if entities[usage.column].compared_functions.contains(row.name.as_str()) {
            true
        } else if usage.only_influences() {
            // A cascade leaves no attribute to compare, but these levels read whatever a call influences.
            let follows = |level| matches!(level, Level::EachReadInfluenced | Level::AllReadsInfluenced | Level::Full);
            entities[usage.column].is_readable && caller(row.home).is_some_and(|outcome| follows(outcome.level))
        } else {
            let has_no_test = entities[row.home].standing == Standing::Unlisted;
            caller(usage.column).or(caller(row.home)).is_some() || (has_no_test && called.contains(&row.name))
        }
    };
    let cell = |row: &'t Row, usage: &'t Use| {
        let verdict = match blamed.get(&(row.name.as_str(), usage.column)) {
            Some(cause) => Verdict::Failed(*cause),
            None if is_exercised(row, usage) => Verdict::Passed,
            None => Verdict::NotRun,
        };
        Cell { row, usage, verdict }
    };
    target.outline.rows.iter().map(|row| row.uses.iter().map(|usage| cell(row, usage)).collect()).collect()
}

/// The first cause that names each function and column. Where a function has no cell for the damaged entity, as when
/// it changes one without saying so, its home cell takes the blame.
fn blamed<'t>(
    rows: &'t [Row],
    causes: &[Cause<'_>],
    columns: &HashMap<&str, usize>,
) -> HashMap<(&'t str, usize), usize> {
    let mut blamed = HashMap::new();
    for (position, Cause { failure, .. }) in causes.iter().enumerate() {
        let damaged = failure.entity.as_deref().and_then(|name| columns.get(name)).copied();
        let is_named =
            |row: &&Row| [&failure.change, &failure.read].iter().any(|name| name.as_ref() == Some(&row.name));
        for row in rows.iter().filter(is_named) {
            let column = damaged.filter(|column| row.uses.iter().any(|usage| usage.column == *column));
            blamed.entry((row.name.as_str(), column.unwrap_or(row.home))).or_insert(position);
        }
    }
    blamed
}
