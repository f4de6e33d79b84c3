//! An entity's saved failures: how their replays went, and the new ones to save.

use crate::matrix::Problem;
use crate::matrix::checks::Findings;
use crate::outcome::{CaseOutcome, Outcome, Verdict};
use crate::plan::{Case, Family, Step};
use crate::run::Runner;
use crate::saved::{Saved, Store};

pub(super) struct Replays<'a> {
    store: Store<'a>,
    entries: Vec<Replay>,
    pub findings: Findings,
}

struct Replay {
    saved: Saved,
    /// The positions of the changes that it had to skip.
    skipped: Vec<usize>,
}

impl<'a> Replays<'a> {
    pub fn load(store: Store<'a>) -> Self {
        let (mut entries, mut findings) = (Vec::new(), Findings::default());
        for entry in store.load() {
            match entry {
                Ok(saved) => entries.push(Replay { saved, skipped: Vec::new() }),
                Err(problem) => findings.errors.push(problem),
            }
        }
        Self { store, entries, findings }
    }

    /// They come first among the entity's cases.
    pub fn cases(&self) -> impl Iterator<Item = Case> {
        self.entries.iter().map(|entry| entry.saved.case.clone())
    }

    /// Runs the case at this position among the entity's, whether it is a saved one or not.
    pub fn run(&mut self, runner: &mut Runner, position: usize, case: &Case) {
        match self.entries.get_mut(position) {
            Some(entry) => entry.skipped = runner.replay(case).unwrap_or_default(),
            None => runner.run(case),
        }
    }

    /// A saved case that made none of its calls has not passed. One that made some may have met its fix: a new refusal.
    pub fn judge(&mut self, cases: &mut [CaseOutcome]) {
        for (Replay { saved, skipped }, case) in self.entries.iter().zip(cases) {
            if case.verdict != Verdict::Passed {
                continue;
            }
            let changes = saved.case.steps.iter().filter(|step| matches!(step, Step::Change(_))).count();
            if case.calls == 0 || (changes > 0 && skipped.len() == changes) {
                case.verdict = Verdict::NotRun;
                self.findings.errors.push(self.store.skipped(saved, skipped, true));
            } else if !skipped.is_empty() {
                self.findings.warnings.push(self.store.skipped(saved, skipped, false));
            }
        }
    }

    /// Saves the failures that no saved case shows already. Returns a line that says so, if there were any.
    pub fn save(&self, outcome: &Outcome, shrunk: Vec<(usize, Vec<Step>)>) -> Result<Option<String>, Problem> {
        let is_shown = |position| {
            outcome.cases.iter().any(|case| case.family == Family::Saved && case.verdict == Verdict::Failed(position))
        };
        let new = shrunk.into_iter().filter(|(position, _)| !is_shown(*position));
        let new: Vec<_> = new.map(|(position, steps)| (outcome.failures[position].summary.as_str(), steps)).collect();
        let added = if new.is_empty() { 0 } else { self.store.add(&new)? };
        let path = self.store.path().display();
        Ok(match added {
            0 => None,
            1 => Some(format!("Saved the failure in {path}")),
            count => Some(format!("Saved {count} failures in {path}")),
        })
    }
}
