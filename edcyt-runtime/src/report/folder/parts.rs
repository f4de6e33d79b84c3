//! What the tests of one target have left in a report folder, and which of it is current.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::journal;
use super::launch::Launch;
use crate::light::Set;
use crate::outcome::Outcome;
use crate::plan::Level;
use crate::report::disk;
use crate::report::outline::Outline;
use crate::report::target::{Findings, Progress, Run, Target, Test};

pub(super) const FORMAT: u32 = 1;

/// The directory of one target. All that it holds comes from one build.
pub(super) struct Parts(pub PathBuf);

/// The state of the latest run.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Header {
    pub format: u32,
    pub package: String,
    pub target: String,
    pub tested: Vec<String>,
    pub launch: Launch,
    /// Where the parts were written.
    pub location: String,
    /// Whether any entity's test has started.
    pub started: bool,
    /// The levels and seeds of its tests; until one has started, those of the run before.
    pub settings: Vec<(Level, u64)>,
    pub finished: Set<String>,
    /// Whether a case has failed.
    pub failed: bool,
    /// Whether findings have been reported.
    pub checked: bool,
    /// Whether any of them was an error, so that some test may never start.
    pub blocked: bool,
    /// Whether the reports lack something that the parts hold.
    pub pending: bool,
    /// Of the latest event.
    pub time: Duration,
    /// When it becomes worth the cost to write a large report again.
    pub due: Duration,
}

/// One entity's test.
#[derive(Serialize, Deserialize)]
pub(super) struct Record {
    pub run: String,
    pub progress: Progress,
    pub outcome: Outcome,
}

impl Parts {
    pub fn of(folder: &Path, package: &str, target: &str) -> Self {
        Self(disk::parts(folder).join(format!("{}.{}", disk::file_name(package), disk::file_name(target))))
    }

    /// The targets that have reported to this folder.
    pub fn all(folder: &Path) -> impl Iterator<Item = Self> {
        disk::entries(&disk::parts(folder)).into_iter().map(Self).filter(|parts| parts.header_file().exists())
    }

    pub fn location(&self) -> String {
        self.0.canonicalize().unwrap_or_default().display().to_string()
    }

    pub fn header_file(&self) -> PathBuf {
        self.0.join("run.json")
    }

    pub fn outline_file(&self) -> PathBuf {
        self.0.join("matrix.json")
    }

    pub fn findings_file(&self) -> PathBuf {
        self.0.join("findings.json")
    }

    pub fn record_file(&self, entity: &str) -> PathBuf {
        self.0.join(format!("{}.test.json", disk::file_name(entity)))
    }

    pub fn journal_file(&self, entity: &str) -> PathBuf {
        self.0.join(format!("{}.call", disk::file_name(entity)))
    }

    pub fn header(&self) -> io::Result<Header> {
        let path = self.header_file();
        let header: Header = disk::read(&path)?;
        if header.format != FORMAT {
            let message = format!("it has format {}, and this version of edcyt reads {FORMAT}", header.format);
            return Err(disk::at(&path)(io::Error::new(ErrorKind::InvalidData, message)));
        }
        Ok(header)
    }

    pub fn findings(&self) -> Option<Findings> {
        disk::read(&self.findings_file()).ok()
    }

    pub fn any_test_is_running(&self) -> bool {
        let is_journal = |path: &Path| path.extension().is_some_and(|extension| extension == "call");
        disk::entries(&self.0).iter().any(|path| is_journal(path) && journal::is_held(path))
    }

    /// As [`Self::target`], with the outline that was saved.
    pub fn read_target(&self, header: &Header) -> io::Result<Target> {
        let outline: Outline = disk::read(&self.outline_file())?;
        if !outline.is_sound() {
            return Err(disk::at(&self.outline_file())(io::Error::new(ErrorKind::InvalidData, "the file is damaged")));
        }
        Ok(self.target(header, Arc::new(outline)))
    }

    /// The current results. A record that cannot be read counts as a test that has not run.
    pub fn target(&self, header: &Header, outline: Arc<Outline>) -> Target {
        let is_record = |path: &PathBuf| path.to_string_lossy().ends_with(".test.json");
        let records = disk::entries(&self.0).into_iter().filter(is_record).filter_map(|path| disk::read(&path).ok());
        Target {
            package: header.package.clone(),
            outline,
            findings: self.findings().filter(|_| header.checked || !header.launch.exhaustive),
            run: Some(Run {
                target: header.target.clone(),
                tested: header.tested.clone(),
                time: header.time.as_secs(),
                // A folder that was moved may come from another machine, whose binary merely has the same path.
                superseded: header.launch.is_superseded() && header.location == self.location(),
            }),
            tests: records.filter_map(|record| self.current(header, record)).collect(),
        }
    }

    fn current(&self, header: &Header, Record { run, mut progress, outcome }: Record) -> Option<Test> {
        let earlier = run != header.launch.run;
        let journal = self.journal_file(&outcome.entity);
        if progress != Progress::Finished && !journal::is_held(&journal) {
            progress = Progress::Stopped(journal::last_call(&journal));
        }
        // An unfiltered run replaces every result, so one from before would hide that it did not get that far.
        let awaited = header.launch.exhaustive && progress == Progress::Finished;
        let alike = header.settings.contains(&(outcome.level, outcome.seed));
        (!earlier || (alike && !awaited)).then_some(Test { outcome, progress, earlier })
    }
}
