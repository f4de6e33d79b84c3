//! The test of one entity: runs its cases one by one, and gathers their outcome.

use std::sync::Arc;
use std::time::Duration;

use super::causes::{Cause, Causes};
use super::explain::explain;
use super::fault::{Fault, Kind};
use super::listener::Listener;
use super::tally::Tally;
use super::trial::{Bypass, Trial};
use super::worker::{Run, Worker};
use crate::light::Set;
use crate::matrix::{ChangeId, EntityId};
use crate::outcome::{CaseOutcome, Outcome, Verdict};
use crate::plan::{self, Case, Family, Options, Step};
use crate::registry::Application;

pub struct Runner {
    worker: Worker,
    entity: EntityId,
    options: Options,
    causes: Causes,
    cases: Vec<CaseOutcome>,
    tally: Tally,
}

impl Runner {
    /// `timeout` is for one call.
    pub fn new(
        app: Arc<Application>,
        entity: EntityId,
        options: Options,
        timeout: Duration,
        listener: Arc<dyn Listener>,
    ) -> Self {
        let worker = Worker::new(app, listener, timeout);
        Self { worker, entity, options, causes: Causes::default(), cases: Vec::new(), tally: Tally::default() }
    }

    pub fn skip(&mut self, case: &Case) {
        self.cases.push(CaseOutcome::not_run(case));
    }

    pub fn run(&mut self, case: &Case) {
        self.run_case(case);
    }

    /// As [`Self::run`]. If the case passes, returns the positions of the changes that it had to skip.
    pub fn replay(&mut self, case: &Case) -> Option<Vec<usize>> {
        let made = self.run_case(case)?.trace.steps;
        let was_made = |serial| made.iter().any(|step| matches!(step, Step::Change(step) if step.serial == serial));
        let is_skipped = |index: &usize| matches!(&case.steps[*index], Step::Change(step) if !was_made(step.serial));
        Some((0..case.steps.len()).filter(is_skipped).collect())
    }

    /// Returns the run unless it failed.
    fn run_case(&mut self, case: &Case) -> Option<Run> {
        if self.causes.is_hopeless() {
            self.skip(case);
            return None;
        }
        let trial = Trial::of(case, &self.options, self.causes.hangs());
        let mut run = self.worker.run(trial.clone());
        let outcome =
            CaseOutcome { calls: run.calls, comparisons: run.tally.comparisons, ..CaseOutcome::not_run(case) };
        self.tally.absorb(std::mem::take(&mut run.tally));
        for way in run.trace.calls.iter().filter_map(|made| made.way) {
            self.tally.called(way);
        }
        if let Some(fault) = run.fault.take() {
            let cause = self.causes.investigate(&mut self.worker, trial, run, fault);
            self.cases.push(CaseOutcome { verdict: Verdict::Failed(cause), ..outcome });
            return None;
        }
        // A case that was spared a call which hangs has not passed.
        if case.steps.iter().filter_map(Step::way).any(|way| trial.is_bypassed(Bypass::Function(way))) {
            self.cases.push(outcome);
        } else {
            self.cases.push(CaseOutcome { verdict: Verdict::Passed, ..outcome });
            self.causes.passed(trial);
        }
        Some(run)
    }

    /// Every change must succeed at least once, or nothing that it writes has been checked.
    pub fn insist_on_success(&mut self) {
        let changes = self.worker.app.matrix.changes_of(self.entity).iter().map(|(change, _)| *change);
        for change in Set::from_iter(changes) {
            if self.causes.all.is_empty() && !self.tally.succeeded.contains(&change) {
                self.insist_on(change);
            }
        }
    }

    fn insist_on(&mut self, change: ChangeId) {
        let app = Arc::clone(&self.worker.app);
        let prefix = plan::case_prefix(&app.matrix[self.entity].name);
        let mut last = Run::default();
        for case in plan::attempts(&app.matrix, self.entity, change) {
            let number = 1 + self.cases.iter().filter(|case| case.family == Family::Attempts).count();
            let case = Case { name: format!("{prefix}{}-{number}", Family::Attempts.name()), ..case };
            match self.run_case(&case) {
                Some(run) if !self.tally.succeeded.contains(&change) => last = run,
                _ => return,
            }
        }
        let refusal = last.trace.calls.iter().rfind(|made| made.way == Some(change.into()));
        let actual = refusal.and_then(|made| made.result.as_deref());
        let never_called = "it could never be called: a guard or a unique value forbade it, or it lacked a value";
        let fault = Fault::by(change, Kind::NeverSucceeded).expected("success, at least once");
        let fault = fault.actual(actual.unwrap_or(never_called));
        if let Some(case) = self.cases.last_mut() {
            case.verdict = Verdict::Failed(self.causes.add_overall(last, fault));
        }
    }

    /// The shrunk steps of each failure that can be repeated, with its position in [`Outcome::failures`].
    pub fn shrunk(&self) -> Vec<(usize, Vec<Step>)> {
        let can_be_saved =
            |cause: &Cause| cause.is_repeatable() && cause.case.is_some() && !cause.run.trace.steps.is_empty();
        let causes = self.causes.all.iter().enumerate().filter(|(_, cause)| can_be_saved(cause));
        causes.map(|(position, cause)| (position, cause.run.trace.steps.clone())).collect()
    }

    /// A case has one verdict, so a further cause that only it shows is recorded as a continuation of it.
    fn record_continuations(&mut self) {
        for (position, cause) in self.causes.all.iter().enumerate() {
            let verdict = Verdict::Failed(position);
            if self.cases.iter().all(|case| case.verdict != verdict)
                && let Some(origin) = self.cases.iter().find(|case| Some(&case.name) == cause.case.as_ref())
            {
                let name = format!("{}+{position}", origin.name);
                self.cases.push(CaseOutcome { name, verdict, calls: 0, ..*origin });
            }
        }
    }

    /// `command` spells the command that repeats a case, or the whole test if there is none.
    pub fn finish(mut self, inapplicable: Vec<Family>, command: impl Fn(Option<&str>) -> String) -> Outcome {
        self.record_continuations();
        let app = &self.worker.app;
        // Attempts are planned only as a whole test runs, so none can be asked for by name.
        let is_planned =
            |name: &&str| !self.cases.iter().any(|case| case.name == *name && case.family == Family::Attempts);
        let failure = |cause| explain(app, cause, command(cause.case.as_deref().filter(is_planned)));
        let failures = self.causes.all.iter().map(failure).collect();
        Outcome {
            entity: app.matrix[self.entity].name.clone(),
            level: self.options.level,
            seed: self.options.seed,
            cases: self.cases,
            failures,
            inapplicable,
            coverage: self.tally.coverage(&app.matrix),
        }
    }
}
