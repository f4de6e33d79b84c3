//! Tests of what the reports say, and the matrices and outcomes that they are made from.

mod digest;
mod formats;

use std::path::Path;
use std::sync::Arc;

use super::Report;
use super::outline::Outline;
use super::target::{Findings, Progress, Run, Target, Test};
use crate::matrix::{self, Check, Matrix, Place, Problem};
use crate::outcome::{CallRecord, CaseOutcome, CheckedWrite, Coverage, Failure, Outcome, Verdict};
use crate::plan::{Family, Level};

pub(super) fn matrix(text: &str) -> Matrix {
    matrix::file::read(text, Path::new("src/lib.rs")).unwrap_or_else(|error| panic!("{error}"))
}

pub(super) fn shop() -> Matrix {
    matrix(include_str!("shop.toml"))
}

/// Entities `E000`, `E001`, … with four functions each. Each but the first refers to the one before.
pub(super) fn chain(length: usize) -> Matrix {
    let entity = |number: usize| {
        let (name, parent) = (format!("E{number:03}"), format!("E{:03}", number.saturating_sub(1)));
        format!(
            "[entity.{name}]\nattributes = ['id', 'up', 'text']\n\
             attribute.up = {{ optional = true, references = '{parent}', on_delete = 'set_null' }}\n\
             [function.add_{number}.{name}]\ncreate = true\n[function.edit_{number}.{name}]\nupdate = ['text']\n\
             [function.get_{number}.{name}]\nread = ['id', 'up', 'text']\n[function.drop_{number}.{name}]\ndelete = true\n"
        )
    };
    matrix(&format!("format = 1\n{}", (0..length).map(entity).collect::<String>()))
}

pub(super) fn names(matrix: &Matrix) -> Vec<String> {
    matrix.entities().map(|(_, entity)| entity.name.clone()).collect()
}

/// Two cases that call each of the entity's own functions, and read back whatever can be.
pub(super) fn passed(matrix: &Matrix, entity: &str) -> Outcome {
    let (id, _) = matrix.entities().find(|(_, one)| one.name == entity).unwrap();
    let mut coverage = Coverage::default();
    for way in matrix.changes_of(id) {
        for read in matrix.reads_of(id).iter().map(|read| &matrix[*read]) {
            let (change, reader) = (&matrix[matrix[way.0].function].name, &matrix[read.function].name);
            coverage.called.extend([change.clone(), reader.clone()]);
            let shown = matrix[*way].written().filter(|written| read.shows.contains(written));
            coverage.checked.extend(shown.map(|attribute| CheckedWrite {
                entity: entity.to_owned(),
                attribute: matrix[attribute].name.clone(),
                change: change.clone(),
                read: reader.clone(),
            }));
        }
    }
    let case = |family: Family| {
        let name = format!("{}/{}-1", entity.to_lowercase(), family.name());
        CaseOutcome { name, family, verdict: Verdict::Passed, calls: 31, comparisons: 40 }
    };
    let (cases, inapplicable) = ([Family::Cycle, Family::Values].map(case).to_vec(), vec![Family::Reopening]);
    Outcome { entity: entity.to_owned(), level: Level::Full, seed: 0, cases, failures: vec![], inapplicable, coverage }
}

/// As [`passed`], but the first case fails.
pub(super) fn failed(matrix: &Matrix, entity: &str, failure: Failure) -> Outcome {
    let mut outcome = passed(matrix, entity);
    outcome.cases[0].verdict = Verdict::Failed(0);
    outcome.failures.push(failure);
    outcome
}

pub(super) fn lost_email() -> Failure {
    let call = |function: &str, arguments: &[(&str, &str)], result: Option<&str>| CallRecord {
        function: function.to_owned(),
        arguments: arguments.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect(),
        result: result.map(str::to_owned),
    };
    Failure {
        summary: "After `change_email`, `customer` shows the wrong `email`".to_owned(),
        change: Some("change_email".to_owned()),
        read: Some("customer".to_owned()),
        entity: Some("Customer".to_owned()),
        attribute: Some("email".to_owned()),
        expected: Some("\"new@example.com\"".to_owned()),
        actual: Some("\"old@example.com\"".to_owned()),
        steps: vec![
            call("register", &[("name", "\"kim\""), ("email", "\"old@example.com\"")], Some("1")),
            call("change_email", &[("id", "1"), ("email", "\"new@example.com\"")], None),
            call("customer", &[("id", "1")], Some("{ id: 1, name: \"kim\", email: \"old@example.com\" }")),
        ],
        diagnosis: vec!["No other read shows `email`.".to_owned()],
        places: vec![("change_email".to_owned(), Place { file: "src/lib.rs".to_owned(), line: 16 })],
        hint: Some("If the function chooses the value, write `email = _`.".to_owned()),
        command: "EDCYT_CASE=customer/cycle-1 cargo test edcyt_customer".to_owned(),
    }
}

pub(super) fn problem(message: &str) -> Problem {
    let (message, remedy) = (message.to_owned(), "Add it to `edcyt::tests!`.".to_owned());
    Problem { check: Check::UnlistedEntity, place: None, message, remedy, entities: Vec::new() }
}

fn report(matrix: &Matrix, outcomes: Vec<Outcome>) -> Report {
    let test = |outcome| Test { outcome, progress: Progress::Finished, earlier: false };
    let target = Target {
        package: "shop".to_owned(),
        outline: Arc::new(Outline::of(matrix)),
        findings: Some(Findings::default()),
        run: Some(Run { target: "data_cycle".to_owned(), tested: names(matrix), time: 0, superseded: false }),
        tests: outcomes.into_iter().map(test).collect(),
    };
    Report { targets: vec![target] }
}
