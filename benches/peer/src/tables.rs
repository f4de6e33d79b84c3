//! The results, as Markdown.

use shop_bugs::faults;

use crate::{Cost, Length, Round, SEEDS};

/// How many of its cases the state machine may run.
type Budget = fn(&Round) -> usize;

const BUDGETS: [(&str, Budget); 3] = [
    ("within edcyt's calls", |round| cases_within(round, |cost| cost.calls <= round.edcyt_cost.calls)),
    ("within twice those", |round| cases_within(round, |cost| cost.calls <= 2 * round.edcyt_cost.calls)),
    ("within edcyt's time", |round| cases_within(round, |cost| cost.time <= round.edcyt_cost.time)),
];

fn cases_within(round: &Round, fits: impl Fn(&Cost) -> bool) -> usize {
    round.peer_costs.partition_point(fits).max(1)
}

fn cases_to_last_find(round: &Round) -> usize {
    round.peer_failing_cases.iter().flatten().max().map_or(1, |last| last + 1)
}

/// One tool's results over all seeds.
struct Row {
    found: Vec<usize>,
    costs: Vec<Cost>,
}

impl Row {
    fn of_edcyt(rounds: &[Round]) -> Self {
        let failures = rounds.iter().map(|round| &round.edcyt_failures).filter(|failures| !failures.is_empty());
        let found = failures.map(|failures| failures.iter().flatten().count()).collect();
        Self { found, costs: rounds.iter().map(|round| round.edcyt_cost).collect() }
    }

    fn of_peer(rounds: &[Round], budget: Budget) -> Self {
        let result = |round: &Round| {
            let cases = budget(round);
            let found = round.peer_failing_cases.iter().flatten().filter(|case| **case < cases).count();
            (found, round.peer_costs[cases - 1])
        };
        let (found, costs) = rounds.iter().map(result).unzip();
        Self { found, costs }
    }

    fn calls(&self) -> impl Iterator<Item = usize> {
        self.costs.iter().map(|cost| cost.calls)
    }

    fn seconds(&self) -> f64 {
        median(self.costs.iter().map(|cost| cost.time)).as_secs_f64()
    }

    fn print(&self, name: &str) {
        let (found, calls) = (spread(self.found.iter().copied()), spread(self.calls()));
        println!("| {name} | {found} | {calls} | {:.2} s |", self.seconds());
    }
}

/// Each pair has edcyt first.
pub fn print_effort([our_lines, their_lines]: [usize; 2], lengths: &[(Length, Length)]) {
    println!("\n| | edcyt | proptest-state-machine |\n|---|--:|--:|");
    println!("| Lines written | {our_lines} | {their_lines} |");
    let print = |name: &str, size: fn(&Length) -> usize| {
        let (ours, theirs) = (lengths.iter().map(|pair| size(&pair.0)), lengths.iter().map(|pair| size(&pair.1)));
        println!("| {name} | {} | {} |", spread(ours), spread(theirs));
    };
    print("Transitions of a shrunk failure", |length| length.changes);
    print("Its calls, with reads", |length| length.calls);
}

pub fn print_budgets(rounds: &[Round], default_cost: Cost) {
    println!("\n| Run | Faults found, of {} | Calls | CPU time |\n|---|--:|--:|--:|", faults::all().count());
    let ours = Row::of_edcyt(rounds);
    ours.print("edcyt");
    for (name, budget) in BUDGETS {
        Row::of_peer(rounds, budget).print(&format!("State machine, {name}"));
    }
    let found = rounds.iter().map(|round| round.peer_failing_cases.iter().flatten().count()).collect();
    let rivals = [
        ("State machine, stopped at its last find", Row::of_peer(rounds, cases_to_last_find)),
        ("State machine, proptest's default of 256 cases", Row { found, costs: vec![default_cost] }),
    ];
    rivals.iter().for_each(|(name, row)| row.print(name));

    println!("\n| edcyt's share of | Calls | CPU time |\n|---|--:|--:|");
    for (name, theirs) in rivals {
        let calls = median(ours.calls()) as f64 / median(theirs.calls()) as f64;
        println!("| {name} | {calls:.2} | {:.2} |", ours.seconds() / theirs.seconds());
    }
}

pub fn print_misses(rounds: &[Round]) {
    for (round, seed) in rounds.iter().zip(SEEDS) {
        for (fault, _) in faults::all().zip(&round.edcyt_failures).filter(|(_, failure)| failure.is_none()) {
            println!("\nedcyt missed `{}` at seed {seed}.", fault.name);
        }
        for (fault, _) in faults::all().zip(&round.peer_failing_cases).filter(|(_, case)| case.is_none()) {
            println!("\nThe state machine missed `{}` at seed {seed}.", fault.name);
        }
    }
}

fn median<T: Ord + Copy + Default>(values: impl Iterator<Item = T>) -> T {
    let mut values: Vec<_> = values.collect();
    values.sort_unstable();
    values.get(values.len() / 2).copied().unwrap_or_default()
}

/// The median, and the range unless all are the same.
fn spread(values: impl Iterator<Item = usize>) -> String {
    let values: Vec<_> = values.collect();
    let middle = median(values.iter().copied());
    match values.iter().min().zip(values.iter().max()) {
        Some((least, most)) if least != most => format!("{middle} ({least} to {most})"),
        _ => middle.to_string(),
    }
}
