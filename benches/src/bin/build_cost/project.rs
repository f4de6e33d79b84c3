//! A generated crate, and what Cargo's commands cost in it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;

use crate::Result;

pub struct Project {
    folder: PathBuf,
    pub target: PathBuf,
}

/// In seconds.
#[derive(Clone, Copy)]
pub struct Cost {
    pub cpu: f64,
    pub wall: f64,
}

/// The line of a manifest that depends on this checkout.
pub fn edcyt(features: &str) -> String {
    format!("edcyt = {{ path = '{}', features = [{features}] }}", repository().display())
}

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

impl Project {
    /// A crate called `app`, with the versions of the repository's lock file and all sources fetched.
    pub fn new(folder: PathBuf, target: PathBuf, dependencies: &str, dev_dependencies: &str) -> Result<Self> {
        let project = Self { folder, target };
        // Cargo compiles a dependency incrementally only if it has a path, and a user's edcyt has none.
        let manifest = format!(
            "[workspace]\n\n[package]\nname = 'app'\nedition = '2024'\n\n\
             [dependencies]\nserde = {{ version = '1', features = ['derive'] }}\n{dependencies}\n\n\
             [dev-dependencies]\n{dev_dependencies}\n\n\
             [profile.dev.package.'*']\nincremental = false\n"
        );
        project.write("Cargo.toml", &manifest)?;
        project.write("Cargo.lock", &fs::read_to_string(repository().join("Cargo.lock"))?)?;
        project.write("src/lib.rs", "")?;
        project.cargo("fetch")?;
        Ok(project)
    }

    pub fn write(&self, file: &str, text: &str) -> Result<()> {
        let path = self.folder.join(file);
        fs::create_dir_all(path.parent().unwrap_or(&self.folder))?;
        Ok(fs::write(path, text)?)
    }

    pub fn cargo(&self, arguments: &str) -> Result<Cost> {
        let mut command = Command::new(env!("CARGO"));
        command.args(arguments.split(' ')).current_dir(&self.folder).env("CARGO_TARGET_DIR", &self.target);
        // The profiles are to be Cargo's own, and no cache may answer for the compiler.
        command.env_remove("CARGO_INCREMENTAL").env("RUSTFLAGS", "").env("RUSTC_WRAPPER", "");
        let (cpu, start) = (cpu_of_children()?, Instant::now());
        let output = command.output()?;
        if !output.status.success() {
            let [out, errors] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
            return Err(format!("`cargo {arguments}` failed:\n{out}{errors}").into());
        }
        Ok(Cost { cpu: cpu_of_children()? - cpu, wall: start.elapsed().as_secs_f64() })
    }
}

fn cpu_of_children() -> Result<f64> {
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    Ok((usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6)
}

impl Cost {
    pub fn median(costs: &[Self]) -> Self {
        let median = |of: fn(&Self) -> f64| {
            let mut seconds: Vec<_> = costs.iter().map(of).collect();
            seconds.sort_by(f64::total_cmp);
            seconds[seconds.len() / 2]
        };
        Self { cpu: median(|cost| cost.cpu), wall: median(|cost| cost.wall) }
    }
}
