//! The matrix that a team commits beside `Cargo.toml`, so that a review shows what a change does to the data.

use std::path::{Path, PathBuf};

use crate::matrix::diff::differences;
use crate::matrix::{Check, Matrix, Place, Problem, file};
use crate::text::{self, FileError};

const MOST_SHOWN: usize = 40;
const HEADER: &str =
    "# Written by edcyt from the annotations. To bring it up to date, run the tests with EDCYT_UPDATE=1.\n";

/// Compares the matrix with the committed file of this test target, if there is one. With `update`, writes the file
/// instead, and returns its path if that changed it. `command` is what a user types to do that.
pub(crate) fn check(
    matrix: &Matrix,
    manifest_dir: &Path,
    target: &str,
    update: bool,
    command: &str,
) -> Result<Option<PathBuf>, Problem> {
    let name = format!("edcyt.{target}.matrix.toml");
    let path = manifest_dir.join(&name);
    let current = format!("{HEADER}{}", file::write(matrix));
    let problem = |line: Option<usize>, message, remedy| {
        let line = line.and_then(|line| line.try_into().ok()).unwrap_or(1);
        let place = Some(Place { file: path.display().to_string(), line });
        Err(Problem { check: Check::CommittedMatrix, place, message, remedy, entities: Vec::new() })
    };
    let committed = text::read_if_present(&path);
    if committed.as_ref().is_ok_and(|text| text.as_ref() == Some(&current)) {
        return Ok(None);
    }
    if update {
        let Err(FileError { cause, remedy, .. }) = text::write_atomically(&path, &current) else {
            return Ok(Some(path));
        };
        return problem(None, format!("The committed matrix `{name}` was not updated: {cause}."), remedy);
    }
    let found = match committed.and_then(|text| text.map(|text| file::read(&text, &path)).transpose()) {
        Ok(committed) => committed.map_or_else(Vec::new, |committed| differences(&committed, matrix)),
        Err(FileError { line, cause, remedy, .. }) => {
            let remedy = format!("{remedy}\n  help: or write the file afresh: {command}");
            return problem(line, format!("The committed matrix `{name}` cannot be read: {cause}."), remedy);
        }
    };
    if found.is_empty() {
        return Ok(None);
    }
    let mut lines = vec![format!("The annotations differ from the committed matrix `{name}`:")];
    lines.extend(found.iter().take(MOST_SHOWN).map(|difference| format!("  - {difference}")));
    lines.extend((found.len() > MOST_SHOWN).then(|| format!("  - and {} more", found.len() - MOST_SHOWN)));
    problem(None, lines.join("\n"), format!("if that is intended, update the file and commit it: {command}"))
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::matrix::file::tests::parsed;

    const FILE: &str = "edcyt.shop.matrix.toml";

    fn run(folder: &Path, written: &str, update: bool) -> Vec<Problem> {
        let text = format!("entity.Order.attributes = ['status', 'total']\nfunction.refund.Order.update = {written}");
        Vec::from_iter(check(&parsed(&text), folder, "shop", update, "EDCYT_UPDATE=1 cargo test").err())
    }

    #[test]
    fn nothing_is_written_or_compared_until_it_is_asked_for() {
        let folder = tempfile::tempdir().unwrap();
        assert_eq!(run(folder.path(), "'status'", false), []);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    }

    #[test]
    fn a_changed_annotation_fails_with_the_difference_and_the_command_until_the_file_is_updated() {
        let folder = tempfile::tempdir().unwrap();
        assert_eq!(run(folder.path(), "'status'", true), []);
        let found = run(folder.path(), "true", false);
        assert!(found[0].message.ends_with("`edcyt.shop.matrix.toml`:\n  - `refund` now also writes `Order.total`"));
        assert!(found[0].remedy.ends_with("EDCYT_UPDATE=1 cargo test"));
        assert_eq!(run(folder.path(), "true", false), found);
        assert_eq!([run(folder.path(), "true", true), run(folder.path(), "true", false)], [[], []]);
    }

    #[test]
    fn comments_and_line_ends_are_no_difference() {
        let folder = tempfile::tempdir().unwrap();
        run(folder.path(), "true", true);
        let path = folder.path().join(FILE);
        fs::write(&path, fs::read_to_string(&path).unwrap().replace('\n', " # seen\r\n")).unwrap();
        assert_eq!(run(folder.path(), "true", false), []);
    }

    #[test]
    fn a_broken_file_fails_at_its_line_and_an_update_replaces_it() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(FILE), "format = 1\n<<<<<<< HEAD\n").unwrap();
        assert_eq!(run(folder.path(), "true", false)[0].place.as_ref().unwrap().line, 2);
        assert_eq!([run(folder.path(), "true", true), run(folder.path(), "true", false)], [[], []]);
    }

    #[test]
    fn an_update_that_cannot_be_written_fails() {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join(FILE)).unwrap();
        assert!(run(folder.path(), "true", true)[0].message.contains("was not updated: cannot write it"));
    }
}
