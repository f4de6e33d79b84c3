use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use crate::support::{command_in, run};

const ANNOTATION: &str = "#[edcyt(references(";

/// Each reference in the sources, as `Entity annotation field`.
fn written(sources: &Path) -> BTreeSet<String> {
    let mut found = BTreeSet::new();
    for file in fs::read_dir(sources).unwrap() {
        let text = fs::read_to_string(file.unwrap().path()).unwrap();
        let (mut entity, mut annotation) = ("", None);
        for line in text.lines().map(|line| line.trim().trim_start_matches("pub ")) {
            if let Some(declaration) = line.strip_prefix("struct ") {
                entity = declaration.trim_end_matches([' ', '{']);
            } else if line.starts_with(ANNOTATION) {
                annotation = Some(line);
            } else if let Some((field, _)) = line.split_once(": ").filter(|_| !line.starts_with(['#', '/'])) {
                found.extend(annotation.take().map(|annotation| format!("{entity} {annotation} {field}")));
            }
        }
    }
    found
}

fn printed(output: &str) -> BTreeSet<String> {
    let tables = output.split("\n\n").filter_map(|table| table.split_once(" (table "));
    let lines = tables.flat_map(|(entity, rest)| rest.lines().map(move |line| (entity, line.trim())));
    lines.filter(|(_, line)| line.starts_with(ANNOTATION)).map(|(entity, line)| format!("{entity} {line}")).collect()
}

#[test]
fn relations_prints_the_annotations_that_the_examples_have() {
    for name in ["shop", "service", "diesel-blog"] {
        let example = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples").join(name);
        let expected = written(&example.join("src"));
        assert!(!expected.is_empty(), "{name}");
        assert_eq!(printed(&run(&mut command_in(&example, "relations src migrations")).success()), expected);
    }
}
