//! Runs an entity's cases against the application, and turns what goes wrong into failures that explain themselves.

mod causes;
mod driver;
mod explain;
mod fault;
mod hints;
mod rows;
mod session;
mod shadow;
mod shrink;
mod trace;
mod worker;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

pub use trace::Listener;

use crate::matrix::{AttributeId, ChangeId, EntityId, Way};
use crate::outcome::{CaseOutcome, CheckedWrite, Coverage, Outcome, Verdict};
use crate::plan::{self, Case, Family, Options, Step};
use crate::random::Random;
use crate::registry::Application;
use causes::{Cause, Causes};
use fault::{Fault, Kind};
use session::{Mask, Script, Tally};
use worker::{Run, Worker};

/// The test of one entity.
pub struct Runner {
    worker: Worker,
    entity: EntityId,
    options: Options,
    causes: Causes,
    cases: Vec<CaseOutcome>,
    tally: Tally,
    called: BTreeSet<Way>,
}

impl Runner {
    pub fn new(
        app: Arc<Application>,
        entity: EntityId,
        options: Options,
        timeout: Duration,
        listener: Arc<dyn Listener>,
    ) -> Self {
        let (causes, cases, tally, called) = Default::default();
        Self {
            worker: Worker { app, listener, timeout, seeded: Vec::new() },
            entity,
            options,
            causes,
            cases,
            tally,
            called,
        }
    }

    pub fn skip(&mut self, case: &Case) {
        self.record(case, Verdict::NotRun, 0, 0);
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

    /// Returns the run if it passed.
    fn run_case(&mut self, case: &Case) -> Option<Run> {
        if self.causes.is_hopeless() {
            self.skip(case);
            return None;
        }
        let script = Script {
            name: case.name.clone(),
            steps: case.steps.clone(),
            random: Random::new(self.options.seed).named(&case.name),
            masks: self.causes.hangs(),
            level: self.options.level,
            is_eager: true,
            diagnoses: false,
            is_logged: true,
            questions: Vec::new(),
            may_restart: true,
        };
        let mut run = self.worker.run(script.clone());
        let (calls, Tally { comparisons, succeeded, checked, learned }) = (run.calls, std::mem::take(&mut run.tally));
        self.called.extend(run.trace.calls.iter().filter_map(|made| made.way));
        self.tally.succeeded.extend(succeeded);
        self.tally.checked.extend(checked);
        self.tally.learned.extend(learned);
        if let Some(fault) = run.fault.take() {
            let cause = self.causes.investigate(&mut self.worker, &script, run, fault);
            self.record(case, Verdict::Failed(cause), calls, comparisons);
            return None;
        }
        // A case that was spared a call which hangs has not passed.
        let is_spared = |step: &Step| step.way().is_some_and(|way| script.masks.contains(&Mask::Function(way)));
        self.record(
            case,
            if case.steps.iter().any(is_spared) { Verdict::NotRun } else { Verdict::Passed },
            calls,
            comparisons,
        );
        Some(run)
    }

    fn record(&mut self, case: &Case, verdict: Verdict, calls: usize, comparisons: usize) {
        self.cases.push(CaseOutcome { name: case.name.clone(), family: case.family, verdict, calls, comparisons });
    }

    /// Every change must succeed at least once, or nothing that it writes has been checked.
    pub fn insist_on_success(&mut self) {
        let app = Arc::clone(&self.worker.app);
        let changes: BTreeSet<_> = app.matrix.changes_of(self.entity).iter().map(|(change, _)| *change).collect();
        for change in changes {
            if self.causes.0.is_empty() && !self.tally.succeeded.contains(&change) {
                self.attempt(&app, change);
            }
        }
    }

    fn attempt(&mut self, app: &Application, change: ChangeId) {
        let (mut last, prefix) = (None, plan::case_prefix(&app.matrix[self.entity].name));
        for case in plan::attempts(&app.matrix, self.entity, change) {
            let number = 1 + self.cases.iter().filter(|case| case.family == Family::Attempts).count();
            let case = Case { name: format!("{prefix}{}-{number}", Family::Attempts.name()), ..case };
            last = self.run_case(&case);
            if last.is_none() || self.tally.succeeded.contains(&change) {
                return;
            }
        }
        let Some((case, run)) = self.cases.last_mut().map(|case| (case, last.unwrap_or_default())) else { return };
        let refusal =
            run.trace.calls.iter().rfind(|made| made.way == Some(change.into())).and_then(|made| made.result.clone());
        let fault = Fault { change: Some(change), ..Fault::new(Kind::NeverSucceeded) };
        let fault = fault.expected("success, at least once").actual(
            refusal
                .as_deref()
                .unwrap_or("it could never be called: a guard or a unique value forbade it, or it lacked a value"),
        );
        case.verdict = Verdict::Failed(self.causes.add_unshrunk("", run, fault));
    }

    /// The shrunk steps of each failure that can be repeated, with its position in [`Outcome::failures`].
    pub fn shrunk(&self) -> Vec<(usize, Vec<Step>)> {
        let is_worth_keeping = |(_, cause): &(usize, &Cause)| {
            cause.is_repeatable && !cause.case.is_empty() && !cause.run.trace.steps.is_empty()
        };
        let kept = self.causes.0.iter().enumerate().filter(is_worth_keeping);
        kept.map(|(position, cause)| (position, cause.run.trace.steps.clone())).collect()
    }

    /// A case has one verdict, so a further cause that only it shows is recorded as a continuation of it.
    fn record_continuations(&mut self) {
        for (position, cause) in self.causes.0.iter().enumerate() {
            let verdict = Verdict::Failed(position);
            let origin = self.cases.iter().find(|case| case.name == cause.case);
            if let Some(origin) = origin.filter(|_| self.cases.iter().all(|case| case.verdict != verdict)) {
                let name = format!("{}+{position}", origin.name);
                self.cases.push(CaseOutcome { name, verdict, calls: 0, ..origin.clone() });
            }
        }
    }

    /// `command` spells the command that repeats a case, or the whole test if there is none.
    pub fn finish(mut self, inapplicable: Vec<Family>, command: impl Fn(Option<&str>) -> String) -> Outcome {
        self.record_continuations();
        let (app, matrix) = (&self.worker.app, &self.worker.app.matrix);
        let explain = |cause: &Cause| {
            explain::explain(app, cause, command(Some(cause.case.as_str()).filter(|case| !case.is_empty())))
        };
        let names = |attribute: AttributeId| (matrix[attribute.entity].name.clone(), matrix[attribute].name.clone());
        let checked = self.tally.checked.iter().map(|&(attribute, change, read)| {
            let ((entity, attribute), [change, read]) =
                (names(attribute), [change.into(), read].map(|way| matrix.name_of(way).to_owned()));
            CheckedWrite { entity, attribute, change, read }
        });
        Outcome {
            entity: matrix[self.entity].name.clone(),
            level: self.options.level,
            seed: self.options.seed,
            failures: self.causes.0.iter().map(explain).collect(),
            coverage: Coverage {
                called: self.called.iter().map(|way| matrix.name_of(*way).to_owned()).collect(),
                checked: checked.collect(),
                learned: self.tally.learned.iter().copied().map(names).collect(),
            },
            cases: self.cases,
            inapplicable,
        }
    }
}
