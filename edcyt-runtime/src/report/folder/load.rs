//! A report folder, as the command line reads it.

use std::io;
use std::path::Path;

use super::parts::Parts;
use crate::report::disk;
use crate::report::target::Target;
use crate::text::FileError;

/// The targets that the latest command ran.
pub(in crate::report) fn load(folder: &Path) -> Result<Vec<Target>, FileError> {
    let _lock = disk::lock_to_read(folder);
    let damaged = |error: io::Error| FileError::new(error.to_string(), "run the tests again");
    let mut found = Vec::new();
    for parts in Parts::all(folder) {
        found.push((parts.header().map_err(damaged)?, parts));
    }
    let Some((latest, _)) = found.iter().max_by_key(|(header, _)| header.time) else {
        let remedy = "give the whole folder that `cargo test` wrote, with `parts` in it";
        return Err(FileError::new("not a report folder", remedy).in_file(folder));
    };
    let current = found.iter().filter(|(header, _)| header.launch.command == latest.launch.command);
    current.map(|(header, parts)| parts.read_target(header).map_err(damaged)).collect()
}
