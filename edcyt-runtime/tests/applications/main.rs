//! Random applications, truthfully annotated: a correct one never raises an alarm, and one with a fault always does.
//!
//! `APPLICATIONS=100..2000` tries more seeds than the few that every run has time for.

mod annotate;
mod design;
mod fault;
mod store;

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use edcyt_runtime::outcome::{Failure, Outcome};
use edcyt_runtime::plan::{self, Level, Options};
use edcyt_runtime::random::Random;
use edcyt_runtime::registry::Application;
use edcyt_runtime::report::terminal;
use edcyt_runtime::run::Runner;

use design::Design;
use fault::Fault;

fn seeds(usual: Range<u64>) -> Range<u64> {
    let Ok(range) = std::env::var("APPLICATIONS") else { return usual };
    range
        .split_once("..")
        .and_then(|(start, end)| Some(start.parse().ok()?..end.parse().ok()?))
        .expect("a range such as 0..500")
}

/// Each entity's outcome, one at a time. A test stops at its first failed case.
fn test(design: &Arc<Design>, fault: Option<Fault>, level: Level, seed: u64) -> impl Iterator<Item = Outcome> {
    let app = Arc::new(Application::assemble(annotate::declarations(design, fault)));
    assert_eq!(app.problems, [], "seed {seed}: {design:?}");
    let options = Options { level, seed, walks: 1, reopens: true };
    app.tested.clone().into_iter().map(move |entity| {
        let plan = plan::plan(&app.matrix, entity, &options);
        assert_eq!(plan.problems, [], "seed {seed}: {design:?}");
        let mut runner = Runner::new(Arc::clone(&app), entity, options, Duration::from_secs(600), Arc::new(()));
        for case in &plan.cases {
            if runner.shrunk().is_empty() {
                runner.run(case);
            }
        }
        runner.insist_on_success();
        runner.finish(plan.inapplicable, |case| format!("{case:?}"))
    })
}

fn alarms(seeds: Range<u64>, level: impl Fn(u64) -> Level) -> Vec<u64> {
    let is_alarm = |seed: &u64| {
        let design = Arc::new(Design::draw(&mut Random::new(*seed)));
        let alarm = test(&design, None, level(*seed), *seed).find(|outcome| !outcome.failures.is_empty());
        alarm.inspect(|outcome| println!("seed {seed}: {design:?}\n{}", terminal::outcome(outcome))).is_some()
    };
    seeds.filter(is_alarm).collect()
}

#[test]
fn a_correct_application_passes_at_full() {
    assert_eq!(alarms(seeds(0..30), |_| Level::Full), [0; 0]);
}

#[test]
fn a_correct_application_passes_at_the_papers_levels() {
    assert_eq!(alarms(seeds(0..120), |seed| Level::ALL[seed as usize % 6]), [0; 0]);
}

#[test]
fn a_fault_is_found_and_its_function_is_named() {
    let (mut missed, mut unnamed, mut tried) = (Vec::new(), Vec::new(), 0);
    for seed in seeds(0..40) {
        let mut random = Random::new(seed);
        let design = Arc::new(Design::draw(&mut random));
        let fault = fault::draw(&design, &mut random).expect("every application has a create that can forget");
        let name = Some(annotate::function_name(fault.function));
        let failures: Option<Vec<Failure>> =
            test(&design, Some(fault), Level::Full, seed).map(|one| one.failures).find(|all| !all.is_empty());
        tried += 1;
        match failures {
            Some(failures) if failures.iter().any(|failure| failure.change == name || failure.read == name) => {}
            Some(_) => unnamed.push((seed, fault)),
            None => {
                println!(
                    "seed {seed} misses {fault:?} in {:?} of {:?}",
                    design.functions[fault.function], design.tables
                );
                missed.push((seed, fault));
            }
        }
    }
    assert_eq!(missed, []);
    assert!(unnamed.len() * 100 <= tried * 15, "{unnamed:?}");
}
