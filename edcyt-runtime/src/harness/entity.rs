//! The test of one entity: its saved failures, and then its planned cases.

use std::sync::Arc;
use std::time::Instant;

use super::Harness;
use super::progress::{Progress, Scribe};
use crate::matrix::checks::Findings;
use crate::matrix::{Effect, EntityId, Matrix, Problem};
use crate::outcome::{CaseOutcome, Outcome, Verdict};
use crate::plan::{self, Family, Options, Plan, Step};
use crate::report::terminal;
use crate::run::Runner;
use crate::saved::{Saved, Store};
use crate::text::suggestion;

impl Harness<'_> {
    pub(super) fn entity(&self, entity: EntityId) -> bool {
        let name = &self.app.matrix[entity].name;
        let options = Options { reopens: self.app.can_restart(), ..self.settings.options(name) };
        let mut plan = match self.plan(entity, &options) {
            Ok(plan) => plan,
            Err(problems) => {
                self.written(self.folder.problems(&problems, &[]));
                println!("{}`{name}` was not tested.", terminal::problems("error", &problems));
                return false;
            }
        };
        let store = Store::new(self.app, &self.target.manifest_dir(), self.target.name, entity);
        let (mut saved, mut findings) = (Vec::new(), Findings::default());
        for entry in store.load() {
            match entry {
                Ok(entry) => saved.push(entry),
                Err(problem) => findings.errors.push(problem),
            }
        }
        plan.cases.splice(..0, saved.iter().map(|entry| entry.case.clone()));

        let (runner, skips) = self.run_cases(entity, options, &plan);
        let shrunk = runner.shrunk();
        let mut outcome = runner.finish(plan.inapplicable, |case| self.target.repeat(name, &options, case));
        for ((entry, skipped), case) in saved.iter().zip(skips).zip(&mut outcome.cases) {
            judge_replay(&store, entry, &skipped, case, &mut findings);
        }
        let is_written = self.written(self.folder.finish(&outcome)).is_some();
        print!("{}", terminal::outcome(&outcome));
        if self.settings.update {
            findings.errors.extend(save(&store, &outcome, shrunk).err());
        }
        let is_sound = findings == Findings::default() || self.conclude(&format!("the test of `{name}`"), &findings);
        if is_written {
            println!("Report: {}", self.page().display());
        }
        let names: Vec<_> = plan.cases.iter().map(|case| case.name.as_str()).collect();
        let ran = self.ran_a_case(name, &names).map_err(|error| println!("error: {error}")).is_ok();
        ran && is_sound && outcome.failures.is_empty()
    }

    /// The plan, or else what keeps the entity from being tested.
    fn plan(&self, entity: EntityId, options: &Options) -> Result<Plan, Vec<Problem>> {
        let (app, needed) = (self.app, with_uncreated_ancestors(&self.app.matrix, entity));
        let concerns_us = |problem: &&Problem| {
            problem.entities.is_empty() || needed.iter().any(|one| problem.entities.contains(&app.matrix[*one].name))
        };
        let problems: Vec<_> = app.problems.iter().filter(concerns_us).cloned().collect();
        if !problems.is_empty() {
            return Err(problems);
        }
        match plan::plan(&app.matrix, entity, options) {
            plan if plan.problems.is_empty() => Ok(plan),
            plan if app.problems.is_empty() => Err(plan.problems),
            // A function that is missing for its own problem may be why another cannot be reached.
            _ => Err(app.problems.clone()),
        }
    }

    /// Also returns, for each saved case, the positions of the changes that it skipped.
    fn run_cases(&self, entity: EntityId, options: Options, plan: &Plan) -> (Runner, Vec<Vec<usize>>) {
        let journal = self.written(self.folder.start(&self.app.matrix[entity].name, &options, &plan.cases));
        let scribe = Arc::new(Scribe { journal, logs: self.settings.log });
        let mut runner = Runner::new(Arc::clone(self.app), entity, options, self.settings.timeout, scribe);
        let (wanted, mut progress, mut skips) = (self.settings.case.as_deref(), Progress::on_terminal(), Vec::new());
        for (index, case) in plan.cases.iter().enumerate() {
            let mut skipped = None;
            if wanted.is_some_and(|wanted| wanted != case.name) {
                runner.skip(case);
            } else {
                progress.starting(Instant::now(), &case.name, index, plan.cases.len());
                match case.family {
                    Family::Saved => skipped = runner.replay(case),
                    _ => runner.run(case),
                }
            }
            skips.extend((case.family == Family::Saved).then(|| skipped.unwrap_or_default()));
        }
        if wanted.is_none() {
            runner.insist_on_success();
        }
        (runner, skips)
    }

    /// A test that runs no case must not pass, unless `EDCYT_CASE` names another entity's.
    fn ran_a_case(&self, entity: &str, cases: &[&str]) -> Result<(), String> {
        let is_of = |wanted: &str, entity: &str| wanted.starts_with(&plan::case_prefix(entity));
        let mut others =
            self.app.tested.iter().map(|other| &self.app.matrix[*other].name).filter(|other| *other != entity);
        match self.settings.case.as_deref() {
            Some(wanted) if cases.contains(&wanted) || others.any(|other| is_of(wanted, other)) => Ok(()),
            Some(wanted) => Err(format!(
                "EDCYT_CASE={wanted:?} names no case at this level\n  help: {}",
                suggestion(wanted, cases.iter().copied())
            )),
            None if cases.is_empty() => Err(format!(
                "`{entity}` has no case to run\n  help: mark a function with `create({entity})` and one with `read({entity})`; \
                 if they are in another crate, name something of that crate in this test so that it is linked"
            )),
            None => Ok(()),
        }
    }
}

