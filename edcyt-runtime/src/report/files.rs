//! Writes the three reports.

use std::io;
use std::path::Path;

use super::digest::Digest;
use super::target::Target;
use super::{disk, html, json, markdown};

/// The caller holds the folder's lock.
pub(super) fn write(targets: &[Target], folder: &Path) -> io::Result<()> {
    let digests: Vec<_> = targets.iter().map(Digest::of).collect();
    let replace = |name: &str, text: String| disk::replace(&folder.join(name), &text);
    // One file that cannot be replaced must not leave the others stale.
    let json = replace("report.json", json::render(&digests));
    let markdown = replace("report.md", markdown::render(&digests));
    let html = replace("report.html", html::render(&digests));
    json.and(markdown).and(html)
}
