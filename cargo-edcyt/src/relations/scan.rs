//! Finds the migrations and the Rust files under some paths, and gathers their relations.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::{panic, thread};

use edcyt_runtime::matrix::Place;
use edcyt_runtime::text::{self, FileError};
use edcyt_runtime::value::same_name;

use super::nesting;
use super::relation::{Relation, Unread};
use super::rust::Sources;
use super::sql::Schema;
use crate::walk;

pub struct Scan {
    pub relations: Vec<Relation>,
    pub unread: Vec<Unread>,
    /// Pairs that say different things of the same columns. The first of each is among `relations`.
    pub conflicts: Vec<(Relation, Relation)>,
    /// Tables with the structs that stand for them.
    pub entities: Vec<(String, String)>,
}

/// Works on a thread of its own, since both parsers recurse and the main thread's stack may be small.
pub fn scan(roots: &[PathBuf]) -> Result<Scan, FileError> {
    thread::scope(|scope| {
        match thread::Builder::new().stack_size(nesting::STACK).spawn_scoped(scope, || gather(roots)) {
            Ok(worker) => worker.join().unwrap_or_else(|panic| panic::resume_unwind(panic)),
            Err(error) => {
                Err(FileError::new(format!("cannot start a thread: {error}"), "allow the command more memory"))
            }
        }
    })
}

fn gather(roots: &[PathBuf]) -> Result<Scan, FileError> {
    let (mut schemas, mut sources) = (BTreeMap::<PathBuf, Schema>::new(), Sources::default());
    for root in roots {
        let mut files = walk::files(root, is_not_source)?;
        if root.is_dir() {
            files.retain(|path| has_extension(path, "rs") || (has_extension(path, "sql") && !is_way_down(path)));
        }
        if files.is_empty() {
            let remedy = "name a project, its folder of migrations, or a schema file";
            return Err(FileError::new("there is no `.sql` or `.rs` file here", remedy).in_file(root));
        }
        for path in files {
            let file = path.strip_prefix(".").unwrap_or(&path).display().to_string();
            match text::read(&path) {
                Ok(text) if has_extension(&path, "rs") => {
                    for (script, start) in sources.read(&file, module(&path), &text) {
                        schemas.entry(database(&path)).or_default().apply(&script, &start);
                    }
                }
                Ok(text) => schemas.entry(database(&path)).or_default().apply(&text, &Place { file, line: 1 }),
                Err(error) if path == *root => return Err(error),
                Err(FileError { cause: message, .. }) => {
                    sources.unread.push(Unread { place: Place { file, line: 1 }, message, hides_relation: true });
                }
            }
        }
    }
    let Sources { joinable, sea_orm, entities, unread } = sources;
    let mut scan = Scan { relations: Vec::new(), unread, conflicts: Vec::new(), entities };
    // The database has the last word on what a delete does, so SQL comes first.
    let found = schemas.into_values().map(Schema::finish).chain([sea_orm.finish(), (joinable, Vec::new())]);
    let mut positions = HashMap::new();
    for (relations, unread) in found {
        for relation in relations {
            let position = *positions.entry(relation.identity()).or_insert(scan.relations.len());
            scan.add(position, relation);
        }
        scan.unread.extend(unread);
    }
    Ok(scan)
}

impl Scan {
    /// `position`: that of the relation on the same columns, or else the next free one.
    fn add(&mut self, position: usize, new: Relation) {
        match self.relations.get(position) {
            None => self.relations.push(new),
            Some(known) => {
                let differs = known.action.zip(new.action).is_some_and(|(known, new)| known != new);
                if differs || !same_name(&known.parent, &new.parent) {
                    self.conflicts.push((known.clone(), new));
                }
            }
        }
    }
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

fn is_not_source(folder: &Path) -> bool {
    name(folder).starts_with('.') || ["target", "node_modules"].contains(&name(folder).as_str())
}

fn is_way_down(path: &Path) -> bool {
    let name = name(path).to_lowercase();
    // `U1__` undoes `V1__` in Flyway. In refinery it is a migration like any other, and has no such twin.
    let twin = self::name(path).strip_prefix('U').map(|rest| path.with_file_name(format!("V{rest}")));
    name == "down.sql"
        || [".down.sql", "_down.sql"].iter().any(|end| name.ends_with(end))
        || twin.is_some_and(|twin| twin.exists())
}

/// Scripts in one folder, or in its numbered subfolders, make one database.
fn database(script: &Path) -> PathBuf {
    let has_own_folder = ["up.sql", "migration.sql"].contains(&name(script).to_lowercase().as_str());
    let mut folders = script.ancestors().skip(if has_own_folder { 2 } else { 1 });
    folders.find(|folder| !walk::is_numbered(&name(folder))).unwrap_or(script).to_owned()
}

fn module(path: &Path) -> Vec<String> {
    let mut names: Vec<_> = path.with_extension("").iter().map(|part| part.to_string_lossy().into_owned()).collect();
    names.pop_if(|last| last == "mod");
    names
}
