//! The settings of a run: `edcyt.toml`, and over it the `EDCYT_*` variables.

mod file;
#[cfg(test)]
mod tests;
mod values;
mod variables;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::light::Map;
use crate::matrix::checks::Severities;
use crate::plan::{Level, Options};
use crate::text::{self, FileError};

const FILE_NAME: &str = "edcyt.toml";
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(30);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    /// For one call.
    pub timeout: Duration,
    /// The one case to run.
    pub case: Option<String>,
    /// Print each call.
    pub log: bool,
    /// The report folder.
    pub out: Option<PathBuf>,
    /// Write the files that are kept in the source tree.
    pub update: bool,
    pub checks: Severities,
    general: Planning,
    by_entity: Map<String, Planning>,
    environment: Planning,
}

/// What one source says about planning.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Planning {
    level: Option<Level>,
    seed: Option<u64>,
    walks: Option<usize>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            timeout: DEFAULT_TIMEOUT,
            case: None,
            log: false,
            out: None,
            update: false,
            checks: Severities::default(),
            general: Planning::default(),
            by_entity: Map::new(),
            environment: Planning::default(),
        }
    }
}

impl Settings {
    /// Reads the `edcyt.toml` in this folder, if there is one, and the environment of the process.
    pub fn load(manifest_dir: &Path) -> Result<Self, FileError> {
        Self::load_with(manifest_dir, std::env::vars_os())
    }

    /// As [`Self::load`], with these variables for the environment.
    pub fn load_with(
        manifest_dir: &Path,
        variables: impl IntoIterator<Item = (impl Into<OsString>, impl Into<OsString>)>,
    ) -> Result<Self, FileError> {
        let (mut settings, path) = (Self::default(), manifest_dir.join(FILE_NAME));
        if let Some(text) = text::read_if_present(&path)? {
            file::apply(&mut settings, &text).map_err(|error| error.in_file(&path))?;
        }
        for (name, value) in variables {
            variables::apply(&mut settings, &name.into(), &value.into())?;
        }
        settings.out = settings.out.map(|out| manifest_dir.join(out));
        Ok(settings)
    }

    /// A warning for each `[entity.Name]` that nearly names one of these. Any other may be another test target's.
    pub(crate) fn near_misses(&self, entities: &[&str]) -> Vec<String> {
        let strangers = self.by_entity.keys().filter(|name| !entities.contains(&name.as_str()));
        let warning = |name: &String| {
            let meant = text::nearest(name, entities.iter().copied())?;
            Some(format!(
                "{FILE_NAME} has a table for {}, which is no entity here; did you mean `{meant}`?",
                text::quoted(name)
            ))
        };
        strangers.filter_map(warning).collect()
    }

    /// How to plan an entity. Whether the application reopens is not a setting, and is left `false`.
    pub fn options(&self, entity: &str) -> Options {
        let sources = [self.general, self.by_entity.get(entity).copied().unwrap_or_default(), self.environment];
        sources.into_iter().fold(Options::default(), |options, over| Options {
            level: over.level.unwrap_or(options.level),
            seed: over.seed.unwrap_or(options.seed),
            walks: over.walks.unwrap_or(options.walks),
            ..options
        })
    }
}
