//! The report folder of one test target, as its tests write it.

use std::fs::{self, File};
use std::io;
use std::path::PathBuf;

use super::record::Record;
use super::{Journal, json, store};
use crate::matrix::{Matrix, Problem};
use crate::outcome::{CaseOutcome, Outcome, Verdict};
use crate::plan::{Case, Options};

/// Where the tests of one target report.
pub struct Folder<'m> {
    path: PathBuf,
    _matrix: &'m Matrix,
}

impl<'m> Folder<'m> {
    /// `tested`: the names of the entities that this test target lists.
    pub fn new(path: PathBuf, _package: &str, _target: &str, matrix: &'m Matrix, _tested: Vec<String>) -> Self {
        Self { path, _matrix: matrix }
    }

    /// An entity's test starts; these cases are `not_run` until `finish`.
    pub fn start(&self, entity: &str, options: &Options, cases: &[Case]) -> io::Result<Journal> {
        let planned = |case: &Case| CaseOutcome {
            name: case.name.clone(),
            family: case.family,
            verdict: Verdict::NotRun,
            calls: 0,
            comparisons: 0,
        };
        self.finish(&Outcome {
            entity: entity.to_owned(),
            level: options.level,
            seed: options.seed,
            cases: cases.iter().map(planned).collect(),
            failures: Vec::new(),
            inapplicable: Vec::new(),
            coverage: Default::default(),
        })?;
        Journal::create(&self.path.join("parts").join(format!("{entity}.call")))
    }

    /// An entity's test has ended.
    pub fn finish(&self, outcome: &Outcome) -> io::Result<()> {
        let parts = self.path.join("parts");
        fs::create_dir_all(&parts)?;
        let lock = File::create(parts.join("lock"))?;
        lock.lock()?;
        let record = serde_json::to_string(&Record { outcome: outcome.clone() })?;
        store::replace(&parts.join(format!("{}.json", outcome.entity)), &record)?;
        let mut records: Vec<Record> = Vec::new();
        for entry in fs::read_dir(&parts)? {
            let path = entry?.path();
            if path.extension().is_some_and(|extension| extension == "json") {
                records.push(serde_json::from_slice(&fs::read(path)?)?);
            }
        }
        records.sort_by(|a, b| a.outcome.entity.cmp(&b.outcome.entity));
        store::replace(&self.path.join("report.json"), &json::render(&records))
    }

    /// What `edcyt_matrix` found, or what keeps an entity's test from running.
    pub fn problems(&self, _errors: &[Problem], _warnings: &[Problem]) -> io::Result<()> {
        Ok(())
    }
}
