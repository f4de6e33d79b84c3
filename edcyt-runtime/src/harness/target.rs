//! The test binary that is running, and where its files go.

use std::env;
use std::path::PathBuf;

use crate::plan::Options;
use crate::value::snake_case;

/// What `edcyt::tests!` knows of its crate when it is compiled.
pub struct Target {
    pub package: &'static str,
    pub name: &'static str,
    pub manifest_dir: &'static str,
    pub binary: Option<&'static str>,
    pub is_integration_test: bool,
    /// How many entities this list has. The binary may hold other lists.
    pub listed: usize,
}

impl Target {
    /// Cargo's value at run time comes first, since a test may be built in one place and run in another.
    pub(super) fn manifest_dir(&self) -> PathBuf {
        let is_ours = env::var_os("CARGO_PKG_NAME").is_some_and(|package| package == self.package);
        env::var_os("CARGO_MANIFEST_DIR").filter(|_| is_ours).unwrap_or_else(|| self.manifest_dir.into()).into()
    }

    /// `edcyt/<package>/<test target>` in Cargo's target folder, which holds the binary as `<profile>/deps/<name>`.
    pub(super) fn report_folder(&self) -> PathBuf {
        let binary = env::current_exe().unwrap_or_default();
        // A folder for a target triple has a `CACHEDIR.TAG` too, but only the target folder has this file.
        let marked = binary.ancestors().take(6).find(|folder| folder.join(".rustc_info.json").is_file());
        let target =
            marked.or(binary.ancestors().nth(3)).map_or_else(|| self.manifest_dir().join("target"), PathBuf::from);
        target.join("edcyt").join(self.package).join(self.name)
    }

    /// `cargo test`, for one test of this binary.
    pub(super) fn command(&self, test: &str) -> String {
        let is_ignored = env::args().any(|argument| argument == "--ignored" || argument == "--include-ignored");
        format!(
            "cargo test -p {} {} {test}{}",
            self.package,
            self.selector(),
            if is_ignored { " -- --include-ignored" } else { "" }
        )
    }

    /// The option with which Cargo builds and runs this target alone.
    fn selector(&self) -> String {
        let is_example = env::current_exe().is_ok_and(|path| path.parent().is_some_and(|it| it.ends_with("examples")));
        // Cargo names a test after its file, and the crate after the test with `_` for `-`.
        let hyphenated = self.name.replace('_', "-");
        let exists = |name: &str| self.manifest_dir().join("tests").join(name).exists();
        match (self.binary, self.is_integration_test) {
            (Some(name), _) if is_example => format!("--example {name}"),
            (Some(name), _) => format!("--bin {name}"),
            (None, true) if exists(&format!("{hyphenated}.rs")) || exists(&hyphenated) => {
                format!("--test {hyphenated}")
            }
            (None, true) => format!("--test {}", self.name),
            (None, false) => "--lib".to_owned(),
        }
    }

    /// The command that runs one case of an entity's test again, or all of them.
    pub(super) fn repeat(&self, entity: &str, options: &Options, case: Option<&str>) -> String {
        let settings = [
            ("LEVEL", options.level.to_string()),
            ("SEED", options.seed.to_string()),
            ("WALKS", options.walks.to_string()),
        ];
        let stated = settings
            .into_iter()
            .filter(|(name, _)| env::var_os(format!("EDCYT_{name}")).is_some_and(|value| !value.is_empty()));
        let variables: String = stated
            .chain(case.map(|case| ("CASE", case.to_owned())))
            .map(|(name, value)| format!("EDCYT_{name}={value} "))
            .collect();
        let test = if entity.contains("::") { "edcyt_".to_owned() } else { format!("edcyt_{}", snake_case(entity)) };
        format!("{variables}{}", self.command(&test))
    }
}
