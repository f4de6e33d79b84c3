//! Files that several threads and processes share. Every error names its path.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::light::Sort;

/// Where a report folder keeps what its reports are made from.
pub(super) fn parts(folder: &Path) -> PathBuf {
    folder.join("parts")
}

/// Makes the folder, and keeps other writers out until the file is dropped or its process ends.
pub(super) fn lock(folder: &Path) -> io::Result<File> {
    fs::create_dir_all(parts(folder)).map_err(at(folder))?;
    let path = parts(folder).join("lock");
    let file = File::create(&path).map_err(at(&path))?;
    file.lock().map_err(at(&path))?;
    Ok(file)
}

/// Keeps writers out, if the folder has any.
pub(super) fn lock_to_read(folder: &Path) -> Option<File> {
    File::open(parts(folder).join("lock")).ok().filter(|file| file.lock_shared().is_ok())
}

/// Replaces a file in one step. The caller holds the lock, so one draft serves, and a killed run leaves no pile of them.
pub(super) fn replace(path: &Path, text: &str) -> io::Result<()> {
    let draft = path.with_file_name(".draft");
    let replaced = fs::write(&draft, text).and_then(|()| fs::rename(&draft, path));
    if replaced.is_err() {
        let _ = fs::remove_file(&draft);
    }
    replaced.map_err(at(path))
}

pub(super) fn save(path: &Path, value: &impl Serialize) -> io::Result<()> {
    replace(path, &serde_json::to_string(value)?)
}

pub(super) fn read<T: DeserializeOwned>(path: &Path) -> io::Result<T> {
    fs::read_to_string(path).and_then(|text| Ok(serde_json::from_str(&text)?)).map_err(at(path))
}

/// What a directory holds, sorted.
pub(super) fn entries(directory: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(directory).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.order();
    paths
}

pub(super) fn at(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("{}: {error}", path.display()))
}

/// A file name that no other text has, and that cannot leave its directory.
pub(super) fn file_name(text: &str) -> String {
    let spell = |byte: u8| match byte {
        b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'-' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    text.bytes().map(spell).collect()
}
