//! What a test prints.

use std::fmt::Write;

use super::words::arguments;
use crate::matrix::Problem;
use crate::outcome::{CallRecord, Failure, Outcome, Verdict};
use crate::text;

/// A failure that could not be shrunk shows only its last calls.
const MOST_STEPS: usize = 40;

/// Each failure, and then a line of figures.
pub fn outcome(outcome: &Outcome) -> String {
    let mut text: String = outcome.failures.iter().map(|one| format!("{}\n", failure(one))).collect();
    let count = |wanted: fn(Verdict) -> bool| outcome.cases.iter().filter(|case| wanted(case.verdict)).count();
    let (passed, not_run) = (count(|one| one == Verdict::Passed), count(|one| one == Verdict::NotRun));
    let calls: usize = outcome.cases.iter().map(|case| case.calls).sum();
    let failed = outcome.cases.len() - passed - not_run;
    _ = write!(text, "{} at {}: {passed} passed, {failed} failed", outcome.entity, outcome.level);
    if not_run > 0 {
        _ = write!(text, ", {not_run} not run");
    }
    _ = writeln!(text, " ({calls} calls)");
    for case in outcome.cases.iter().filter(|case| case.verdict == Verdict::Passed && case.comparisons == 0) {
        _ = writeln!(text, "warning: {} compared nothing", case.name);
    }
    inert(&text)
}

fn failure(failure: &Failure) -> String {
    let mut text = format!("error: {}\n", failure.summary);
    let values = [("expected", &failure.expected), ("actual", &failure.actual)];
    section(&mut text, values.iter().filter_map(|(label, value)| Some(format!("{label:>8}: {}", value.as_ref()?))));
    let omitted = failure.steps.len().saturating_sub(MOST_STEPS);
    let steps = failure.steps.iter().zip(1..).skip(omitted).map(|(step, number)| format!("{number}. {}", call(step)));
    section(&mut text, (omitted > 0).then(|| format!("… {omitted} earlier calls")).into_iter().chain(steps));
    section(&mut text, failure.diagnosis.iter().cloned());
    let width = failure.places.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    section(&mut text, failure.places.iter().map(|(name, place)| format!("{name:width$}  {place}")));
    section(&mut text, failure.hint.iter().cloned().chain([format!("To repeat it: {}", failure.command)]));
    text
}

fn section(text: &mut String, lines: impl Iterator<Item = String>) {
    for (index, line) in lines.enumerate() {
        _ = writeln!(text, "{}  {line}", if index == 0 { "\n" } else { "" });
    }
}

/// `Shop::rename(id: 1, name: "zoka") -> Err(Taken)`
pub fn call(call: &CallRecord) -> String {
    let result = call.result.as_ref().map(|result| format!(" -> {result}")).unwrap_or_default();
    inert(&format!("{}({}){result}", call.function, arguments(call)))
}

pub fn problems(label: &str, problems: &[Problem]) -> String {
    let shown = |problem: &Problem| inert(&format!("{label}[{}]: {problem}\n\n", problem.check.name()));
    problems.iter().map(shown).collect()
}

/// Text from the application must not be able to steer the terminal.
fn inert(text: &str) -> String {
    text::inert(text, &['\n']).into_owned()
}
