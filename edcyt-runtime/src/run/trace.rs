//! The record of one run of a case. It is shared with the test's thread, which must be able to report a call that hangs.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::fault::Activity;
use crate::matrix::{ChangeId, Way};
use crate::outcome::CallRecord;
use crate::plan::Step;
use crate::registry::Application;
use crate::value::Value;

pub(super) const MASK: &str = "***";
const SHORTEST_SECRET: usize = 6;
const LONGEST_TEXT: usize = 300;

/// Is told of each call.
pub trait Listener: Send + Sync {
    fn calling(&self, case: &str, function: &str);

    /// `describe` spells the call out, which costs enough to do only when it is wanted.
    fn called(&self, case: &str, describe: &dyn Fn() -> CallRecord);
}

#[derive(Clone, Debug)]
pub(super) struct Made {
    /// `None` is a restart.
    pub way: Option<Way>,
    /// By the parameter's position.
    pub arguments: Vec<(usize, Value)>,
    pub result: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Trace {
    pub calls: Vec<Made>,
    /// The steps that were not skipped, with the values that they were given.
    pub steps: Vec<Step>,
    pub last_change: Option<ChangeId>,
    pub running: Option<(Instant, Activity)>,
    /// Nobody waits for this run any more.
    pub abandoned: bool,
    /// Text that unchecked attributes held, which errors and panics may quote.
    pub secrets: Vec<String>,
}

impl Trace {
    pub fn keep_secret(&mut self, value: &Value) {
        match value {
            // A short one would mask parts of other words.
            Value::Text(text) if text.len() >= SHORTEST_SECRET && !self.secrets.contains(text) => {
                // An error is shown through `Debug`, which escapes it.
                let escaped = format!("{text:?}");
                self.secrets.extend([escaped[1..escaped.len() - 1].to_owned(), text.clone()]);
            }
            Value::Some(inner) => self.keep_secret(inner),
            Value::Seq(items) | Value::Tuple(items) => items.iter().for_each(|item| self.keep_secret(item)),
            other => other.fields().for_each(|(_, field)| self.keep_secret(field)),
        }
    }

    /// The application's text on one line of bounded length, without secrets.
    pub fn presentable(&self, text: &str) -> String {
        let text = self.secrets.iter().fold(text.to_owned(), |text, secret| text.replace(secret, MASK));
        let text = match text.split_once("\nStack backtrace:") {
            Some((error, _)) if error.starts_with("Err(") => format!("{})", error.trim_end()),
            Some((message, _)) => message.to_owned(),
            None => text,
        };
        let line = text.lines().map(str::trim_start).filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ");
        match line.char_indices().nth(LONGEST_TEXT) {
            Some((cut, _)) => format!("{}…", &line[..cut]),
            None => line,
        }
    }

    pub fn record(&self, app: &Application, made: &Made) -> CallRecord {
        let Some(way) = made.way else { return CallRecord { function: "reopen".to_owned(), ..CallRecord::default() } };
        let parameters = &app.function(way).parameters;
        let argument =
            |(position, value): &(usize, Value)| (parameters[*position].name(), self.presentable(&value.to_string()));
        CallRecord {
            function: app.matrix.name_of(way).to_owned(),
            arguments: made.arguments.iter().map(argument).collect(),
            result: made.result.as_deref().map(|result| self.presentable(result)),
        }
    }
}

pub(super) struct Monitor {
    trace: Mutex<Trace>,
    case: String,
    listener: Arc<dyn Listener>,
    /// Runs that only shrink a failure are not worth a log.
    is_logged: bool,
}

impl Monitor {
    pub fn new(case: &str, listener: Arc<dyn Listener>, is_logged: bool) -> Self {
        Self { trace: Mutex::default(), case: case.to_owned(), listener, is_logged }
    }

    pub fn lock(&self) -> MutexGuard<'_, Trace> {
        self.trace.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts the clock, and leaves word of what runs in case the process dies of it.
    pub fn begin(&self, app: &Application, activity: Activity) {
        match activity {
            Activity::Call(way) => self.listener.calling(&self.case, app.matrix.name_of(way)),
            Activity::Routine(_, origin) => self.listener.calling(&self.case, origin.name),
            Activity::Drop(origin) => self.listener.calling(&self.case, &format!("drop({})", origin.name)),
            Activity::Start => {}
        }
        self.lock().running = Some((Instant::now(), activity));
    }

    pub fn announce(&self, made: Made) {
        self.lock().calls.push(made);
    }

    pub fn conclude(&self, app: &Application, result: Option<String>) {
        let mut trace = self.lock();
        trace.calls.last_mut().into_iter().zip([result]).for_each(|(made, result)| made.result = result);
        if let Some(made) = trace.calls.last().filter(|_| self.is_logged && !trace.abandoned) {
            self.listener.called(&self.case, &|| trace.record(app, made));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_keeps_its_causes_and_its_bracket_and_loses_its_backtrace() {
        let error = "Err(no link\n\nCaused by:\n    a cycle\n\nStack backtrace:\n   0: main)";
        assert_eq!(Trace::default().presentable(error), "Err(no link Caused by: a cycle)");
    }

    #[test]
    fn a_secret_is_masked_wherever_its_value_holds_it() {
        let mut trace = Trace::default();
        trace.keep_secret(&Value::record(vec![("codes".to_owned(), Value::Seq(vec![Value::text("se\"same")]))]));
        assert_eq!(trace.presentable(r#"se"same, Err("se\"same")"#), r#"***, Err("***")"#);
    }
}
