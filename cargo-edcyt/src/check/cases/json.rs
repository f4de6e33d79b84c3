//! Test cases in the JSON that `plan` writes.

use edcyt_runtime::text::FileError;
use serde::Deserialize;

use super::written::Case;
use crate::operation::JSON_FORMAT;

pub fn cases(text: &str) -> Result<Vec<Case>, FileError> {
    #[derive(Deserialize)]
    struct Stamp {
        format: Option<u32>,
    }
    #[derive(Deserialize)]
    struct Document {
        cases: Vec<Case>,
    }
    let invalid = |error: serde_json::Error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
        FileError::new(format!("invalid JSON: {cause}"), "follow `cargo edcyt plan --format json`")
            .at_line(error.line())
    };
    match serde_json::from_str(text).map_err(invalid)? {
        Stamp { format: Some(newer) } if newer > JSON_FORMAT => Err(FileError::new(
            format!("this file has format {newer}, and this release reads format {JSON_FORMAT}"),
            "upgrade cargo-edcyt",
        )),
        _ => serde_json::from_str(text).map(|document: Document| document.cases).map_err(invalid),
    }
}
