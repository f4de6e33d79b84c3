//! edcyt beside proptest-state-machine: both test the shop, correct and with each of its faults.
//!
//! `cargo run -p edcyt-peer`

mod edcyt_runs;
mod lines;
mod proptest_runs;
mod state_machine;
mod tables;

use std::ops::Range;
use std::time::Duration;

use edcyt_runs::GeneratedTests;
use shop_bugs::faults;

type Result<T, E = Box<dyn std::error::Error>> = std::result::Result<T, E>;

const SEEDS: Range<u64> = 0..9;
/// The seeds at which edcyt meets the faults too. That takes most of the time, since it shrinks every failure.
const EDCYT_SEEDS: Range<u64> = 0..3;
/// How many cases proptest runs unless it is told otherwise.
const DEFAULT_CASES: u32 = 256;
/// A passing run is measured up to the last case that finds a fault, and at least this far, which is past every budget.
const FEWEST_CASES: usize = 32;

/// What a passing run takes.
#[derive(Clone, Copy)]
struct Cost {
    calls: usize,
    time: Duration,
}

/// The size of a shrunk failure.
#[derive(Clone, Copy)]
struct Length {
    /// Changes and restarts.
    changes: usize,
    /// Those and the reads.
    calls: usize,
}

/// Both tools at one seed. Failures are in the order of the faults.
struct Round {
    edcyt_cost: Cost,
    /// Empty outside `EDCYT_SEEDS`.
    edcyt_failures: Vec<Option<Length>>,
    /// By the end of each case.
    peer_costs: Vec<Cost>,
    peer_failing_cases: Vec<Option<usize>>,
}

impl Round {
    fn play(tests: &GeneratedTests, seed: u64) -> Result<Self> {
        eprintln!("seed {seed}");
        let our_faults = faults::all().filter(|_| EDCYT_SEEDS.contains(&seed));
        let edcyt_failures = our_faults.map(|fault| tests.shrunk_failure(fault, seed)).collect::<Result<_>>()?;
        let peer_failing_cases =
            proptest_runs::first_failing_cases(&Vec::from_iter(faults::all()), seed, DEFAULT_CASES);
        let cases = peer_failing_cases.iter().flatten().map(|case| case + 1).fold(FEWEST_CASES, usize::max);
        let (edcyt_cost, peer_costs) = (tests.passing_run(seed)?, proptest_runs::passing_run(seed, cases.try_into()?)?);
        Ok(Self { edcyt_cost, edcyt_failures, peer_costs, peer_failing_cases })
    }
}

fn main() -> Result<()> {
    let tests = GeneratedTests::build()?;
    let rounds = SEEDS.map(|seed| Round::play(&tests, seed)).collect::<Result<Vec<_>>>()?;
    let default_cost = proptest_runs::passing_run(SEEDS.start, DEFAULT_CASES)?.pop().ok_or("no case ran")?;
    tables::print_budgets(&rounds, default_cost);
    tables::print_misses(&rounds);

    let shrunk = faults::all().map(|fault| proptest_runs::shrunk_failure(fault, SEEDS.start, DEFAULT_CASES));
    let lengths = rounds[0].edcyt_failures.iter().zip(shrunk).filter_map(|(ours, theirs)| ours.zip(theirs));
    tables::print_effort([lines::of_edcyt()?, lines::of_state_machine()?], &lengths.collect::<Vec<_>>());
    Ok(())
}
