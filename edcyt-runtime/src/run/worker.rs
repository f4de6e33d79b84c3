//! Runs a case on a thread of its own, so that a call that never returns fails that case alone.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::driver::Driver;
use super::fault::{Activity, Fault, Kind};
use super::session::{Ending, Question, Script, Session, Tally};
use super::trace::{Listener, Monitor, Trace};
use crate::matrix::ReadId;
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
    /// The other reads of the faulty object, each with whether it agrees with the shadow.
    pub witnesses: Vec<(ReadId, bool)>,
    pub trace: Trace,
    pub tally: Tally,
    /// With those of runs that were started again.
    pub calls: usize,
}

pub(super) struct Worker {
    pub app: Arc<Application>,
    pub listener: Arc<dyn Listener>,
    pub timeout: Duration,
    /// Filtered reads that are known to show seed rows, and so are asked at the start of every case that uses them.
    pub seeded: Vec<Question>,
}

impl Worker {
    pub fn run(&mut self, mut script: Script) -> Run {
        let is_used = |question: &&Question| {
            script.steps.iter().any(|step| matches!(step, Step::Read(one) if one.read == question.read))
        };
        script.questions = self.seeded.iter().filter(is_used).cloned().collect();
        let mut calls = 0;
        loop {
            script.may_restart = script.questions.len() < self.seeded.len() + MOST_RESTARTS;
            let (ending, mut trace) = self.run_once(script.clone());
            calls += trace.calls.len();
            if let Some(question) = ending.question {
                script.questions.push(question);
                continue;
            }
            let is_new = |question: &Question| !self.seeded.contains(question) && !question.currents.is_empty();
            self.seeded.extend(ending.seeded.into_iter().filter(is_new).collect::<Vec<_>>());
            let Ending { fault, witnesses, tally, .. } = ending;
            trace.steps.extend(fault.as_ref().and_then(|fault| step_looked_ahead_to(&script, &trace, fault)));
            return Run { fault, witnesses, trace, tally, calls };
        }
    }

    fn run_once(&self, script: Script) -> (Ending, Trace) {
        let monitor = Arc::new(Monitor::new(&script.name, Arc::clone(&self.listener), script.is_logged));
        let (app, watched, executor) =
            (Arc::clone(&self.app), Arc::clone(&monitor), Executor { timeout: self.timeout });
        let (sender, receiver) = mpsc::channel();
        let started = thread::Builder::new().name(script.name.clone()).stack_size(STACK).spawn(move || {
            let run = || Session::new(&app, Driver::new(&app, &watched, executor), &script).run();
            _ = sender.send(Executor::within(run).unwrap_or_else(|error| not_started(&error)));
        });
        let ending = match started {
            Ok(_) => self.wait(&receiver, &monitor),
            Err(error) => not_started(&error),
        };
        let mut trace = monitor.lock();
        (ending, std::mem::replace(&mut trace, Trace { abandoned: true, ..Trace::default() }))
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
fn step_looked_ahead_to(script: &Script, trace: &Trace, fault: &Fault) -> Option<Step> {
    let makes_it = |step: &&Step| matches!(step, Step::Read(step) if Some(step.read) == fault.read);
    script.steps.iter().find(makes_it).filter(|_| !trace.steps.iter().any(|step| makes_it(&step))).cloned()
}

fn not_started(error: &std::io::Error) -> Ending {
    Ending::of(Fault::new(Kind::Failed(Activity::Start)).actual(error))
}
