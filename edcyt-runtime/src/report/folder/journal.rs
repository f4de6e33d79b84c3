//! The trace that a test leaves when its process aborts or is killed.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::Path;

use crate::report::target::LastCall;

/// Records the running call. Its file stays locked for as long as it lives, which tells a running test from a dead one.
#[derive(Debug, Default)]
pub struct Journal {
    file: Option<File>,
}

impl Journal {
    pub(super) fn create(path: &Path) -> io::Result<Self> {
        // A test of an earlier run may still hang with the old file in its hands.
        let _ = fs::remove_file(path);
        let file = File::create(path)?;
        // Without the lock the test only looks stopped until it finishes.
        let _ = file.try_lock();
        Ok(Self { file: Some(file) })
    }

    /// Notes that `function` is about to be called. The default journal notes nothing.
    pub fn note(&self, case: &str, function: &str) {
        if let Some(file) = &self.file {
            // What remains of a longer note lies beyond the second line, where nobody reads.
            let _ = overwrite(file, [case, "\n", function, "\n"].concat().as_bytes());
        }
    }
}

/// Whether a living test holds this journal.
pub(super) fn is_held(path: &Path) -> bool {
    File::open(path).is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
}

pub(super) fn last_call(path: &Path) -> Option<LastCall> {
    let bytes = fs::read(path).ok()?;
    let text = String::from_utf8_lossy(&bytes);
    let mut lines = text.lines().map(str::to_owned);
    Some(LastCall { case: lines.next()?, function: lines.next()? })
}

#[cfg(unix)]
fn overwrite(file: &File, bytes: &[u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::write_all_at(file, bytes, 0)
}

#[cfg(not(unix))]
fn overwrite(mut file: &File, bytes: &[u8]) -> io::Result<()> {
    io::Seek::rewind(&mut file)?;
    io::Write::write_all(&mut file, bytes)
}
