//! Shows a matrix and what its tests found. It computes no verdict.
//!
//! Tests write through a [`Folder`]. The command line uses a [`Report`]: [`Report::of_matrix`] shows a matrix without
//! results, and [`Report::load`] merges report folders.

mod digest;
mod disk;
mod files;
mod folder;
mod graph;
mod html;
mod json;
mod lifecycle;
mod markdown;
mod merge;
mod outline;
mod target;
pub mod terminal;
#[cfg(test)]
mod tests;
mod words;

use std::io;
use std::path::Path;
use std::sync::Arc;

pub use folder::{Folder, Journal};

use self::digest::Digest;
use self::outline::Outline;
use self::target::{Findings, Target};
use crate::matrix::{Matrix, Problem};
use crate::text::FileError;

/// The matrices and results of one or more test targets.
pub struct Report {
    targets: Vec<Target>,
}

impl Report {
    /// A matrix and the findings of its checks, without any test.
    pub fn of_matrix(title: &str, matrix: &Matrix, errors: &[Problem], warnings: &[Problem]) -> Self {
        let findings = Findings { errors: errors.to_vec(), warnings: warnings.to_vec() };
        let (package, outline) = (title.to_owned(), Arc::new(Outline::of(matrix)));
        Self { targets: vec![Target { package, outline, findings: Some(findings), run: None, tests: Vec::new() }] }
    }

    /// Merges report folders. Each test target gets a section; folders of the same target, as nextest's partitions
    /// write them, are joined into one.
    ///
    /// # Errors
    /// If a folder holds no report, or two folders of one target differ in their matrix, level or seed.
    pub fn load(folders: &[impl AsRef<Path>]) -> Result<Self, FileError> {
        merge::folders(folders.iter().map(AsRef::as_ref)).map(|targets| Self { targets })
    }

    /// One line on how the tests went, for each test target.
    pub fn summary(&self) -> Vec<String> {
        let line = |digest: &Digest<'_>| format!("{}: {}", digest.target.title(), digest.headline().1);
        self.digests().iter().map(line).collect()
    }

    /// The text of `report.html`.
    pub fn html(&self) -> String {
        html::render(&self.digests())
    }

    /// The text of `report.md`.
    pub fn markdown(&self) -> String {
        markdown::render(&self.digests())
    }

    /// The text of `report.json`.
    pub fn json(&self) -> String {
        json::render(&self.digests())
    }

    /// Writes `report.html`, `report.md` and `report.json`, each whole or not at all. Makes the folder if need be.
    pub fn write(&self, folder: &Path) -> io::Result<()> {
        let _lock = disk::lock(folder)?;
        files::write(&self.targets, folder)
    }

    fn digests(&self) -> Vec<Digest<'_>> {
        self.targets.iter().map(Digest::of).collect()
    }
}
