//! One run of a case: makes each call, and compares everything that it shows with the shadow.
//!
//! The shadow alone decides what a step should do. A step whose role it contradicts is skipped, so neither a slip of
//! the planner nor a step that shrinking has removed can make a correct application fail.

mod change;
mod compare;
mod expectation;
mod guards;
mod inputs;
mod judge;
mod membership;
mod query;
mod read;
mod reconcile;
mod result;
mod seeds;

use std::collections::{BTreeMap, BTreeSet};

pub(super) use seeds::Question;

use super::driver::Driver;
use super::fault::{Bearing, Fault, Involvement};
use super::shadow::{Shadow, Write};
use crate::matrix::{AttributeId, ChangeId, InputId, Matrix, ReadId, Way};
use crate::plan::{Level, Step};
use crate::random::Random;
use crate::registry::Application;
use change::Past;
use query::Subject;
use seeds::Seeds;

/// What to run, and how.
#[derive(Clone)]
pub(super) struct Script {
    pub name: String,
    pub steps: Vec<Step>,
    pub level: Level,
    pub random: Random,
    pub masks: BTreeSet<Mask>,
    /// Looks at seed rows and singletons before it has to, so as to notice any change to them.
    pub is_eager: bool,
    /// After a fault, tries the other reads.
    pub diagnoses: bool,
    pub is_logged: bool,
    /// Reads to make before the first change, since they may show seed rows.
    pub questions: Vec<Question>,
    pub may_restart: bool,
}

/// Steps around a known cause of failure, so that a case can go on to find another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mask {
    /// Never call it.
    Function(Way),
    /// Let it refuse.
    Refusal(ChangeId),
    /// Do not compare the attribute: through this read, or through any.
    Attribute(Option<ReadId>, AttributeId),
    /// Do not check this change's result.
    Result(ChangeId),
    Invariants,
}

/// What a run exercised.
#[derive(Clone, Default)]
pub(super) struct Tally {
    pub comparisons: usize,
    pub succeeded: BTreeSet<ChangeId>,
    pub checked: BTreeSet<(AttributeId, ChangeId, Way)>,
    pub learned: BTreeSet<AttributeId>,
}

#[derive(Default)]
pub(super) struct Ending {
    pub fault: Option<Fault>,
    pub witnesses: Vec<(ReadId, bool)>,
    pub tally: Tally,
    /// The case must start again, and ask this first.
    pub question: Option<Question>,
    /// The questions that did show seed rows.
    pub seeded: Vec<Question>,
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
    script: &'a Script,
    driver: Driver<'a>,
    shadow: Shadow<'a>,
    seeds: Seeds,
    tally: Tally,
    /// The changes that were called, in order.
    history: Vec<Past>,
    /// Whether `None` has been seen to clear, for each patch field where nothing else tells.
    clears: BTreeMap<(ChangeId, InputId), bool>,
    /// The optional filters that have been given alone, each by its read and its position among the look-ups.
    tried_alone: BTreeSet<(ReadId, usize)>,
    /// A read is being made only to learn a value, and must not start another.
    is_learning: bool,
}

impl<'a> Session<'a> {
    pub fn new(app: &'a Application, driver: Driver<'a>, script: &'a Script) -> Self {
        let (seeds, tally, history, clears, tried_alone) = Default::default();
        Self {
            app,
            matrix: &app.matrix,
            script,
            driver,
            shadow: Shadow::new(app),
            seeds,
            tally,
            history,
            clears,
            tried_alone,
            is_learning: false,
        }
    }

    pub fn run(mut self) -> Ending {
        let mut ending = Ending::default();
        match self.play() {
            Ok(()) | Err(Stop::Undefined) => {}
            Err(Stop::Ask(question)) => ending.question = Some(question),
            Err(Stop::Fault(fault)) => {
                let fault = self.in_context(*fault);
                ending.witnesses = if self.script.diagnoses { self.other_reads(&fault) } else { Vec::new() };
                ending.fault = Some(fault);
            }
        }
        let dropped = self.driver.drop_fixtures().err().map(|fault| *fault);
        Ending { fault: ending.fault.or(dropped), seeded: self.seeds.found(), tally: self.tally, ..ending }
    }

    fn play(&mut self) -> Flow<()> {
        self.driver.make_fixtures()?;
        self.check_invariants()?;
        self.look_around()?;
        for step in &self.script.steps {
            if self.driver.monitor.lock().abandoned {
                break;
            }
            // A change records itself, with the values that it chose.
            if !matches!(step, Step::Change(_)) {
                self.driver.monitor.lock().steps.push(step.clone());
            }
            match step {
                Step::Change(step) => self.change(step)?,
                Step::Read(step) => self.read_step(step)?,
                Step::Adopt { read, object } => self.adopt(*read, *object)?,
                Step::Reopen => {
                    self.history.last_mut().into_iter().for_each(|past| past.bearing.restarted = true);
                    self.driver.reopen()?;
                    self.shadow.tick();
                    self.check_invariants()?;
                }
            }
        }
        Ok(())
    }

    fn check_invariants(&mut self) -> Flow<()> {
        if !self.is_masked(Mask::Invariants) {
            self.tally.comparisons += self.app.support.invariants.len();
            self.driver.check_invariants()?;
        }
        Ok(())
    }

    fn is_masked(&self, mask: Mask) -> bool {
        self.script.masks.contains(&mask)
    }

    /// Adds what the last change has to do with it.
    fn in_context(&self, fault: Fault) -> Fault {
        let Some(past) = self.history.last().filter(|past| fault.change.is_none_or(|own| own == past.step.change))
        else {
            return fault;
        };
        let is_written = |write: &Write| (Some(write.object), Some(write.attribute)) == (fault.object, fault.attribute);
        let involvement = match fault.object {
            _ if past.writes.iter().any(is_written) => Involvement::Written,
            Some(object) if past.step.objects.contains(&object) => Involvement::Target,
            Some(object) if past.influenced.contains(&object) => Involvement::Influenced,
            _ => Involvement::Bystander,
        };
        Fault { change: Some(past.step.change), bearing: Bearing { involvement, ..past.bearing }, ..fault }
    }

    /// Tells a bad write from a bad read: whether each other read that bears on the fault agrees with the shadow.
    fn other_reads(&mut self, fault: &Fault) -> Vec<(ReadId, bool)> {
        let Some(object) = fault.object.filter(|_| fault.activity().is_none()) else { return Vec::new() };
        let (shadow, trace) = (self.shadow.clone(), self.driver.monitor.lock().clone());
        let (mut witnesses, matrix) = (Vec::new(), self.matrix);
        for &id in matrix.reads_of(object.entity).iter().filter(|read| Some(**read) != fault.read) {
            let bears = fault.attribute.is_none_or(|attribute| matrix[id].shows.contains(&attribute));
            match bears.then(|| self.read(id, Subject::present(object))) {
                Some(Ok(Some(shows_it))) if shows_it || !shadow.is_alive(object) => witnesses.push((id, true)),
                Some(Err(Stop::Fault(other))) if other.activity().is_none() => witnesses.push((id, false)),
                _ => {}
            }
            self.shadow = shadow.clone();
        }
        *self.driver.monitor.lock() = trace;
        witnesses
    }
}
