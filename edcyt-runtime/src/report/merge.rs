//! Joins report folders: those of different test targets, and the partitions of one.

use std::path::Path;

use super::folder;
use super::target::{Progress, Target, Test};
use crate::light::Sort;
use crate::outcome::Verdict;
use crate::text::FileError;

pub(super) fn folders<'p>(paths: impl Iterator<Item = &'p Path>) -> Result<Vec<Target>, FileError> {
    let mut merged: Vec<(&Path, Target)> = Vec::new();
    for path in paths {
        for target in folder::load(path)? {
            match merged.iter_mut().find(|(_, known)| known.title() == target.title()) {
                None => merged.push((path, target)),
                Some((first, known)) => join(known, target).map_err(|difference| {
                    let (first, path, title) = (first.display(), path.display(), known.title());
                    let cause = format!("{first} and {path} both report on {title}, but {difference}");
                    FileError::new(cause, "merge only folders from one build, level and seed")
                })?,
            }
        }
    }
    if merged.is_empty() {
        return Err(FileError::new("no report folder was given", "name one"));
    }
    merged.order_by_key(|(_, target)| target.title());
    // The order in which tests were spread over machines must not show in the report.
    merged.iter_mut().for_each(|(_, target)| target.tests.order_by(|a, b| a.outcome.entity.cmp(&b.outcome.entity)));
    Ok(merged.into_iter().map(|(_, target)| target).collect())
}

fn join(known: &mut Target, other: Target) -> Result<(), String> {
    if known.outline != other.outline {
        return Err("their matrices differ".to_owned());
    }
    for test in other.tests {
        let new = &test.outcome;
        // Levels may be set for each entity, so only the same entity's levels must agree.
        for old in known.tests.iter().map(|old| &old.outcome) {
            if old.seed != new.seed {
                return Err(format!("one has the seed {} and the other {}", old.seed, new.seed));
            }
            if old.entity == new.entity && old.level != new.level {
                return Err(format!("one tests {} at {} and the other at {}", old.entity, old.level, new.level));
            }
        }
        match known.tests.iter_mut().find(|old| old.outcome.entity == new.entity) {
            Some(old) if weight(old) < weight(&test) => *old = test,
            Some(_) => {}
            None => known.tests.push(test),
        }
    }
    if let Some(findings) = other.findings {
        known.findings.get_or_insert_default().add(&findings.errors, &findings.warnings);
    }
    if let (Some(run), Some(other)) = (&mut known.run, other.run) {
        run.superseded |= other.superseded;
        run.time = run.time.max(other.time);
    }
    Ok(())
}

/// Of two results for one entity the heavier is shown, so that a pass never hides bad news of the same age.
fn weight(test: &Test) -> impl Ord {
    let passed = test.outcome.cases.iter().filter(|case| case.verdict == Verdict::Passed).count();
    (!test.earlier, !test.outcome.failures.is_empty(), test.progress != Progress::Finished, passed)
}
