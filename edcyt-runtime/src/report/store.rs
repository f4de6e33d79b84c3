//! Files that several threads and processes share.

use std::path::Path;
use std::{fs, io};

pub(super) fn replace(path: &Path, text: &str) -> io::Result<()> {
    let draft = path.with_extension("draft");
    fs::write(&draft, text)?;
    fs::rename(draft, path)
}
