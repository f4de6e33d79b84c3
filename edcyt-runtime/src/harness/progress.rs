//! What is told of a test while it runs: the journal, the log, and progress on a terminal.

use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

use crate::outcome::CallRecord;
use crate::report::{Journal, terminal};
use crate::run::Listener;

const PATIENCE: Duration = Duration::from_secs(3);

pub(super) struct Scribe {
    pub journal: Option<Journal>,
    pub logs: bool,
}

impl Listener for Scribe {
    fn entering(&self, case: &str, function: &str) {
        self.journal.iter().for_each(|journal| journal.note(case, function));
    }

    fn called(&self, case: &str, describe: &dyn Fn() -> CallRecord) {
        if self.logs {
            println!("{case}: {}", terminal::call(&describe()));
        }
    }
}

/// Says every few seconds how far an entity's test has come. Whole lines, since other tests print too.
pub(super) struct Progress<W> {
    out: Option<W>,
    last: Instant,
}

impl Progress<std::io::Stderr> {
    /// Writes past the test's output capture, and only for a person.
    pub fn on_terminal() -> Self {
        Self { out: Some(std::io::stderr()).filter(IsTerminal::is_terminal), last: Instant::now() }
    }
}

impl<W: Write> Progress<W> {
    pub fn starting(&mut self, now: Instant, case: &str, index: usize, total: usize) {
        if let Some(out) = self.out.as_mut().filter(|_| now.duration_since(self.last) >= PATIENCE) {
            _ = writeln!(out, "edcyt: case {} of {total}, {case}", index + 1);
            self.last = now;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_speaks_only_every_few_seconds() {
        let start = Instant::now();
        let mut progress = Progress { out: Some(Vec::new()), last: start };
        for (index, seconds) in [0, 2, 3, 4, 7].into_iter().enumerate() {
            progress.starting(start + Duration::from_secs(seconds), "order/pairs-1", index, 5);
        }
        let said = String::from_utf8(progress.out.unwrap()).unwrap();
        assert_eq!(said, "edcyt: case 3 of 5, order/pairs-1\nedcyt: case 5 of 5, order/pairs-1\n");
    }
}
