//! Runs the shop's tests once for each fault, and scores the reports. `--nocapture` shows the figures.

// The runs are child processes of this binary, so it holds the generated tests too.
mod data_cycle;

use serde::Deserialize;
use serde::de::IgnoredAny;
use shop_bugs::faults::{self, Entity, Fault};
use std::path::Path;
use std::process::Command;
use std::{env, fs, thread};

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
    change: Option<String>,
    read: Option<String>,
    steps: Vec<IgnoredAny>,
}

impl Report {
    fn shortest_failure(self) -> Option<Failure> {
        self.cases.into_iter().filter_map(|case| case.failure).min_by_key(|failure| failure.steps.len())
    }
}

impl Failure {
    fn names(&self, function: &str) -> bool {
        [&self.change, &self.read].into_iter().flatten().any(|named| named == function)
    }
}

/// How one fault fared.
struct Score {
    fault: &'static Fault,
    /// The length of the shortest failure, if there is any.
    steps: Option<usize>,
    /// Whether that same failure names the function at fault.
    named: bool,
}

impl Score {
    fn of(fault: &'static Fault) -> Self {
        // The test of the fault's own entity is a fifth of the work, and nearly always enough.
        let own = format!("data_cycle::{}", test_of(fault.entity));
        let shortest = run(Some(fault), &["--exact", &own]).shortest_failure();
        let shortest = shortest.or_else(|| run(Some(fault), &["edcyt_"]).shortest_failure());
        let named = shortest.as_ref().is_some_and(|failure| failure.names(fault.function));
        Self { fault, steps: shortest.map(|failure| failure.steps.len()), named }
    }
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

/// Scores every fault, on all cores.
fn score_all() -> Vec<Score> {
    let faults: Vec<_> = faults::all().collect();
    let share = faults.len().div_ceil(thread::available_parallelism().map_or(1, usize::from));
    thread::scope(|scope| {
        let score = |faults: &[_]| faults.iter().copied().map(Score::of).collect::<Vec<_>>();
        let workers: Vec<_> = faults.chunks(share).map(|faults| scope.spawn(move || score(faults))).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    })
}

fn run(fault: Option<&Fault>, filter: &[&str]) -> Report {
    let name = fault.map_or("", |fault| fault.name);
    let out = Path::new(env!("CARGO_TARGET_TMPDIR")).join("shop-bugs").join(fault.map_or("none", |fault| fault.name));
    if out.exists() {
        fs::remove_dir_all(&out).unwrap();
    }
    let mut tests = Command::new(env::current_exe().unwrap());
    tests.args(filter).env("BUG", name).env("EDCYT_OUT", &out).env_remove("EDCYT_UPDATE");
    let output = tests.output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    let json = fs::read(out.join("report.json")).unwrap_or_else(|error| panic!("BUG={name}: {error}\n{printed}"));
    let report: Report = serde_json::from_slice(&json).unwrap();
    let clean = report.cases.iter().all(|case| case.failure.is_none());
    assert_eq!(output.status.success(), clean, "BUG={name}: the exit status and the report disagree\n{printed}");
    report
}

fn print_figures(scores: &[Score], green_calls: usize) {
    println!("\n{:<31}{:<15}{:<25}{:<7}{:<7}steps", "fault", "family", "function", "found", "named");
    let word = |yes| if yes { "yes" } else { "NO" };
    for Score { fault, steps, named } in scores {
        let (family, found) = (format!("{:?}", fault.family), word(steps.is_some()));
        let steps = steps.map_or("-".into(), |steps| steps.to_string());
        println!("{:<31}{family:<15}{:<25}{found:<7}{:<7}{steps}", fault.name, fault.function, word(*named));
    }
    let mut lengths: Vec<_> = scores.iter().filter_map(|score| score.steps).collect();
    lengths.sort_unstable();
    let share = |count: usize| format!("{count} of {} ({}%)", scores.len(), count * 100 / scores.len());
    println!("\nfound: {}", share(lengths.len()));
    println!("named: {}", share(scores.iter().filter(|score| score.named).count()));
    if let Some(median) = lengths.get(lengths.len() / 2) {
        println!("median shrunk steps: {median}");
    }
    println!("calls of a green run: {green_calls}");
}

#[test]
fn every_fault_is_found() {
    let green = run(None, &["edcyt_"]);
    assert!(green.cases.iter().all(|case| case.failure.is_none()), "the shop fails with no fault switched on");

    let mut scores = score_all();
    scores.sort_by_key(|score| score.fault.family);
    print_figures(&scores, green.cases.iter().map(|case| case.calls).sum());

    let missed: Vec<_> = scores.iter().filter(|score| score.steps.is_none()).map(|score| score.fault.name).collect();
    assert!(missed.is_empty(), "not found: {missed:?}");
}
