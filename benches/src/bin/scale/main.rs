//! What planning costs at `FULL` as a matrix grows.
//!
//! `cargo run --release -p edcyt-benches --bin scale [NAME]` measures the matrices whose names contain `NAME`.

mod matrices;

use std::error::Error;
use std::path::Path;

use cpu_time::ProcessTime;
use edcyt_runtime::matrix::{Matrix, file};
use edcyt_runtime::plan::{self, Options, Plan};
use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// The fastest round counts, since other load only ever adds time.
const ROUNDS: usize = 5;

fn main() -> Result<(), Box<dyn Error>> {
    let wanted = std::env::args().nth(1).unwrap_or_default();
    let files = [
        ("shop, 5 entities", include_str!("../../../../edcyt-runtime/tests/planner/shop.toml").to_owned()),
        ("modules, 100 entities", matrices::modules(100)),
        ("modules, 1,000 entities", matrices::modules(1000)),
        ("star, 100 entities", matrices::star(100)),
        ("star, 1,000 entities", matrices::star(1000)),
        ("50 updates, 50 reads", matrices::wide(50, false)),
        ("50 updates, 50 reads, 25 states", matrices::wide(50, true)),
    ];
    println!("| Matrix | Functions | Steps | Problems | CPU time | Slowest entity | Peak heap |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for (name, text) in files.iter().filter(|(name, _)| name.contains(&wanted)) {
        let before = HEAP.current_usage();
        let matrix = file::read(text, Path::new(name))?;
        HEAP.reset_peak_usage();
        let rounds = (0..ROUNDS).map(|_| Round::of(&matrix));
        let fastest = rounds.min_by(|one, other| one.seconds.total_cmp(&other.seconds));
        let Round { steps, problems, seconds, slowest } = fastest.ok_or("no round was run")?;
        let (functions, megabytes) = (matrix.functions().len(), (HEAP.peak_usage() - before) as f64 / 1e6);
        let (time, slowest) = (seconds * 1e3, slowest * 1e3);
        println!(
            "| {name} | {functions} | {steps} | {problems} | {time:.1} ms | {slowest:.1} ms | {megabytes:.1} MB |"
        );
    }
    Ok(())
}

struct Round {
    steps: usize,
    problems: usize,
    seconds: f64,
    slowest: f64,
}

impl Round {
    /// Plans every entity, and holds all plans at once, as `cargo edcyt plan` does.
    fn of(matrix: &Matrix) -> Self {
        let timed = |(entity, _)| {
            let start = ProcessTime::now();
            (plan::plan(matrix, entity, &Options::default()), start.elapsed().as_secs_f64())
        };
        let (plans, times): (Vec<Plan>, Vec<f64>) = matrix.entities().map(timed).unzip();
        Self {
            steps: plans.iter().flat_map(|plan| &plan.cases).map(|case| case.steps.len()).sum(),
            problems: plans.iter().map(|plan| plan.problems.len()).sum(),
            seconds: times.iter().sum(),
            slowest: times.into_iter().fold(0.0, f64::max),
        }
    }
}
