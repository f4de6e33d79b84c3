//! `report.json`.

use serde_json::json;

use super::record::Record;
use crate::outcome::Verdict;

pub(super) fn render(records: &[Record]) -> String {
    let outcomes = records.iter().map(|record| &record.outcome);
    let cases = outcomes.flat_map(|outcome| {
        outcome.cases.iter().map(move |case| {
            let (verdict, failure) = match case.verdict {
                Verdict::Passed => ("passed", None),
                Verdict::Failed(cause) => ("failed", outcome.failures.get(cause)),
                Verdict::NotRun => ("not_run", None),
            };
            json!({"entity": outcome.entity, "name": case.name, "outcome": verdict, "calls": case.calls, "failure": failure})
        })
    });
    json!({"format": 1, "cases": cases.collect::<Vec<_>>()}).to_string()
}
