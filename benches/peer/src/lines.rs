//! How many lines each tool needs. A line counts unless it is blank or a comment; rustfmt laid out both.

use std::fs;
use std::path::Path;

use crate::Result;

/// The shop's test file, and each line of its source that is there for edcyt or mentions it.
pub fn of_edcyt() -> Result<usize> {
    Ok(sum("../../examples/shop/tests", |source| code(source).count())? + sum("../../examples/shop/src", annotations)?)
}

pub fn of_state_machine() -> Result<usize> {
    sum("src/state_machine", |source| code(source).count())
}

fn sum(folder: &str, count: fn(&str) -> usize) -> Result<usize> {
    let mut lines = 0;
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder))? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "rs") {
            lines += count(&fs::read_to_string(path)?);
        }
    }
    Ok(lines)
}

fn code(source: &str) -> impl Iterator<Item = &str> {
    source.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("//"))
}

fn annotations(source: &str) -> usize {
    let mut is_unfinished = false;
    let is_ours = |line: &&str| {
        let is_attribute = is_unfinished || line.starts_with("#[crud") || line.starts_with("#[edcyt");
        is_unfinished = is_attribute && !line.ends_with(']');
        is_attribute || line.starts_with("use edcyt") || (line.starts_with("#[derive") && line.contains("Entity"))
    };
    code(source).filter(is_ours).count()
}

#[cfg(test)]
mod tests {
    #[test]
    fn imports_derives_and_every_line_of_an_attribute_count() {
        let source = "use edcyt::crud;\n// #[crud]\n#[derive(Entity)]\nstruct A;\n#[crud(\n    read(A)\n)]\nfn a() {}";
        assert_eq!(super::annotations(source), 5);
    }
}
