//! Tells one cause of failure from another, so that each is reported once and none hides the next.
//!
//! Each cause brings a bypass that steps around it. A case that still fails with every bypass on has another cause.

use super::fault::{Activity, Fault, Kind};
use super::shrink::shrink;
use super::trial::{Bypass, Trial};
use super::worker::{Run, Worker};
use crate::light::Set;
use crate::matrix::{ChangeId, Effect, Matrix};
use crate::registry::declared::Duty;

/// Past this many, an entity's test stops looking for more.
const MOST_CAUSES: usize = 8;

pub(super) struct Cause {
    pub fault: Fault,
    /// The shrunk run, or the first if it cannot be repeated.
    pub run: Run,
    /// `None` if no single case shows it.
    pub case: Option<String>,
    pub recurrence: Recurrence,
    bypasses: Vec<Bypass>,
}

#[derive(PartialEq, Eq)]
pub(super) enum Recurrence {
    /// The same calls on a fresh fixture fail the same way.
    Repeats,
    /// They do not.
    Wavers,
    /// This case had passed, and now fails too: something outside the fixtures has changed.
    Lapsed(String),
}

impl Cause {
    pub fn is_repeatable(&self) -> bool {
        self.recurrence == Recurrence::Repeats
    }

    /// One change that spoils one attribute, or what one read shows, has one fault however often it shows. And faults
    /// that do not repeat cannot be told apart.
    fn is_one_with(&self, other: &Self) -> bool {
        let (ours, theirs) = (&self.fault, &other.fault);
        let is_about_data = |fault: &Fault| fault.activity().is_none() && !matches!(fault.kind, Kind::Refused(_));
        let same_attribute = ours.attribute.is_some() && ours.attribute == theirs.attribute;
        let same_read = is_about_data(ours) && is_about_data(theirs) && ours.read == theirs.read;
        (ours.change == theirs.change && (ours.resembles(theirs) || same_attribute || same_read))
            || (!self.is_repeatable() && !other.is_repeatable())
    }
}

#[derive(Default)]
pub(super) struct Causes {
    pub all: Vec<Cause>,
    /// The first case that passed. It tells a fault of the application from a store that has gone away.
    control: Option<Trial>,
}

impl Causes {
    pub fn passed(&mut self, trial: Trial) {
        self.control.get_or_insert(Trial { is_logged: false, ..trial });
    }

    /// Every later case would wait out the time limit for a call that is known to hang.
    pub fn hangs(&self) -> Set<Bypass> {
        self.all.iter().filter(|cause| cause.fault.is_timeout()).flat_map(|cause| cause.bypasses.clone()).collect()
    }

    /// A fixture that hangs stops every case.
    pub fn is_hopeless(&self) -> bool {
        self.all.iter().any(|cause| cause.fault.is_timeout() && cause.bypasses.is_empty())
    }

    /// Finds the causes that a failed case shows, and returns the position of the first.
    pub fn investigate(&mut self, worker: &mut Worker, mut trial: Trial, run: Run, fault: Fault) -> usize {
        trial.is_logged = false;
        let (original, mut first, mut failing) = (fault.clone(), None, Some((run, fault)));
        while self.all.len() < MOST_CAUSES && !self.is_hopeless() {
            let bypasses: Set<_> = self.all.iter().flat_map(|cause| cause.bypasses.clone()).collect();
            if bypasses != trial.bypasses && failing.as_ref().is_none_or(|(_, fault)| !fault.is_timeout()) {
                trial.bypasses = bypasses;
                let mut run = worker.run(trial.clone());
                failing = run.fault.take().map(|fault| (run, fault));
            }
            let Some((run, fault)) = failing.take() else { break };
            let is_in_the_way = |cause: &Cause| cause.bypasses.is_empty() || !cause.is_repeatable();
            let known = self.all.iter().position(|cause| is_in_the_way(cause) && cause.fault.resembles(&fault));
            let position = known.unwrap_or_else(|| self.add(worker, &trial, run, fault));
            // A cause that shows only with bypasses on is not the one that failed the case.
            if trial.bypasses.is_subset(&self.hangs()) {
                first.get_or_insert(position);
            }
        }
        first.unwrap_or_else(|| self.likeliest(&original))
    }

