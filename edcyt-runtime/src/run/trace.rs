//! The record of one run of a case, from which messages are made. It keeps the values of unchecked attributes out.

use std::time::Instant;

use super::fault::Activity;
use crate::matrix::{AttributeId, ChangeId, Way};
use crate::outcome::CallRecord;
use crate::plan::Step;
use crate::registry::{Application, Supplies};
use crate::value::Value;

const MASK: &str = "***";
/// A shorter one would mask parts of other words.
const SHORTEST_SECRET: usize = 6;
const LONGEST_TEXT: usize = 300;

/// A call that was made.
#[derive(Clone, Default)]
pub(super) struct Made {
    /// `None` is a restart.
    pub way: Option<Way>,
    supplies: Supplies,
    pub result: Option<String>,
}

#[derive(Clone, Default)]
pub(super) struct Trace {
    pub calls: Vec<Made>,
    /// The steps that were not skipped, with the values that they were given.
    pub steps: Vec<Step>,
    pub last_change: Option<ChangeId>,
    pub running: Option<(Instant, Activity)>,
    /// Nobody waits for this run any more.
    pub is_abandoned: bool,
    /// Text that unchecked attributes held, which errors and panics may quote.
    pub secrets: Vec<String>,
}

impl Trace {
    pub fn add_restart(&mut self) {
        self.calls.push(Made::default());
    }

    pub fn add_call(&mut self, app: &Application, way: Way, supplies: &Supplies) {
        let (binding, mut supplies) = (app.binding(way), supplies.clone());
        let Supplies { inputs, currents, formulas } = &mut supplies;
        let is_secret = |attribute: AttributeId| app.matrix[attribute].unchecked;
        let mut secrets = Vec::new();
        for (spec, value) in binding.inputs.iter().zip(inputs) {
            secrets.extend(value.as_mut().filter(|_| spec.attribute.is_some_and(is_secret)));
        }
        for (current, value) in binding.currents.iter().zip(currents) {
            secrets.extend(is_secret(current.attribute).then_some(value));
        }
        for (formula, value) in binding.formulas.iter().zip(formulas) {
            secrets.extend(value.as_mut().filter(|_| formula.is_secret));
        }
        for secret in secrets {
            self.keep_secret(secret);
            *secret = Value::text(MASK);
        }
        self.calls.push(Made { way: Some(way), supplies, result: None });
    }

    pub fn keep_secret(&mut self, value: &Value) {
        match value {
            Value::Text(text) if text.len() >= SHORTEST_SECRET && !self.secrets.contains(text) => {
                // An error is shown through `Debug`, which escapes it.
                let escaped = format!("{text:?}");
                self.secrets.extend([escaped[1..escaped.len() - 1].to_owned(), text.clone()]);
            }
            Value::Some(inner) => self.keep_secret(inner),
            Value::Seq(items) | Value::Set(items) | Value::Tuple(items) => {
                items.iter().for_each(|item| self.keep_secret(item))
            }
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
            arguments: app.binding(way).shown(&made.supplies).iter().map(argument).collect(),
            result: made.result.as_deref().map(|result| self.presentable(result)),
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
