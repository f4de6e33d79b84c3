//! Times the generated tests of this binary as a whole, and the application's own share of them.

use std::env;
use std::process::Command;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use edcyt_runtime::plan::{self, Options};
use edcyt_runtime::registry::Application;
use edcyt_runtime::registry::declared::Declarations;
use edcyt_runtime::run::{Listener, Runner};

/// The two measurements take turns, and the fastest of each counts.
const ROUNDS: usize = 15;

/// Adds up the time in functions, fixtures, restarts and invariants.
#[derive(Default)]
struct Stopwatch(Mutex<(Option<Instant>, Duration)>);

impl Listener for Stopwatch {
    fn entering(&self, _: &str, _: &str) {
        self.0.lock().unwrap().0 = Some(Instant::now());
    }

    fn left(&self) {
        let now = Instant::now();
        let (entered, total) = &mut *self.0.lock().unwrap();
        *total += now - entered.take().unwrap();
    }
}

/// From the start of the process to its end: assembling, planning, running and reporting.
fn whole_run() -> Duration {
    let started = Instant::now();
    let tests = Command::new(env::current_exe().unwrap()).args(["edcyt_", "--test-threads=1"]).output().unwrap();
    assert!(tests.status.success(), "{}", String::from_utf8_lossy(&tests.stdout));
    started.elapsed()
}

/// Runs the same cases. Returns the time in the application, and the number of calls.
fn in_the_application() -> (Duration, usize) {
    let (app, stopwatch) = (Arc::new(Application::assemble(Declarations::submitted())), Arc::new(Stopwatch::default()));
    let options = Options { reopens: app.can_restart(), ..Options::default() };
    let mut calls = 0;
    for &entity in &app.tested {
        let mut runner = Runner::new(Arc::clone(&app), entity, options, Duration::from_secs(60), stopwatch.clone());
        for case in plan::plan(&app.matrix, entity, &options).cases {
            runner.run(&case);
        }
        calls += runner.finish(Vec::new(), |_| String::new()).cases.iter().map(|case| case.calls).sum::<usize>();
    }
    (stopwatch.0.lock().unwrap().1, calls)
}

#[test]
fn own_time() {
    let (wholes, insides): (Vec<_>, Vec<_>) = (0..ROUNDS).map(|_| (whole_run(), in_the_application())).unzip();
    let (whole, (inside, calls)) = (wholes.into_iter().min().unwrap(), insides.into_iter().min().unwrap());
    let own = whole.saturating_sub(inside);
    println!(
        "| {} | {} | {calls} | {} ms | {} ms | {} µs | {:.0}% |",
        env!("CARGO_CRATE_NAME"),
        env::var("OPTIMISED").unwrap_or_default(),
        whole.as_millis(),
        inside.as_millis(),
        own.as_micros() / calls as u128,
        100.0 * own.div_duration_f64(whole),
    );
}
