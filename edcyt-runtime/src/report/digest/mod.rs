//! Arranges a target's results for reading: by cause, by entity and by cell. Every format shows the same digest.

mod blocks;
mod causes;
mod cell;
mod entity;
mod grades;
mod verdicts;

use std::collections::HashMap;

pub(super) use self::blocks::Block;
pub(super) use self::causes::Cause;
pub(super) use self::cell::Cell;
pub(super) use self::entity::EntityDigest;
pub(super) use self::grades::{Sighting, Standing, Tally, Tone};
use super::target::{Progress, Target};
use super::words::{count, date, some_of};
use crate::light::{Set, Sort};
use crate::matrix::Problem;
use crate::outcome::{CaseOutcome, Verdict};

pub(super) struct Digest<'t> {
    pub target: &'t Target,
    pub causes: Vec<Cause<'t>>,
    /// One for each column of the outline.
    pub entities: Vec<EntityDigest<'t>>,
    /// For each row of the outline, its cells.
    pub rows: Vec<Vec<Cell<'t>>>,
}

impl<'t> Digest<'t> {
    pub fn of(target: &'t Target) -> Self {
        let columns = target.outline.columns.iter().enumerate();
        let positions: HashMap<_, _> = columns.map(|(position, column)| (column.name.as_str(), position)).collect();
        let causes = causes::of(&target.tests);
        let mut entities = entity::all(target, &positions);
        let rows = verdicts::of(target, &entities, &causes, &positions);
        for cell in rows.iter().flatten() {
            entities[cell.usage.column].cells.push(*cell);
        }
        for entity in &mut entities {
            entity.cells.order_by_key(|cell| cell.row.home != entity.position);
        }
        for (position, cause) in causes.iter().enumerate() {
            if let Some(column) = cause.failure.entity.as_deref().and_then(|name| positions.get(name)) {
                entities[*column].causes.push((position, cause.failure));
            }
        }
        Self { target, causes, entities, rows }
    }

    /// Whether tests belong to the matrix, so that its cells have verdicts.
    pub fn has_tests(&self) -> bool {
        self.target.run.is_some()
    }

    pub fn errors(&self) -> &'t [Problem] {
        self.target.findings.as_ref().map_or(&[], |findings| &findings.errors)
    }

    pub fn warnings(&self) -> &'t [Problem] {
        self.target.findings.as_ref().map_or(&[], |findings| &findings.warnings)
    }

    pub fn tally(&self) -> Tally {
        Tally::of(self.target.tests.iter().flat_map(|test| &test.outcome.cases))
    }

    /// The position of the cause that failed this case of the entity's test.
    pub fn cause_of(&self, entity: &EntityDigest<'_>, case: &CaseOutcome) -> Option<usize> {
        let Verdict::Failed(own) = case.verdict else { return None };
        self.causes.iter().position(|cause| cause.found_by.contains(&(&entity.column.name, own)))
    }

    pub fn headline(&self) -> (Tone, String) {
        match self.result() {
            (tone, words) if self.target.run.as_ref().is_some_and(|run| run.superseded) => {
                (if tone == Tone::Passed { Tone::Open } else { tone }, format!("{words}, in an older build"))
            }
            result => result,
        }
    }

    fn result(&self) -> (Tone, String) {
        let tally = self.tally();
        let (stopped, unfinished) = (self.named(Standing::Stopped).len(), self.named(Standing::Unfinished).len());
        let bad = [
            (!self.causes.is_empty()).then(|| count(self.causes.len(), "failure")),
            (!self.errors().is_empty()).then(|| format!("{} in the matrix", count(self.errors().len(), "error"))),
            (stopped > 0).then(|| format!("{} stopped", count(stopped, "test"))),
        ];
        let bad: Vec<_> = bad.into_iter().flatten().collect();
        let (passed, missing) = (count(tally.passed, "case"), self.named(Standing::NotRun).len());
        if !bad.is_empty() {
            return (Tone::Failed, bad.join(", "));
        }
        let incomplete = if !self.has_tests() {
            "CRUD matrix".to_owned()
        } else if unfinished > 0 {
            format!("{} unfinished", count(unfinished, "test"))
        } else if tally.passed == 0 {
            "No case has run".to_owned()
        } else if missing > 0 {
            format!("{passed} passed, {} not run", count(missing, "entity"))
        } else if tally.not_run > 0 {
            format!("{passed} passed, {} not run", tally.not_run)
        } else {
            return (Tone::Passed, format!("{}{passed} passed", if tally.passed == 1 { "" } else { "All " }));
        };
        (Tone::Open, incomplete)
    }

    /// The size of the matrix and of the run, and its settings.
    pub fn facts(&self) -> Vec<String> {
        let mut facts = vec![count(self.entities.len(), "entity"), count(self.rows.len(), "function")];
        let outcomes = || self.target.tests.iter().map(|test| &test.outcome);
        if !self.target.tests.is_empty() {
            let tally = self.tally();
            facts.push(match tally.failed {
                0 => count(tally.cases(), "case"),
                failed => format!("{failed} of {} failed", count(tally.cases(), "case")),
            });
            facts.push(count(tally.calls, "call"));
            facts.push(format!("level {}", distinct(outcomes().map(|outcome| outcome.level.to_string()))));
            facts.push(format!("seed {}", distinct(outcomes().map(|outcome| outcome.seed.to_string()))));
        }
        facts.extend(self.target.run.as_ref().map(|run| date(run.time)));
        facts
    }

    /// What a reader must know about a run that is not simply complete.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        for test in &self.target.tests {
            let entity = &test.outcome.entity;
            let (opening, call) = match &test.progress {
                Progress::Stopped(call) => (format!("The test of `{entity}` stopped"), call),
                Progress::Running(call @ Some(_)) => (format!("The previous test of `{entity}` stopped"), call),
                _ => continue,
            };
            notes.push(match call {
                Some(call) => format!(
                    "{opening} when its process aborted or was killed. Its last call was `{}`, in the case `{}`.",
                    call.function, call.case
                ),
                None => format!("{opening} before its first call, when its process aborted or was killed."),
            });
        }
        let earlier = self.target.tests.iter().filter(|test| test.earlier).map(|test| test.outcome.entity.as_str());
        let lists = [
            (
                self.named(Standing::Unfinished),
                "Still running when this was written",
                " If the run has ended, it aborted or was killed, and `cargo edcyt report` shows in which call.",
            ),
            (self.named(Standing::NotRun), "Not run", ""),
            (earlier.collect(), "From an earlier run of the same build", ""),
        ];
        let lists = lists.into_iter().filter(|(names, ..)| !names.is_empty());
        notes.extend(lists.map(|(names, label, advice)| format!("{label}: {}.{advice}", some_of(&names))));
        if self.target.findings.is_none() {
            notes.push("`edcyt_matrix` has not run, so the matrix itself is unchecked.".to_owned());
        }
        notes
    }

    fn named(&self, standing: Standing) -> Vec<&'t str> {
        let alike = self.entities.iter().filter(|entity| entity.standing == standing);
        alike.map(|entity| entity.column.name.as_str()).collect()
    }
}

fn distinct(texts: impl Iterator<Item = String>) -> String {
    Set::from_iter(texts).join(", ")
}
