//! The error of every file reader.

use std::fmt;
use std::path::{Path, PathBuf};

use super::names::{quoted, suggestion};

/// A mistake in a file or a setting: where it is, what it is, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileError {
    /// A parser sees only text. Its caller adds the file with [`Self::in_file`].
    pub file: Option<PathBuf>,
    /// Counted from 1.
    pub line: Option<usize>,
    pub cause: String,
    pub remedy: String,
}

impl FileError {
    pub fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { file: None, line: None, cause: cause.into(), remedy: remedy.into() }
    }

    /// Refuses a name that is not among the `valid` ones. `kind` is a noun, such as "level".
    pub fn unknown<'v>(kind: &str, name: &str, valid: impl IntoIterator<Item = &'v str>) -> Self {
        Self::new(format!("unknown {kind} {}", quoted(name)), suggestion(name, valid))
    }

    #[must_use]
    pub fn at_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    #[must_use]
    pub fn in_file(self, file: &Path) -> Self {
        Self { file: Some(file.to_owned()), ..self }
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(out, "{}:{line}: ", file.display())?,
            (Some(file), None) => write!(out, "{}: ", file.display())?,
            (None, Some(line)) => write!(out, "line {line}: ")?,
            (None, None) => {}
        }
        write!(out, "{}\n  help: {}", self.cause, self.remedy)
    }
}

impl std::error::Error for FileError {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_shows_file_line_cause_and_remedy() {
        let error = FileError::unknown("key", "sead", ["level", "seed"]).at_line(3).in_file(Path::new("edcyt.toml"));
        assert_eq!(error.to_string(), "edcyt.toml:3: unknown key `sead`\n  help: did you mean `seed`?");
    }
}
