//! Runs a case on a thread of its own, so that a call that never returns fails that case alone.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::driver::Driver;
use super::fault::{Activity, Fault, Kind, Witness};
use super::listener::Listener;
use super::monitor::Monitor;
use super::session::{Ending, Session};
use super::survey::Survey;
use super::tally::Tally;
use super::trace::Trace;
use super::trial::Trial;
use crate::plan::Step;
use crate::registry::Application;
use crate::registry::declared::Executor;

/// As much as a main thread has, since debug builds of async code need it.
const STACK: usize = 8 << 20;
/// A future is dropped at the time limit. Its thread gets this much longer to do that and say so.
const GRACE: Duration = Duration::from_millis(500);
/// How often a case starts again to look at the rows that were there before it.
const MOST_RESTARTS: usize = 24;

/// One run of a case.
#[derive(Default)]
pub(super) struct Run {
    pub fault: Option<Fault>,
    pub witnesses: Vec<Witness>,
    pub trace: Trace,
    pub tally: Tally,
    /// With those of runs that were started again.
    pub calls: usize,
}

pub(super) struct Worker {
    pub app: Arc<Application>,
    listener: Arc<dyn Listener>,
    timeout: Duration,
    survey: Survey,
}

impl Worker {
    pub fn new(app: Arc<Application>, listener: Arc<dyn Listener>, timeout: Duration) -> Self {
        Self { app, listener, timeout, survey: Survey::default() }
    }

    /// Starts the trial again for as long as it comes up with a question that it should have asked first.
    pub fn run(&mut self, mut trial: Trial) -> Run {
        self.survey.brief(&mut trial);
        let (mut calls, most_questions) = (0, trial.questions.len() + MOST_RESTARTS);
        loop {
            trial.may_restart = trial.questions.len() < most_questions;
            let (Ending { fault, witnesses, tally, question, sighting }, mut trace) = self.run_once(trial.clone());
            calls += trace.calls.len();
            if let Some(question) = question {
                trial.questions.push(question);
                continue;
            }
            self.survey.add(&self.app.matrix, sighting);
            trace.steps.extend(fault.as_ref().and_then(|fault| step_looked_ahead_to(&trial, &trace, fault)));
            return Run { fault, witnesses, trace, tally, calls };
        }
    }

    fn run_once(&self, trial: Trial) -> (Ending, Trace) {
        let monitor = Arc::new(Monitor::new(&trial, Arc::clone(&self.listener)));
        let (app, watched) = (Arc::clone(&self.app), Arc::clone(&monitor));
        let executor = Executor { timeout: self.timeout };
        let (sender, receiver) = mpsc::channel();
        let started = thread::Builder::new().name(trial.name.clone()).stack_size(STACK).spawn(move || {
            let run = || Session::new(&app, Driver::new(&app, &watched, executor), &trial).run();
            _ = sender.send(Executor::within(run).unwrap_or_else(|error| not_started(&error)));
        });
        let ending = match started {
            Ok(_) => self.wait(&receiver, &monitor),
            Err(error) => not_started(&error),
        };
        (ending, monitor.abandon())
    }

    fn wait(&self, receiver: &mpsc::Receiver<Ending>, monitor: &Monitor) -> Ending {
        let limit = self.timeout.saturating_add(GRACE);
        loop {
            let Trace { running, last_change, .. } = *monitor.lock();
            let elapsed = running.map_or(Duration::ZERO, |(since, _)| since.elapsed());
            if let Some((_, activity)) = running.filter(|_| elapsed >= limit) {
                let fault = Fault::new(Kind::TimedOut { activity, abandoned: true });
                return Ending::of(Fault { change: fault.change.or(last_change), ..fault });
            }
            match receiver.recv_timeout(limit.saturating_sub(elapsed)) {
                Ok(ending) => return ending,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Ending::of(
                        Fault::new(Kind::Panicked(Activity::Start)).actual("the panic's message is above"),
                    );
                }
            }
        }
    }
}

/// Seed rows are looked at through the reads of steps still to come. If such a look fails, that step is part of what
/// repeats the failure.
fn step_looked_ahead_to(trial: &Trial, trace: &Trace, fault: &Fault) -> Option<Step> {
    let makes_it = |step: &&Step| matches!(step, Step::Read(step) if Some(step.read) == fault.read);
    trial.steps.iter().find(makes_it).filter(|_| !trace.steps.iter().any(|step| makes_it(&step))).cloned()
}

fn not_started(error: &std::io::Error) -> Ending {
    Ending::of(Fault::new(Kind::Failed(Activity::Start)).actual(error))
}
