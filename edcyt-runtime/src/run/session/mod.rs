//! One run of a case: makes each call, and compares everything that it shows with the shadow.
//!
//! The shadow alone decides what a step should do. A step whose role it contradicts is skipped, so neither a slip of
//! the planner nor a step that shrinking has removed can make a correct application fail.
//!
//! Changes and reads need each other: a change first learns by a read what the shadow has not yet seen, and its result
//! is compared as a read's is. So `change`, `read`, `expressions` and `seeds` are all methods of one [`Session`].

mod change;
mod expressions;
mod history;
mod improvise;
mod read;
mod seeds;
mod supplied;

use super::driver::Driver;
use super::fault::{Fault, Witness};
use super::shadow::{PatchField, Shadow};
use super::survey::Sighting;
use super::tally::Tally;
use super::trial::{Bypass, Question, Trial};
use crate::light::{Map, Set};
use crate::matrix::{ChangeId, Matrix, ReadId};
use crate::plan::Step;
use crate::registry::Application;
use history::History;
use improvise::Twist;
use read::Subject;
use seeds::Seeds;

/// How a run ended.
#[derive(Default)]
pub(super) struct Ending {
    pub fault: Option<Fault>,
    pub witnesses: Vec<Witness>,
    pub tally: Tally,
    /// The case must start again, and ask this first.
    pub question: Option<Question>,
    pub sighting: Sighting,
}

impl Ending {
    pub fn of(fault: Fault) -> Self {
        Self { fault: Some(fault), ..Self::default() }
    }
}

/// Why a case goes no further.
enum Stop {
    Fault(Box<Fault>),
    Ask(Question),
    /// What a correct application does from here on is not defined.
    Undefined,
}

impl From<Box<Fault>> for Stop {
    fn from(fault: Box<Fault>) -> Self {
        Self::Fault(fault)
    }
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Fault(Box::new(fault))
    }
}

type Flow<T> = Result<T, Stop>;

pub(super) struct Session<'a> {
    app: &'a Application,
    matrix: &'a Matrix,
    trial: &'a Trial,
    driver: Driver<'a>,
    shadow: Shadow<'a>,
    seeds: Seeds,
    history: History,
    tally: Tally,
    /// Whether `None` has been seen to clear, for each patch field where nothing else tells.
    clears: Map<PatchField, bool>,
    /// The optional filters that have been given alone, each by its read and its position among the look-ups.
    tried_alone: Set<(ReadId, usize)>,
    twists: Vec<(ChangeId, Twist)>,
    /// A read is being made only to learn a value, and must not start another.
    is_learning: bool,
}

impl<'a> Session<'a> {
    pub fn new(app: &'a Application, driver: Driver<'a>, trial: &'a Trial) -> Self {
        Self {
            app,
            matrix: &app.matrix,
            trial,
            driver,
            shadow: Shadow::new(app),
            seeds: Seeds::default(),
            history: History::default(),
            tally: Tally::default(),
            clears: Map::new(),
            tried_alone: Set::new(),
            twists: Vec::new(),
            is_learning: false,
        }
    }

    pub fn run(mut self) -> Ending {
        let mut ending = Ending::default();
        match self.play() {
            Ok(()) | Err(Stop::Undefined) => {}
            Err(Stop::Ask(question)) => ending.question = Some(question),
            Err(Stop::Fault(fault)) => {
                let fault = self.history.blame(*fault);
                if self.trial.diagnoses {
                    ending.witnesses = self.witnesses(&fault);
                }
                ending.fault = Some(fault);
            }
        }
        if let Err(fault) = self.driver.drop_fixtures() {
            ending.fault.get_or_insert(*fault);
        }
        Ending { sighting: self.sighting(), tally: self.tally, ..ending }
    }

    fn play(&mut self) -> Flow<()> {
        self.driver.make_fixtures()?;
        self.check_invariants()?;
        self.look_around()?;
        for step in self.trial.steps.iter() {
            match step {
                Step::Change(step) if self.trial.improvises => self.change_with_twists(step)?,
                step => self.play_step(step)?,
            }
        }
        Ok(())
    }

    fn play_step(&mut self, step: &Step) -> Flow<()> {
        // A change records itself, with the values that it chose.
        if !matches!(step, Step::Change(_)) {
            self.record(step.clone())?;
        }
        match step {
            Step::Change(step) => self.change(step),
            Step::Read(step) => self.read_step(step),
            Step::Adopt { read, object } => self.adopt(*read, *object),
            Step::Reopen => self.reopen(),
        }
    }

    /// Adds a step to those that repeat this run, unless nobody waits for the run any more.
    fn record(&self, step: Step) -> Flow<()> {
        let mut trace = self.driver.monitor.lock();
        if trace.is_abandoned {
            return Err(Stop::Undefined);
        }
        if let Step::Change(step) = &step {
            trace.last_change = Some(step.change);
        }
        trace.steps.push(step);
        Ok(())
    }

    fn reopen(&mut self) -> Flow<()> {
        self.history.amend_last(|past| past.bearing.restarted = true);
        self.driver.reopen()?;
        self.shadow.tick();
        self.check_invariants()
    }

    fn check_invariants(&mut self) -> Flow<()> {
        if !self.trial.is_bypassed(Bypass::Invariants) {
            self.tally.comparisons += self.app.support.invariants.len();
            self.driver.check_invariants()?;
        }
        Ok(())
    }

    /// Makes the other reads that bear on a fault, which tells a bad write from a bad read. They leave no trace.
    fn witnesses(&mut self, fault: &Fault) -> Vec<Witness> {
        let Some(object) = fault.object.filter(|_| fault.activity().is_none()) else { return Vec::new() };
        let (matrix, shadow, trace) = (self.matrix, self.shadow.clone(), self.driver.monitor.lock().clone());
        let mut witnesses = Vec::new();
        for &read in matrix.reads_of(object.entity) {
            if Some(read) == fault.read || fault.attribute.is_some_and(|one| !matrix[read].shows.contains(&one)) {
                continue;
            }
            let agrees = match self.read(read, Subject::present(object)) {
                Ok(Some(had_to_show_it)) if had_to_show_it || !shadow.is_alive(object) => Some(true),
                Err(Stop::Fault(other)) if other.activity().is_none() => Some(false),
                _ => None,
            };
            witnesses.extend(agrees.map(|agrees| Witness { read, agrees }));
            self.shadow = shadow.clone();
        }
        *self.driver.monitor.lock() = trace;
        witnesses
    }
}
