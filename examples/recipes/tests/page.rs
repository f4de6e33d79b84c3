//! Keeps docs/recipes.md true to the code that is compiled and run.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

const PAGE: &str = include_str!("../../../docs/recipes.md");
const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/recipes");

/// Each section of the page, with the name of the file that it links to.
fn recipes() -> impl Iterator<Item = (&'static str, &'static str)> {
    PAGE.split("\n## ").skip(1).map(|section| {
        let link = section.split_once("tests/recipes/").and_then(|(_, rest)| rest.split_once(')'));
        (section, link.unwrap_or_else(|| panic!("this recipe links to no file:\n{section}")).0)
    })
}

/// An excerpt from inside an `impl` block loses its indentation on the page.
fn unindented(code: &str) -> String {
    code.trim().lines().map(str::trim_start).collect::<Vec<_>>().join("\n")
}

#[test]
fn every_code_block_is_an_excerpt_of_its_file() {
    for (section, file) in recipes() {
        let source = unindented(&fs::read_to_string(Path::new(FOLDER).join(file)).unwrap());
        let blocks: Vec<_> = section.split("```").skip(1).step_by(2).collect();
        assert!(!blocks.is_empty(), "the recipe for {file} shows no code");
        for excerpt in blocks.iter().flat_map(|block| block.trim_start_matches("rust").split("// …")) {
            assert!(source.contains(&unindented(excerpt)), "{file} does not have this:\n{excerpt}");
        }
    }
}

#[test]
fn every_application_has_a_recipe() {
    let files = fs::read_dir(FOLDER).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let applications: BTreeSet<_> = files.filter(|file| file != "main.rs" && file != "table.rs").collect();
    assert_eq!(applications, recipes().map(|(_, file)| file.to_owned()).collect());
}