    fn add(&mut self, worker: &mut Worker, trial: &Trial, run: Run, fault: Fault) -> usize {
        let mut cause = self.examine(worker, trial, run, fault);
        let matrix = &worker.app.matrix;
        if cause.is_repeatable() {
            cause.bypasses.extend(bypass(matrix, &cause));
        }
        let Some(position) = self.all.iter().position(|known| known.is_one_with(&cause)) else {
            self.all.push(cause);
            return self.all.len() - 1;
        };
        // It shows in more ways than one, so stepping around one of them is not enough.
        if let Some(change) = dispensable(matrix, &cause.fault).filter(|_| cause.is_repeatable()) {
            cause.bypasses = vec![Bypass::Function(change.into())];
        }
        self.all[position].bypasses.extend(cause.bypasses);
        position
    }

    /// Shrinks a fault if it repeats. One that took the whole time limit is not tried again.
    fn examine(&self, worker: &mut Worker, trial: &Trial, run: Run, fault: Fault) -> Cause {
        let case = Some(trial.name.clone());
        let mut cause = Cause { fault, run, case, recurrence: Recurrence::Repeats, bypasses: Vec::new() };
        if cause.fault.is_timeout() {
            return cause;
        }
        if let Some(control) = self.lapsed(worker) {
            cause.recurrence = Recurrence::Lapsed(control);
        } else if let Some(shrunk) = shrink(worker, trial, &cause.run, &cause.fault) {
            (cause.run, cause.fault) = shrunk;
        } else {
            cause.recurrence = Recurrence::Wavers;
        }
        cause
    }

    /// The name of the control, if it no longer passes.
    fn lapsed(&self, worker: &mut Worker) -> Option<String> {
        let control = self.control.as_ref()?;
        worker.run(control.clone()).fault.map(|_| control.name.clone())
    }

    /// Records a failure that no single case shows.
    pub fn add_overall(&mut self, run: Run, fault: Fault) -> usize {
        self.all.push(Cause { fault, run, case: None, recurrence: Recurrence::Repeats, bypasses: Vec::new() });
        self.all.len() - 1
    }

    /// The earliest of the known causes that are most like this fault.
    fn likeliest(&self, fault: &Fault) -> usize {
        let differences = |known: &Fault| {
            let same_attribute = fault.attribute.is_some() && known.attribute == fault.attribute;
            let likenesses =
                [known.resembles(fault), known.change == fault.change, same_attribute, known.read == fault.read];
            likenesses.into_iter().filter(|is_alike| !is_alike).count()
        };
        (0..self.all.len()).min_by_key(|position| differences(&self.all[*position].fault)).unwrap_or(0)
    }
}

/// The fault's change, unless it creates: without its creates a case would check nothing.
fn dispensable(matrix: &Matrix, fault: &Fault) -> Option<ChangeId> {
    fault.change.filter(|change| !matrix[*change].has(Effect::Create))
}

/// The least that must be left out for this cause not to show. Nothing steps around a fixture or a restart.
fn bypass(matrix: &Matrix, Cause { fault, run, .. }: &Cause) -> Option<Bypass> {
    let without = |change: ChangeId| Bypass::Function(change.into());
    let without_change = dispensable(matrix, fault).map(without);
    match fault.activity() {
        Some(Activity::Call(way)) => return Some(Bypass::Function(way)),
        Some(Activity::Routine(Duty::Invariant, _)) => {
            return Some(without_change.filter(|_| !fault.is_timeout()).unwrap_or(Bypass::Invariants));
        }
        Some(_) => return None,
        None => {}
    }
    let is_bad_read = !run.witnesses.is_empty() && run.witnesses.iter().all(|witness| witness.agrees);
    match (&fault.kind, fault.read, fault.attribute) {
        (Kind::Refused(_), ..) => fault.change.map(Bypass::Refusal),
        (Kind::Mismatch(_), None, _) if is_bad_read => fault.change.map(Bypass::Result),
        (Kind::Mismatch(_), Some(read), Some(attribute)) if is_bad_read => {
            Some(Bypass::Attribute(Some(read), attribute))
        }
        (_, Some(read), _) if is_bad_read => Some(Bypass::Function(read.into())),
        _ if without_change.is_some() => without_change,
        (Kind::Mismatch(_), _, Some(attribute)) => Some(Bypass::Attribute(None, attribute)),
        _ => fault.change.map(without),
    }
}
