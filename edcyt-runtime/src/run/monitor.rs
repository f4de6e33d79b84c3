//! Shares a run's trace with the test's thread, which must be able to report a call that hangs.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::fault::Activity;
use super::listener::Listener;
use super::trace::Trace;
use super::trial::Trial;
use crate::registry::Application;

pub(super) struct Monitor {
    trace: Mutex<Trace>,
    case: String,
    listener: Arc<dyn Listener>,
    /// Runs that only shrink a failure are not worth a log.
    is_logged: bool,
}

impl Monitor {
    pub fn new(trial: &Trial, listener: Arc<dyn Listener>) -> Self {
        Self { trace: Mutex::default(), case: trial.name.clone(), listener, is_logged: trial.is_logged }
    }

    pub fn lock(&self) -> MutexGuard<'_, Trace> {
        self.trace.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs the user's code against the clock.
    pub fn timed<T>(&self, activity: Activity, work: impl FnOnce() -> T) -> T {
        self.lock().running = Some((Instant::now(), activity));
        let done = work();
        self.lock().running = None;
        done
    }

    /// As [`Self::timed`], and leaves word of what runs in case the process dies of it.
    pub fn announced<T>(&self, app: &Application, activity: Activity, work: impl FnOnce() -> T) -> T {
        self.timed(activity, || {
            match activity {
                Activity::Call(way) => self.listener.entering(&self.case, app.matrix.name_of(way)),
                Activity::Routine(_, origin) => self.listener.entering(&self.case, origin.name),
                Activity::Drop(origin) => self.listener.entering(&self.case, &format!("drop({})", origin.name)),
                Activity::Start => {}
            }
            let done = work();
            self.listener.left();
            done
        })
    }

    /// Gives the last call its result, and logs it.
    pub fn conclude(&self, app: &Application, result: Option<String>) {
        let mut trace = self.lock();
        if let Some(made) = trace.calls.last_mut() {
            made.result = result;
        }
        if let Some(made) = trace.calls.last().filter(|_| self.is_logged && !trace.is_abandoned) {
            self.listener.called(&self.case, &|| trace.record(app, made));
        }
    }

    /// Takes the trace, and tells a run that is still going that nobody waits for it.
    pub fn abandon(&self) -> Trace {
        std::mem::replace(&mut self.lock(), Trace { is_abandoned: true, ..Trace::default() })
    }
}
