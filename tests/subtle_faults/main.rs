//! Faults that a plain cycle does not show. Each must be found and blamed on its function, in an application that
//! passes without it.

mod archive;
mod bank;
mod gazette;
mod pantry;
mod tenants;
mod wiki;

use std::any::{Any, type_name};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use edcyt_runtime::outcome::Outcome;
use edcyt_runtime::plan::{self, Options};
use edcyt_runtime::registry::Application;
use edcyt_runtime::registry::declared::Declarations;
use edcyt_runtime::run::Runner;

/// Each application has its own type of fault.
static PLANTED: Mutex<Vec<Box<dyn Any + Send>>> = Mutex::new(Vec::new());

fn is_planted<F: Any + PartialEq>(fault: F) -> bool {
    PLANTED.lock().unwrap().iter().any(|planted| planted.downcast_ref() == Some(&fault))
}

/// Tests the entity `E` at `FULL`, with restarts and without walks, which might find a fault by luck.
fn test<E, F: Any + Send + Copy>(faults: &[F]) -> Outcome {
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
    *PLANTED.lock().unwrap() = faults.iter().map(|fault| Box::new(*fault) as _).collect();
    let app = Arc::new(Application::assemble(Declarations::submitted()));
    assert_eq!(app.problems, []);
    let (entity, options) =
        (app.entity(type_name::<E>()).unwrap(), Options { walks: 0, reopens: true, ..Options::default() });
    let mut runner = Runner::new(Arc::clone(&app), entity, options, Duration::from_secs(600), Arc::new(()));
    for case in plan::plan(&app.matrix, entity, &options).cases {
        runner.run(&case);
    }
    runner.insist_on_success();
    runner.finish(Vec::new(), |case| case.unwrap_or("the whole test").to_owned())
}

fn blamed(outcome: &Outcome) -> Vec<&str> {
    outcome.failures.iter().filter_map(|failure| failure.change.as_deref()).collect()
}

/// The first sentence of the first failure.
#[track_caller]
fn summary<E, F: Any + Send + Copy + std::fmt::Debug>(fault: F) -> String {
    let failure = test::<E, F>(&[fault]).failures.into_iter().next();
    failure.unwrap_or_else(|| panic!("{fault:?} was not found")).summary
}
