//! The crates that are built, each with and without edcyt.

use std::path::Path;

use crate::Result;
use crate::project::{Project, edcyt};

/// Each has ten functions.
const ENTITIES: usize = 50;
const RECORD: &str = include_str!("sources/record.rs.txt");
const RUSQLITE: &str = "rusqlite = { version = '0.43', default-features = false, features = ['bundled'] }";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variant {
    Annotated,
    Plain,
}

impl Variant {
    fn choose<T>(self, annotated: T, plain: T) -> T {
        if self == Self::Annotated { annotated } else { plain }
    }

    /// A plain source has an empty line for each annotation, so that line numbers are the same in both.
    fn of(self, source: &str) -> String {
        let is_ours = |line: &str| line.contains("edcyt") || line.contains("#[crud");
        source.lines().flat_map(|line| [if self == Self::Plain && is_ours(line) { "" } else { line }, "\n"]).collect()
    }
}

/// Four functions on one entity. The plain crate is tested with proptest-state-machine.
pub fn small(root: &Path, variant: Variant) -> Result<Project> {
    let folder = root.join(format!("small-{variant:?}"));
    let peer = "proptest = '1'\nproptest-state-machine = '0.9'".to_owned();
    let (always, in_tests) = variant.choose((edcyt(""), edcyt("'runtime'")), (String::new(), peer));
    let project = Project::new(folder.clone(), folder.join("target"), &always, &in_tests)?;
    project.write("src/lib.rs", &variant.of(include_str!("sources/notes.rs.txt")))?;
    let test =
        variant.choose(include_str!("sources/notes_by_edcyt.rs.txt"), include_str!("sources/notes_by_proptest.rs.txt"));
    project.write("tests/notes.rs", test)?;
    Ok(project)
}

/// A library of 500 functions on SQLite, with one integration test.
pub fn large(root: &Path, variant: Variant) -> Result<Project> {
    let (always, in_tests) = variant.choose((edcyt(""), edcyt("'runtime'")), Default::default());
    let (folder, target) = (root.join(format!("large-{variant:?}")), root.join("target"));
    let project = Project::new(folder, target, &format!("{RUSQLITE}\n{always}"), &in_tests)?;
    for index in 0..ENTITIES {
        project.write(&format!("src/record{index}.rs"), &module(index, variant))?;
    }
    let (modules, tables) = (each(|n| format!("pub mod record{n};\n")), each(|n| format!("\"record{n}\", ")));
    let store = include_str!("sources/store.rs.txt");
    project.write("src/lib.rs", &format!("{modules}\nconst TABLES: &[&str] = &[{tables}];\n\n{store}"))?;

    let entities = each(|n| format!("app::record{n}::Record{n}, "));
    let fixture = "#[edcyt::fixture]\nfn store() -> app::Result<app::Store> { app::Store::in_memory() }";
    let by_hand = "#[test]\nfn it_starts_empty() { assert!(app::Store::in_memory().unwrap().record0(1).is_err()) }";
    project.write("tests/store.rs", variant.choose(&format!("{fixture}\nedcyt::tests!({entities});"), by_hand))?;
    Ok(project)
}

/// Adds a line to one function of the large crate: to another in each round.
pub fn edit(project: &Project, variant: Variant, round: usize) -> Result<()> {
    let index = round % ENTITIES;
    let edited = module(index, variant).replace("// EDIT", &format!("// EDIT\n        assert_ne!(id, -{round} - 1);"));
    project.write(&format!("src/record{index}.rs"), &edited)
}

/// Gives the large crate a binary that keeps every one of its functions.
pub fn add_binary(project: &Project) -> Result<()> {
    let keep = |index| {
        let source = module(index, Variant::Plain);
        let names = source.split("pub fn ").skip(1).filter_map(|rest| rest.split('(').next());
        names.map(|name| format!("std::hint::black_box(app::Store::{name} as *const ());\n")).collect()
    };
    project.write("src/main.rs", &format!("fn main() {{\n{}}}", each(keep)))
}

fn module(index: usize, variant: Variant) -> String {
    let numbered = RECORD.replace("Record", &format!("Record{index}")).replace("record", &format!("record{index}"));
    variant.of(&numbered.replace("FIRST", "record0::Record0"))
}

fn each(text: impl Fn(usize) -> String) -> String {
    (0..ENTITIES).map(text).collect()
}
