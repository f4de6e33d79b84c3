//! Reads and writes whole text files.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::FileError;
use super::encoding::decode;

/// The most bytes that [`read`] takes.
const LARGEST_FILE: u64 = 16 << 20;

/// The text of a file, in whichever encoding it was saved.
pub fn read(path: &Path) -> Result<String, FileError> {
    read_if_present(path)?.ok_or_else(|| FileError::new("there is no such file", "check the path").in_file(path))
}

/// As [`read`], for a file that need not exist.
pub fn read_if_present(path: &Path) -> Result<Option<String>, FileError> {
    let mut bytes = Vec::new();
    // A pipe has no length to ask for, so the limit is on what is read.
    let text = match File::open(path).and_then(|file| file.take(LARGEST_FILE + 1).read_to_end(&mut bytes)) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        Err(error) => Err(FileError::new(format!("cannot read it: {error}"), "name a file that you may read")),
        Ok(length) if length as u64 > LARGEST_FILE => Err(FileError::new(
            format!("the file is larger than the limit of {} MiB", LARGEST_FILE >> 20),
            "check that it is the right file, or split it",
        )),
        Ok(_) => decode(&bytes),
    };
    text.map(Some).map_err(|error| error.in_file(path))
}

/// Replaces a file in one step, so that neither a reader nor a killed process meets half of it. Makes its folder.
pub fn write_atomically(path: &Path, text: &str) -> Result<(), FileError> {
    static DRAFTS: AtomicUsize = AtomicUsize::new(0);
    // Renaming over a symbolic link would replace the link.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = target.parent().unwrap_or(Path::new(""));
    let draft = folder.join(format!(".edcyt-{}-{}.tmp", std::process::id(), DRAFTS.fetch_add(1, Ordering::Relaxed)));
    let written = if target.metadata().is_ok_and(|found| !found.is_file()) {
        // A pipe or a device is written to, never replaced.
        fs::write(&target, text)
    } else {
        replace(&target, &draft, text)
    };
    written.map_err(|error| {
        let _ = fs::remove_file(&draft);
        let remedy = "check that the folder can be written to and that the disk has room";
        FileError::new(format!("cannot write it: {error}"), remedy).in_file(path)
    })
}

fn replace(target: &Path, draft: &Path, text: &str) -> io::Result<()> {
    draft.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::write(draft, text)?;
    if let Ok(old) = target.metadata() {
        // Not every file system has permissions, and the text matters more.
        let _ = fs::set_permissions(draft, old.permissions());
    }
    fs::rename(draft, target)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_makes_the_folder_replaces_the_file_and_leaves_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/file.txt");
        assert_eq!(read_if_present(&path), Ok(None));
        write_atomically(&path, "first").unwrap();
        write_atomically(&path, "second").unwrap();
        assert_eq!(read(&path).unwrap(), "second");
        assert_eq!(fs::read_dir(folder.path().join("new")).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn a_file_that_is_replaced_keeps_its_permissions() {
        use std::os::unix::fs::PermissionsExt;
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::set_permissions(file.path(), fs::Permissions::from_mode(0o640)).unwrap();
        write_atomically(file.path(), "new").unwrap();
        assert_eq!(file.path().metadata().unwrap().permissions().mode() & 0o777, 0o640);
    }

    #[test]
    fn what_cannot_be_read_or_written_is_named() {
        let folder = tempfile::tempdir().unwrap();
        assert_eq!(read(folder.path()).unwrap_err().file.as_deref(), Some(folder.path()));
        assert!(write_atomically(folder.path(), "").unwrap_err().cause.starts_with("cannot write it"));
    }

    #[test]
    fn a_file_past_the_limit_is_refused() {
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_len(LARGEST_FILE + 1).unwrap();
        assert_eq!(read(file.path()).unwrap_err().cause, "the file is larger than the limit of 16 MiB");
    }
}