/// An ancestor may lack a create only because that function has a problem, which is then this entity's problem too.
fn with_uncreated_ancestors(matrix: &Matrix, entity: EntityId) -> Vec<EntityId> {
    let (mut found, mut pending) = (Vec::new(), vec![entity]);
    while let Some(next) = pending.pop() {
        if !found.contains(&next) {
            found.push(next);
            pending.extend(matrix.atlas().parents(next).iter().map(|(_, parent)| *parent));
        }
    }
    found.retain(|one| *one == entity || matrix.changes_with(*one, Effect::Create).next().is_none());
    found
}

/// A saved case that made none of its calls has not passed. One that made some may have met its fix: a new refusal.
fn judge_replay(store: &Store<'_>, saved: &Saved, skipped: &[usize], case: &mut CaseOutcome, findings: &mut Findings) {
    if case.verdict != Verdict::Passed {
        return;
    }
    let changes = saved.case.steps.iter().filter(|step| matches!(step, Step::Change(_))).count();
    if case.calls == 0 || (changes > 0 && skipped.len() == changes) {
        case.verdict = Verdict::NotRun;
        findings.errors.push(store.skipped(saved, skipped, true));
    } else if !skipped.is_empty() {
        findings.warnings.push(store.skipped(saved, skipped, false));
    }
}

/// Saves the failures that no saved case shows already.
fn save(store: &Store<'_>, outcome: &Outcome, shrunk: Vec<(usize, Vec<Step>)>) -> Result<(), Problem> {
    let is_shown = |position| {
        outcome.cases.iter().any(|case| case.family == Family::Saved && case.verdict == Verdict::Failed(position))
    };
    let new = shrunk.into_iter().filter(|(position, _)| !is_shown(*position));
    let new: Vec<_> = new.map(|(position, steps)| (outcome.failures[position].summary.as_str(), steps)).collect();
    match if new.is_empty() { 0 } else { store.add(&new)? } {
        0 => {}
        1 => println!("Saved the failure in {}", store.path().display()),
        count => println!("Saved {count} failures in {}", store.path().display()),
    }
    Ok(())
}
