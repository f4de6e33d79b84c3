//! Reads the `EDCYT_*` variables.

use std::ffi::OsStr;

use super::{Settings, values};
use crate::text::{Data, FileError, Node, nearest, quoted};

const PREFIX: &str = "EDCYT_";
const NAMES: [&str; 8] = ["LEVEL", "SEED", "WALKS", "TIMEOUT", "CASE", "LOG", "OUT", "UPDATE"];

pub(super) fn apply(settings: &mut Settings, name: &OsStr, value: &OsStr) -> Result<(), FileError> {
    // Windows keeps the case of a name and ignores it.
    let name = name.to_string_lossy().to_ascii_uppercase();
    let text = value.to_string_lossy();
    let (Some(setting), text) = (name.strip_prefix(PREFIX), text.trim()) else { return Ok(()) };
    if text.is_empty() {
        return Ok(());
    }
    let placed = |error: FileError| FileError::new(format!("in the environment: {}", error.cause), error.remedy);
    let number = || {
        let parsed = text.parse().map(Data::Int).or_else(|_| text.parse().map(Data::Float));
        Node::new(&name, parsed.unwrap_or_else(|_| text.into()))
    };
    match setting {
        "LEVEL" => {
            let named = |error: FileError| FileError::new(format!("{} in `{name}`", error.cause), error.remedy);
            settings.environment.level = Some(values::level(&Node::new(&name, text)).map_err(named).map_err(placed)?);
        }
        "SEED" => settings.environment.seed = Some(values::seed(&number()).map_err(placed)?),
        "WALKS" => settings.environment.walks = Some(values::walks(&number()).map_err(placed)?),
        "TIMEOUT" => settings.timeout = values::timeout(&number()).map_err(placed)?,
        "CASE" => settings.case = Some(text.to_owned()),
        "LOG" => settings.log = switch(&name, text).map_err(placed)?,
        "OUT" => settings.out = Some(value.into()),
        "UPDATE" => settings.update = switch(&name, text).map_err(placed)?,
        // A name that is like none of ours is the application's own.
        other => {
            if let Some(near) = nearest(other, NAMES) {
                let cause = format!("unknown variable {}", quoted(&name));
                return Err(placed(FileError::new(cause, format!("did you mean `{PREFIX}{near}`?"))));
            }
        }
    }
    Ok(())
}

fn switch(name: &str, text: &str) -> Result<bool, FileError> {
    match text.to_ascii_lowercase().as_str() {
        "1" | "true" | "yes" | "on" => Ok(true),
        "0" | "false" | "no" | "off" => Ok(false),
        _ => Err(Node::new(name, text).expected("`1` or `0`")),
    }
}
