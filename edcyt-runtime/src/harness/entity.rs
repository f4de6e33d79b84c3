//! The test of one entity: its saved failures, and then its planned cases.

use std::sync::Arc;
use std::time::Instant;

use super::Harness;
use super::progress::{Progress, Scribe};
use super::replays::Replays;
use crate::matrix::checks::Findings;
use crate::matrix::{Effect, EntityId, Matrix, Problem};
use crate::plan::{self, Case, Options, Plan};
use crate::report::terminal;
use crate::run::Runner;
use crate::saved::Store;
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
        let mut replays = Replays::load(Store::new(self.app, &self.target.manifest_dir(), self.target.name, entity));
        plan.cases.splice(..0, replays.cases());

        let runner = self.run_cases(entity, options, &plan.cases, &mut replays);
        let shrunk = runner.shrunk();
        let mut outcome = runner.finish(plan.inapplicable, |case| self.target.repeat(name, &options, case));
        replays.judge(&mut outcome.cases);
        let is_written = self.written(self.folder.finish(&outcome)).is_some();
        print!("{}", terminal::outcome(&outcome));
        if self.settings.update {
            match replays.save(&outcome, shrunk) {
                Ok(Some(notice)) => println!("{notice}"),
                Ok(None) => {}
                Err(problem) => replays.findings.errors.push(problem),
            }
        }
        let findings = replays.findings;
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

    fn run_cases(&self, entity: EntityId, options: Options, cases: &[Case], replays: &mut Replays<'_>) -> Runner {
        let journal = self.written(self.folder.start(&self.app.matrix[entity].name, &options, cases));
        let scribe = Arc::new(Scribe { journal, logs: self.settings.log });
        let mut runner = Runner::new(Arc::clone(self.app), entity, options, self.settings.timeout, scribe);
        let (wanted, mut progress) = (self.settings.case.as_deref(), Progress::on_terminal());
        for (position, case) in cases.iter().enumerate() {
            if wanted.is_some_and(|wanted| wanted != case.name) {
                runner.skip(case);
            } else {
                progress.starting(Instant::now(), &case.name, position, cases.len());
                replays.run(&mut runner, position, case);
            }
        }
        if wanted.is_none() {
            runner.insist_on_success();
        }
        runner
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
