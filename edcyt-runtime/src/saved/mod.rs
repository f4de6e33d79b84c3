//! Failures that a team commits, so that the same calls run first in every later test.
//!
//! Each entity of each test target has a file of its own, so tests that run side by side never write the same one. A
//! file only ever grows at its end: what is in it, comments too, stays as it is.

mod reader;
mod spelling;
mod writer;

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use crate::light::Sort;
use crate::matrix::{Check, EntityId, Matrix, Place, Problem};
use crate::plan::{self, Case, Family, Step};
use crate::registry::Application;
use crate::text::{self, FileError, Node, quoted};
use crate::value::snake_case;

const FOLDER: &str = "edcyt-failures";
const HEADER: &str = "# Failures that edcyt has found. They run before every other case, so commit this file.\n";

/// The saved failures of one entity.
pub struct Store<'a> {
    app: &'a Application,
    entity: EntityId,
    path: PathBuf,
}

/// A saved failure that fits the matrix.
pub struct Saved {
    pub case: Case,
    /// The line of each step.
    lines: Vec<usize>,
}

impl<'a> Store<'a> {
    pub fn new(app: &'a Application, manifest_dir: &Path, target: &str, entity: EntityId) -> Self {
        Self { app, entity, path: manifest_dir.join(FOLDER).join(target).join(file_name(&app.matrix, entity)) }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Each entry, or why it cannot run. An entry keeps its number whether or not those before it fit.
    pub fn load(&self) -> Vec<Result<Saved, Problem>> {
        let entries = match text::read_if_present(&self.path).and_then(|text| entries(&text.unwrap_or_default())) {
            Ok(entries) => entries,
            Err(error) => return vec![Err(self.refusal("The saved failures cannot be read", error))],
        };
        let prefix = plan::case_prefix(&self.app.matrix[self.entity].name);
        let load = |(entry, number): (&Node, usize)| {
            let name = format!("{prefix}{}-{number}", Family::Saved.name());
            let steps = reader::steps(self.app, entry).map_err(|error| {
                let remedy = format!("{}\n  help: or delete this `[[failure]]`, if it no longer applies", error.remedy);
                let lead = format!("The saved failure {name} no longer fits the matrix");
                self.refusal(&lead, FileError { remedy, ..error })
            })?;
            let lines = entry.items_of("steps").iter().map(|step| step.line).collect();
            Ok(Saved { case: Case { name, family: Family::Saved, steps }, lines })
        };
        entries.iter().zip(1..).map(load).collect()
    }

    /// Appends those of the failures, each a summary and its steps, that are not there yet. Returns their number.
    pub fn add(&self, failures: &[(&str, Vec<Step>)]) -> Result<usize, Problem> {
        self.append(failures).map_err(|error| self.refusal("The failure was not saved", error))
    }

    fn append(&self, failures: &[(&str, Vec<Step>)]) -> Result<usize, FileError> {
        // Two commands may run the same test at once. Where a folder cannot be locked, that race remains.
        let folder = self.path.parent().filter(|folder| fs::create_dir_all(folder).is_ok());
        let _lock = folder.and_then(|folder| File::open(folder).ok()).filter(|folder| folder.lock().is_ok());
        let found = text::read_if_present(&self.path)?.filter(|text| !text.trim().is_empty());
        let mut text = found.unwrap_or_else(|| format!("{HEADER}{}\n", Node::format()));
        let spelt = |entry: &Node| entry.items_of("steps").iter().map(|step| step.data.to_string()).collect();
        let mut known: Vec<Vec<String>> = entries(&text)?.iter().map(spelt).collect();
        let before = known.len();
        for (summary, steps) in failures {
            let steps = writer::steps(self.app, steps);
            if !known.contains(&steps) {
                text.extend((!text.ends_with('\n')).then_some('\n'));
                text.push_str(&writer::entry(summary, &steps));
                known.push(steps);
            }
        }
        if known.len() > before {
            // A file that was rearranged by hand may not take another table.
            entries(&text)
                .map_err(|_| FileError::new("it cannot be added to", "start each entry with `[[failure]]`"))?;
            text::write_atomically(&self.path, &text)?;
        }
        Ok(known.len() - before)
    }

    /// For a case that passed without making the calls at these positions. `is_void`: it made none at all.
    pub fn skipped(&self, saved: &Saved, positions: &[usize], is_void: bool) -> Problem {
        let first = positions.first().copied().unwrap_or_default();
        let function = saved.case.steps.get(first).and_then(Step::way).map_or("", |way| self.app.matrix.name_of(way));
        let lead = match is_void {
            true => format!("The saved failure {} no longer checks anything", saved.case.name),
            false => format!("The saved failure {} runs only in part", saved.case.name),
        };
        let cause = format!(
            "its call of `{function}` was skipped, since a guard forbids it, its object is not there, or a value does \
             not fit its type"
        );
        let remedy = "correct the steps, or delete this `[[failure]]` if it can no longer happen";
        self.refusal(&lead, FileError { line: saved.lines.get(first).copied(), ..FileError::new(cause, remedy) })
    }

    fn refusal(&self, lead: &str, FileError { line, cause, remedy, .. }: FileError) -> Problem {
        let entities = vec![self.app.matrix[self.entity].name.clone()];
        Problem { entities, ..problem(&self.path, line, format!("{lead}: {cause}."), remedy) }
    }
}

/// The files of this test target that no test runs, as after the renaming of an entity.
pub fn strays(app: &Application, manifest_dir: &Path, target: &str) -> Vec<Problem> {
    let names: Vec<_> = app.tested.iter().map(|entity| file_name(&app.matrix, *entity)).collect();
    let files = fs::read_dir(manifest_dir.join(FOLDER).join(target)).into_iter().flatten().flatten();
    let stray = |file: fs::DirEntry| {
        let name =
            file.file_name().into_string().ok().filter(|name| name.ends_with(".toml") && !names.contains(name))?;
        let message = format!("The saved failures in {} belong to no entity that this target tests.", quoted(&name));
        let suggestion = text::suggestion(&name, names.iter().map(String::as_str));
        Some(problem(&file.path(), None, message, format!("delete the file, or rename it: {suggestion}")))
    };
    let mut strays: Vec<_> = files.filter_map(stray).collect();
    strays.order();
    strays
}

fn file_name(matrix: &Matrix, entity: EntityId) -> String {
    format!("{}.toml", snake_case(&matrix[entity].name).replace("::", "."))
}

fn entries(text: &str) -> Result<Vec<Node>, FileError> {
    let root = Node::parse(text)?;
    root.allow_keys(&["format", "failure"])?;
    Ok(root.items_of("failure").to_vec())
}

fn problem(path: &Path, line: Option<usize>, message: String, remedy: String) -> Problem {
    let line = line.and_then(|line| line.try_into().ok()).unwrap_or(1);
    let place = Some(Place { file: path.display().to_string(), line });
    Problem { check: Check::SavedFailure, place, message, remedy, entities: Vec::new() }
}
