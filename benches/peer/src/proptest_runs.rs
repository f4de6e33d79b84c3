//! Runs the state-machine test as `prop_state_machine!` does, and measures it.
//!
//! Cases come from the seed and the model alone. So one passing run tells what any number of cases costs, and one run
//! with a fault tells how many it takes to find it.

use std::cell::{Cell, RefCell};
use std::panic;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use cpu_time::ThreadTime;
use proptest::test_runner::{Config, RngAlgorithm, RngSeed, TestCaseError, TestCaseResult, TestError, TestRunner};
use proptest_state_machine::{ReferenceStateMachine, StateMachineTest};
use shop_bugs::faults::Fault;

use crate::state_machine::{LENGTH, Model, System};
use crate::{Cost, Length, Result};

type Case = (Model, Vec<<Model as ReferenceStateMachine>::Transition>, Option<Arc<AtomicUsize>>);

/// Enough for every failure to shrink as far as it can. Proptest's default is 1,024.
const SHRINKING_RUNS: u32 = 100_000;

thread_local! {
    static CALLS: Cell<usize> = const { Cell::new(0) };
}

/// The test reports each call that it makes of the shop.
pub fn count_call() {
    CALLS.set(CALLS.get() + 1);
}

/// What a passing run has cost by the end of each of its cases.
pub fn passing_run(seed: u64, cases: u32) -> Result<Vec<Cost>> {
    shop_bugs::switch_on(None);
    let (start, before, costs) = (ThreadTime::now(), CALLS.get(), RefCell::new(Vec::new()));
    let result = run(seed, cases, |case| {
        test(case);
        costs.borrow_mut().push(Cost { calls: CALLS.get() - before, time: start.elapsed() });
        Ok(())
    });
    result.map_err(|error| format!("the state machine fails on the correct shop, at seed {seed}: {error}"))?;
    Ok(costs.into_inner())
}

/// For each fault, the position of the first case that fails. Each case is generated once for all of them.
pub fn first_failing_cases(faults: &[&'static Fault], seed: u64, cases: u32) -> Vec<Option<usize>> {
    let (position, firsts) = (Cell::new(0), RefCell::new(vec![None; faults.len()]));
    _ = run(seed, cases, |(model, transitions, _)| {
        let mut firsts = firsts.borrow_mut();
        for (fault, first) in faults.iter().zip(&mut *firsts).filter(|(_, first)| first.is_none()) {
            *first = with_fault(fault, || fails((model.clone(), transitions.clone(), None))).then(|| position.get());
        }
        position.set(position.get() + 1);
        // A rejection ends the run without shrinking.
        if firsts.contains(&None) { Ok(()) } else { Err(TestCaseError::reject("all are found")) }
    });
    firsts.into_inner()
}

pub fn shrunk_failure(fault: &'static Fault, seed: u64, cases: u32) -> Option<Length> {
    with_fault(fault, || {
        let result = run(seed, cases, |case| {
            test(case);
            Ok(())
        });
        let TestError::Fail(_, case) = *result.err()? else { return None };
        let (changes, before) = (case.1.len(), CALLS.get());
        fails(case).then(|| Length { changes, calls: CALLS.get() - before })
    })
}

/// Keeps the failed assertions off the screen, too.
fn with_fault<T>(fault: &'static Fault, work: impl FnOnce() -> T) -> T {
    shop_bugs::switch_on(Some(fault));
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let done = work();
    panic::set_hook(hook);
    done
}

fn fails(case: Case) -> bool {
    panic::catch_unwind(|| test(case)).is_err()
}

fn run(seed: u64, cases: u32, judge: impl Fn(Case) -> TestCaseResult) -> Result<(), Box<TestError<Case>>> {
    let config = Config {
        cases,
        max_global_rejects: 0,
        max_shrink_iters: SHRINKING_RUNS,
        rng_seed: RngSeed::Fixed(seed),
        // The default, ChaCha, is slow in a debug build.
        rng_algorithm: RngAlgorithm::XorShift,
        failure_persistence: None,
        ..Config::default()
    };
    Ok(TestRunner::new(config).run(&Model::sequential_strategy(LENGTH), judge)?)
}

fn test((model, transitions, seen): Case) {
    System::test_sequential(Config::default(), model, transitions, seen);
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One test, because the switch is for the whole process.
    #[test]
    fn the_state_machine_passes_on_the_correct_shop_and_fails_on_a_fault() {
        let costs = passing_run(0, 3).unwrap();
        assert_eq!(costs.len(), 3);
        assert!(costs[0].calls > LENGTH.start);

        let fault = shop_bugs::faults::all().find(|fault| fault.name == "stale_price").unwrap();
        assert!(first_failing_cases(&[fault], 0, 3)[0].is_some());
    }
}
