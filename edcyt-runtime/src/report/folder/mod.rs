//! The report folder, as tests write it.
//!
//! No test knows that it is the last, and under nextest each has its own process. So every event saves its own part
//! and then rewrites the reports from all parts, under a file lock.

mod journal;
mod launch;
mod load;
mod parts;
#[cfg(test)]
mod tests;

use std::fs;
use std::io;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

pub use journal::Journal;
pub(super) use load::load;

use self::launch::{Launch, now};
use self::parts::{FORMAT, Header, Parts, Record};
use super::outline::Outline;
use super::target::{Findings, Progress, Target};
use super::{disk, files};
use crate::light::Sort;
use crate::matrix::{self, Matrix, Problem};
use crate::outcome::{CaseOutcome, Coverage, Outcome};
use crate::plan::{Case, Options};

/// The reports of a target with at most this many entities are rewritten at every event.
const SMALL: usize = 12;
/// Larger ones rest for this many times what it took to write them, if another event is sure to follow.
const REST: u32 = 30;

/// Where the tests of one target report.
pub struct Folder<'m> {
    path: PathBuf,
    package: String,
    target: String,
    matrix: &'m Matrix,
    tested: Vec<String>,
    parts: Parts,
    launch: Launch,
    outline: OnceLock<Arc<Outline>>,
}

/// How soon the reports must show an event.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Urgency {
    Now,
    /// By the end of the run.
    Eventually,
    /// The same test will report again.
    Never,
}

impl<'m> Folder<'m> {
    /// `tested`: the names of the entities that this test target lists.
    pub fn new(path: PathBuf, package: &str, target: &str, matrix: &'m Matrix, tested: Vec<String>) -> Self {
        let parts = Parts::of(&path, package, target);
        let (package, target) = (package.to_owned(), target.to_owned());
        Self { path, package, target, matrix, tested, parts, launch: Launch::current(), outline: OnceLock::new() }
    }

    /// Says that some of the listed entities' tests may be ignored, so that no report waits for them.
    pub fn expect_ignored_tests(&mut self) {
        self.launch.exhaustive = false;
    }

    /// An entity's test starts; these cases are `not_run` until [`Self::finish`]. Keep the journal until then.
    pub fn start(&self, entity: &str, options: &Options, cases: &[Case]) -> io::Result<Journal> {
        let outcome = Outcome {
            entity: entity.to_owned(),
            level: options.level,
            seed: options.seed,
            cases: cases.iter().map(CaseOutcome::not_run).collect(),
            failures: Vec::new(),
            inapplicable: Vec::new(),
            coverage: Coverage::default(),
        };
        let mut journal = Journal::default();
        self.event(|header| {
            let path = self.parts.journal_file(entity);
            let stopped_in = if journal::is_held(&path) { None } else { journal::last_call(&path) };
            let urgency = if stopped_in.is_some() { Urgency::Now } else { Urgency::Never };
            journal = Journal::create(&path).map_err(disk::at(&path))?;
            header.finished.remove(entity);
            self.record(header, Progress::Running(stopped_in), outcome)?;
            Ok(urgency)
        })?;
        Ok(journal)
    }

    /// An entity's test has ended.
    pub fn finish(&self, outcome: &Outcome) -> io::Result<()> {
        self.event(|header| {
            self.record(header, Progress::Finished, outcome.clone())?;
            let _ = fs::remove_file(self.parts.journal_file(&outcome.entity));
            header.finished.insert(outcome.entity.clone());
            let is_first_failure = !outcome.failures.is_empty() && !std::mem::replace(&mut header.failed, true);
            Ok(if is_first_failure { Urgency::Now } else { Urgency::Eventually })
        })
    }

    /// What `edcyt_matrix` found, or what keeps an entity's test from running. The calls of one run add up.
    pub fn problems(&self, errors: &[Problem], warnings: &[Problem]) -> io::Result<()> {
        self.event(|header| {
            let mut findings: Findings = self.parts.findings().filter(|_| header.checked).unwrap_or_default();
            let known = (findings.errors.len(), findings.warnings.len());
            findings.add(errors, warnings);
            let is_news = !header.checked || known != (findings.errors.len(), findings.warnings.len());
            disk::save(&self.parts.findings_file(), &findings)?;
            header.checked = true;
            header.blocked |= !errors.is_empty();
            header.pending |= is_news;
            Ok(Urgency::Eventually)
        })
    }

