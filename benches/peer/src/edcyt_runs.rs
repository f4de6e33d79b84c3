//! Runs the shop's generated tests, which are a binary of `shop-bugs`, and reads their report.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, fs};

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use serde::Deserialize;
use shop_bugs::faults::{Entity, Fault};

use crate::{Cost, Length, Result};

/// A failure's other steps are changes and restarts, which are what the state machine calls transitions.
const READS: &[&str] = &[
    "categories",
    "customer",
    "customer_by_email",
    "directory",
    "lines_of",
    "order",
    "orders_of",
    "orders_to_ship",
    "product",
    "product_by_sku",
    "products_in",
    "search_products",
    "stored_line",
];

#[derive(Deserialize)]
struct Artifact {
    executable: PathBuf,
}

#[derive(Deserialize)]
struct Report {
    cases: Vec<Case>,
}

#[derive(Deserialize)]
struct Case {
    calls: usize,
    failure: Option<Failure>,
}

#[derive(Deserialize)]
struct Failure {
    steps: Vec<Step>,
}

#[derive(Deserialize)]
struct Step {
    function: String,
}

impl Report {
    fn first_failure(self) -> Option<Length> {
        let steps = self.cases.into_iter().find_map(|case| case.failure)?.steps;
        let is_read = |step: &&Step| READS.contains(&step.function.trim_start_matches("Shop::"));
        Some(Length { changes: steps.len() - steps.iter().filter(is_read).count(), calls: steps.len() })
    }
}

pub struct GeneratedTests {
    binary: PathBuf,
    reports: PathBuf,
}

impl GeneratedTests {
    /// Builds them in this program's own profile.
    pub fn build() -> Result<Self> {
        let profile = if cfg!(debug_assertions) { "dev" } else { "release" };
        let output = Command::new(env!("CARGO"))
            .args(["test", "--no-run", "--message-format=json-render-diagnostics", "--profile", profile])
            .args(["--package", "shop-bugs", "--test", "data_cycle"])
            .current_dir(env!("CARGO_MANIFEST_DIR"))
            .stderr(Stdio::inherit())
            .output()?;
        let messages = String::from_utf8(output.stdout)?;
        let artifact = messages.lines().find_map(|line| serde_json::from_str::<Artifact>(line).ok());
        let binary = artifact.ok_or("cargo could not build the tests of shop-bugs")?.executable;
        Ok(Self { binary, reports: env::current_exe()?.with_file_name("edcyt-peer-report") })
    }

    /// The time is that of the whole process, with planning and reports.
    pub fn passing_run(&self, seed: u64) -> Result<Cost> {
        let before = time_of_children()?;
        let report = self.run(None, seed, &[])?;
        let cost = Cost { calls: report.cases.iter().map(|case| case.calls).sum(), time: time_of_children()? - before };
        match report.first_failure() {
            None => Ok(cost),
            Some(_) => Err(format!("edcyt fails on the correct shop; see {}", self.reports.display()).into()),
        }
    }

    pub fn shrunk_failure(&self, fault: &Fault, seed: u64) -> Result<Option<Length>> {
        // The test of the fault's own entity is a fifth of the work, and nearly always enough.
        match self.run(Some(fault), seed, &["--exact", test_of(fault.entity)])?.first_failure() {
            None => Ok(self.run(Some(fault), seed, &[])?.first_failure()),
            found => Ok(found),
        }
    }

    fn run(&self, fault: Option<&Fault>, seed: u64, filter: &[&str]) -> Result<Report> {
        if self.reports.exists() {
            fs::remove_dir_all(&self.reports)?;
        }
        let mut tests = Command::new(&self.binary);
        tests.args(filter).arg("--test-threads=1").env_clear().env("BUG", fault.map_or("", |fault| fault.name));
        let output = tests.env("EDCYT_SEED", seed.to_string()).env("EDCYT_OUT", &self.reports).output()?;
        read_report(&self.reports)
            .map_err(|error| format!("no report: {error}\n{}", String::from_utf8_lossy(&output.stdout)).into())
    }
}

fn read_report(folder: &Path) -> Result<Report> {
    Ok(serde_json::from_slice(&fs::read(folder.join("report.json"))?)?)
}

fn test_of(entity: Entity) -> &'static str {
    match entity {
        Entity::Customer => "edcyt_customer",
        Entity::Category => "edcyt_category",
        Entity::Product => "edcyt_product",
        Entity::Order => "edcyt_order",
        Entity::OrderLine => "edcyt_order_line",
    }
}

fn time_of_children() -> Result<Duration> {
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    Ok(Duration::from_micros((usage.user_time() + usage.system_time()).num_microseconds().try_into()?))
}
