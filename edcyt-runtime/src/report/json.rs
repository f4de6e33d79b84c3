//! `report.json`. Its keys are a promise: it may gain some, and never loses one.

use serde::Serialize;
use serde_json::{Value, json};

use super::digest::{Digest, EntityDigest, Tone};
use super::target::Progress;
use crate::matrix::Problem;
use crate::outcome::{Failure, Verdict};

const FORMAT: u32 = 1;

#[derive(Serialize)]
struct Document<'t> {
    format: u32,
    targets: Vec<Value>,
    cases: Vec<Case<'t>>,
}

#[derive(Serialize)]
struct Case<'t> {
    package: &'t str,
    target: Option<&'t str>,
    entity: &'t str,
    name: &'t str,
    family: &'static str,
    outcome: &'static str,
    calls: usize,
    comparisons: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    failure: Option<Value>,
}

pub(super) fn render(digests: &[Digest<'_>]) -> String {
    let (targets, cases) = (digests.iter().map(target).collect(), digests.iter().flat_map(cases).collect());
    // Only a map whose keys are not text can fail to serialise.
    serde_json::to_string_pretty(&Document { format: FORMAT, targets, cases }).unwrap_or_default() + "\n"
}

fn target(digest: &Digest<'_>) -> Value {
    let (tone, summary) = digest.headline();
    json!({
        "package": digest.target.package,
        "target": digest.target.run.as_ref().map(|run| &run.target),
        "outcome": match tone {
            Tone::Passed => "passed",
            Tone::Failed => "failed",
            Tone::Open => "incomplete",
        },
        "summary": summary,
        "entities": digest.entities.iter().map(entity).collect::<Vec<_>>(),
        "errors": digest.errors().iter().map(problem).collect::<Vec<_>>(),
        "warnings": digest.warnings().iter().map(problem).collect::<Vec<_>>(),
    })
}

fn entity(entity: &EntityDigest<'_>) -> Value {
    let mut described = json!({"name": entity.column.name, "outcome": entity.standing.words().replace(' ', "_")});
    if let Some(test) = entity.test {
        described["level"] = json!(test.outcome.level.name());
        described["seed"] = json!(test.outcome.seed);
        described["earlier_run"] = json!(test.earlier);
        described["inapplicable"] = json!(entity.inapplicable());
        if let Progress::Stopped(Some(call)) = &test.progress {
            described["last_call"] = json!({"case": call.case, "function": call.function});
        }
    }
    described
}

fn problem(problem: &Problem) -> Value {
    json!({
        "check": problem.check,
        "message": problem.message,
        "place": problem.place.as_ref().map(ToString::to_string),
        "remedy": problem.remedy,
    })
}

fn cases<'t>(digest: &Digest<'t>) -> impl Iterator<Item = Case<'t>> + use<'t> {
    let target = digest.target;
    target.tests.iter().map(|test| &test.outcome).flat_map(move |outcome| {
        outcome.cases.iter().map(move |case| {
            let (verdict, cause) = match case.verdict {
                Verdict::Passed => ("passed", None),
                Verdict::Failed(position) => ("failed", outcome.failures.get(position)),
                Verdict::NotRun => ("not_run", None),
            };
            Case {
                package: &target.package,
                target: target.run.as_ref().map(|run| run.target.as_str()),
                entity: &outcome.entity,
                name: &case.name,
                family: case.family.name(),
                outcome: verdict,
                calls: case.calls,
                comparisons: case.comparisons,
                failure: cause.map(failure),
            }
        })
    })
}

fn failure(failure: &Failure) -> Value {
    let steps = failure.steps.iter().map(|step| {
        let arguments: Vec<_> =
            step.arguments.iter().map(|(name, value)| json!({"name": name, "value": value})).collect();
        json!({"function": step.function, "arguments": arguments, "result": step.result})
    });
    let places =
        failure.places.iter().map(|(function, place)| json!({"function": function, "place": place.to_string()}));
    json!({
        "summary": failure.summary,
        "change": failure.change,
        "read": failure.read,
        "entity": failure.entity,
        "attribute": failure.attribute,
        "expected": failure.expected,
        "actual": failure.actual,
        "steps": steps.collect::<Vec<_>>(),
        "diagnosis": failure.diagnosis,
        "places": places.collect::<Vec<_>>(),
        "hint": failure.hint,
        "command": failure.command,
    })
}
