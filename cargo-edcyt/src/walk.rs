//! Lists the files under a folder, in the order in which a person would number them.

use std::path::{Path, PathBuf};

use edcyt_runtime::text::FileError;
use walkdir::WalkDir;

/// The files under `root`, or `root` itself if it is one. Folders below it that `skips` names are not entered.
pub fn files(root: &Path, skips: impl Fn(&Path) -> bool) -> Result<Vec<PathBuf>, FileError> {
    if !root.exists() {
        return Err(FileError::new("there is no such file or folder", "check the path").in_file(root));
    }
    let walk = WalkDir::new(root).into_iter();
    let mut found = Vec::new();
    for entry in walk.filter_entry(|entry| entry.depth() == 0 || !entry.file_type().is_dir() || !skips(entry.path())) {
        let entry = entry.map_err(|error| FileError::new(error.to_string(), "name a folder that you may read"))?;
        found.extend(entry.path().is_file().then(|| entry.path().to_owned()));
    }
    found.sort_by_cached_key(|path| {
        (path.iter().map(|part| natural(&part.to_string_lossy())).collect::<Vec<_>>(), path.clone())
    });
    Ok(found)
}

/// Sorts a name by its version first: `V2__a` before `V2.1__a` before `V10__a`.
fn natural(name: &str) -> (Vec<u128>, String) {
    let version = name.strip_prefix(['V', 'v', 'U']).unwrap_or(name);
    let numbers: Vec<_> = version.split(['.', '_', '-']).map_while(|number| number.parse().ok()).collect();
    // Diesel wrote `20170101120000` at first and `2017-01-01-120000` later, and one project may hold both.
    if let [year @ 1970..=9999, month @ ..=12, day @ ..=31, time @ ..=999_999, ..] = numbers[..] {
        return (vec![((year * 100 + month) * 100 + day) * 1_000_000 + time], name.to_owned());
    }
    (if numbers.is_empty() { vec![u128::MAX] } else { numbers }, name.to_owned())
}

/// Whether a file's or a folder's name starts with a version.
pub fn is_numbered(name: &str) -> bool {
    natural(name).0 != [u128::MAX]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_sort_by_their_versions() {
        let names = ["V2__b.sql", "V2.1__a.sql", "V10__a.sql", "2016-12-31-235959_b", "20170101120000_a", "R__a.sql"];
        assert!(names.is_sorted_by_key(|name| natural(name)));
    }
}