    fn event(&self, save: impl FnOnce(&mut Header) -> io::Result<Urgency>) -> io::Result<()> {
        let _lock = disk::lock(&self.path)?;
        let (mut header, matrix_written) = match self.parts.header() {
            Ok(header) if (&header.launch.build, &header.launch.run) == (&self.launch.build, &self.launch.run) => {
                (header, Ok(()))
            }
            previous => (self.begin_run(previous.ok())?, self.write_matrix()),
        };
        let urgency = save(&mut header)?;
        header.time = now();
        let published = if self.can_wait(&header, urgency) { Ok(()) } else { self.publish(&mut header) };
        disk::save(&self.parts.header_file(), &header).and(published).and(matrix_written)
    }

    fn record(&self, header: &mut Header, progress: Progress, outcome: Outcome) -> io::Result<()> {
        if !std::mem::replace(&mut header.started, true) {
            header.settings.clear();
        }
        if !header.settings.contains(&(outcome.level, outcome.seed)) {
            header.settings.push((outcome.level, outcome.seed));
            // Other results may have ceased to be current.
            header.due = Duration::ZERO;
        }
        header.pending = true;
        let path = self.parts.record_file(&outcome.entity);
        disk::save(&path, &Record { run: self.launch.run.clone(), progress, outcome })
    }

    /// Clears away what another build has left.
    fn begin_run(&self, previous: Option<Header>) -> io::Result<Header> {
        let previous = previous.filter(|header| header.launch.build == self.launch.build);
        let directory = &self.parts.0;
        if previous.is_none() && directory.exists() {
            fs::remove_dir_all(directory).map_err(disk::at(directory))?;
        }
        fs::create_dir_all(directory).map_err(disk::at(directory))?;
        disk::save(&self.parts.outline_file(), &*self.outline())?;
        Ok(Header {
            format: FORMAT,
            package: self.package.clone(),
            target: self.target.clone(),
            tested: self.tested.clone(),
            launch: self.launch.clone(),
            location: self.parts.location(),
            settings: previous.map(|header| header.settings).unwrap_or_default(),
            ..Header::default()
        })
    }

    fn write_matrix(&self) -> io::Result<()> {
        disk::replace(&self.path.join("matrix.toml"), &matrix::file::write(self.matrix))
    }

    fn can_wait(&self, header: &Header, urgency: Urgency) -> bool {
        let more_to_come = || {
            let unfinished = self.tested.iter().any(|entity| !header.finished.contains(entity));
            (self.launch.exhaustive && !header.blocked && unfinished) || self.parts.any_test_is_running()
        };
        let is_resting = self.matrix.entities().len() > SMALL && header.time < header.due;
        match urgency {
            _ if !header.pending => true,
            Urgency::Now => false,
            Urgency::Eventually => is_resting && more_to_come(),
            Urgency::Never => is_resting,
        }
    }

    fn publish(&self, header: &mut Header) -> io::Result<()> {
        let began = Instant::now();
        let mut targets = vec![self.parts.target(header, self.outline())];
        // `EDCYT_OUT` sends all targets of a command to one folder.
        for parts in Parts::all(&self.path).filter(|parts| parts.0 != self.parts.0) {
            let theirs = parts.header().ok().filter(|theirs| theirs.launch.command == self.launch.command);
            targets.extend(theirs.and_then(|theirs| parts.read_target(&theirs).ok()));
        }
        targets.order_by_key(Target::title);
        let written = files::write(&targets, &self.path);
        header.pending = false;
        header.due = now() + began.elapsed() * REST;
        written
    }

    fn outline(&self) -> Arc<Outline> {
        Arc::clone(self.outline.get_or_init(|| Arc::new(Outline::of(self.matrix))))
    }
}
