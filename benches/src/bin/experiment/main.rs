//! The experiment of Bures and Rechtberger's section 4, with the planner in the place of their test designers.
//!
//! `cargo run --release -p edcyt-benches --bin experiment [SYSTEMS [FIRST_SEED]]`

mod basis;
mod defects;
mod simulation;
mod system;

use std::error::Error;
use std::path::Path;

use edcyt_runtime::matrix::{EntityId, Matrix, file};
use edcyt_runtime::plan::{self, Baseline, Level, Options, Plan};
use fastrand::Rng;

use simulation::Score;
use system::System;

/// The paper's Table 1: inconsistent steps and leakage in percent, and the increase in steps over its baseline.
const PAPER: [(&str, &str); 6] = [
    ("DCyT-1R", "13.0% | 22.0% | "),
    ("DCyT-NR", "11.8% | 11.5% | "),
    ("1R", "9.5% | 16.9% | +6.4%"),
    ("1RI", "5.2% | 12.0% | +19.0%"),
    ("NR", "5.3% | 7.9% | +12.7%"),
    ("NRI", "3.5% | 6.4% | +17.5%"),
];

#[derive(Clone, Copy)]
enum Method {
    Baseline(Baseline),
    Level(Level),
}

impl Method {
    fn name(self) -> &'static str {
        match self {
            Self::Baseline(baseline) => baseline.name(),
            Self::Level(level) => level.name(),
        }
    }

    fn plan(self, matrix: &Matrix, entity: EntityId, seed: u64) -> Plan {
        match self {
            Self::Baseline(baseline) => baseline.plan(matrix, entity, seed),
            Self::Level(level) => plan::plan(matrix, entity, &Options { level, seed, ..Options::default() }),
        }
    }
}

#[derive(Default)]
struct Totals {
    steps: usize,
    inconsistent: usize,
    leaked: usize,
    problems: usize,
}

fn main() -> Result<(), Box<dyn Error>> {
    let argument = |position, default| std::env::args().nth(position).map_or(Ok(default), |text| text.parse::<u64>());
    let (systems, first) = (argument(1, 100)?.max(1), argument(2, 0)?);
    let methods = Baseline::ALL.map(Method::Baseline).into_iter().chain(Level::ALL.map(Method::Level));
    let mut methods: Vec<_> = methods.map(|method| (method, Totals::default())).collect();
    let (mut entities, mut functions, mut inserted) = (0, 0, 0);
    for seed in first..first + systems {
        let mut random = Rng::with_seed(seed);
        let system = System::generate(&mut random);
        let matrix = file::read(&basis::matrix_file(&system), Path::new("system.toml"))?;
        let defects = defects::insert(&system, &mut random);
        for (method, totals) in &mut methods {
            let mut score = Score::default();
            for (entity, _) in matrix.entities().filter(|(_, entity)| !entity.singleton) {
                let plan = method.plan(&matrix, entity, seed);
                plan.cases.iter().for_each(|case| score.add(&system, &matrix, case));
                totals.problems += plan.problems.len();
            }
            totals.steps += score.steps;
            totals.inconsistent += score.inconsistent;
            totals.leaked += defects.iter().filter(|defect| !score.finds(defect)).count();
        }
        entities += system.entities.len();
        functions += system.functions.len();
        inserted += defects.len();
    }
    println!("{systems} systems: {entities} entities, {functions} functions, {inserted} defects\n");
    print_table(&methods, systems, inserted);
    Ok(())
}

fn print_table(methods: &[(Method, Totals)], systems: u64, inserted: usize) {
    let percent = |part: usize, whole: usize| 100.0 * part as f64 / whole as f64;
    println!(
        "| Method | Steps a system | Over baseline | Inconsistent | Leakage | Paper: inconsistent | leakage | steps |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    for (method, Totals { steps, inconsistent, leaked, .. }) in methods {
        let name = method.name();
        let baseline = &methods[usize::from(name.contains("NR") || name == "FULL")].1;
        let increase = match method {
            Method::Baseline(_) => String::new(),
            Method::Level(_) => format!("{:+.0}%", percent(*steps, baseline.steps) - 100.0),
        };
        let paper = PAPER.iter().find(|(method, _)| *method == name).map_or(" |  | ", |(_, figures)| figures);
        println!(
            "| `{name}` | {} | {increase} | {:.1}% ({inconsistent}) | {:.2}% ({leaked}) | {paper} |",
            *steps as u64 / systems,
            percent(*inconsistent, *steps),
            percent(*leaked, inserted),
        );
    }
    println!("\nFunctions left unplanned: {}", methods.iter().map(|(_, totals)| totals.problems).sum::<usize>());
}
