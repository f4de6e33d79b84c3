//! Tells one cause of failure from another, so that each is reported once and none hides the next.
//!
//! Each cause brings a mask that steps around it. A case that still fails with every mask on has another cause.

use std::collections::BTreeSet;

use super::fault::{Activity, Fault, Kind};
use super::session::{Mask, Script};
use super::shrink::shrink;
use super::worker::{Run, Worker};
use crate::matrix::{ChangeId, Effect, Matrix, Way};
use crate::registry::declared::Duty;

/// Past this many, an entity's test stops looking for more.
const MOST_CAUSES: usize = 8;

pub(super) struct Cause {
    pub fault: Fault,
    /// The shrunk run, or the first if it cannot be repeated.
    pub run: Run,
    pub case: String,
    pub is_repeatable: bool,
    masks: Vec<Mask>,
}

#[derive(Default)]
pub(super) struct Causes(pub Vec<Cause>);

impl Causes {
    /// Every later case would wait out the time limit for a call that is known to hang.
    pub fn hangs(&self) -> BTreeSet<Mask> {
        self.0.iter().filter(|cause| is_timeout(&cause.fault)).flat_map(|cause| cause.masks.clone()).collect()
    }

    /// A fixture that hangs stops every case.
    pub fn is_hopeless(&self) -> bool {
        self.0.iter().any(|cause| is_timeout(&cause.fault) && cause.masks.is_empty())
    }

    /// Finds the causes that a failed case shows, and returns the position of the first.
    pub fn investigate(&mut self, worker: &mut Worker, script: &Script, run: Run, fault: Fault) -> usize {
        let (original, mut first) = (fault.clone(), None);
        let (mut script, mut failing) = (Script { is_logged: false, ..script.clone() }, Some((run, fault)));
        while self.0.len() < MOST_CAUSES && !self.is_hopeless() {
            let masks: BTreeSet<_> = self.0.iter().flat_map(|cause| cause.masks.clone()).collect();
            if masks != script.masks && failing.as_ref().is_none_or(|(_, fault)| !is_timeout(fault)) {
                script.masks = masks;
                let mut run = worker.run(script.clone());
                failing = run.fault.take().map(|fault| (run, fault));
            }
            let Some((run, fault)) = failing.take() else { break };
            let is_unmasked =
                |cause: &Cause| cause.fault.resembles(&fault) && (cause.masks.is_empty() || !cause.is_repeatable);
            let known = self.0.iter().position(is_unmasked);
            let index = known.unwrap_or_else(|| self.add(worker, &script, run, fault));
            // A cause that shows only with masks on is not the one that failed the case.
            first = first.or(Some(index).filter(|_| script.masks.is_subset(&self.hangs())));
        }
        first.unwrap_or_else(|| self.likeliest(&original))
    }

    fn add(&mut self, worker: &mut Worker, script: &Script, run: Run, fault: Fault) -> usize {
        let shrunk = if is_timeout(&fault) { None } else { shrink(worker, script, &run, &fault) };
        let is_repeatable = shrunk.is_some() || is_timeout(&fault);
        let mut run = shrunk.unwrap_or(run);
        let fault = run.fault.take().unwrap_or(fault);
        let matrix = &worker.app.matrix;
        let masks = if is_repeatable { masks(matrix, &fault, &run) } else { Vec::new() };
        match self
            .0
            .iter()
            .position(|known| is_one_cause(&known.fault, &fault) || !(is_repeatable || known.is_repeatable))
        {
            Some(index) => {
                // It shows in more ways than one, so stepping around one of them is not enough.
                let change = dispensable(matrix, &fault).filter(|_| is_repeatable);
                self.0[index].masks.extend(change.map_or(masks, |change| vec![Mask::Function(change.into())]));
                index
            }
            None => {
                self.0.push(Cause { fault, run, case: script.name.clone(), is_repeatable, masks });
                self.0.len() - 1
            }
        }
    }

    /// Records a failure that no single run shows.
    pub fn add_unshrunk(&mut self, case: &str, run: Run, fault: Fault) -> usize {
        self.0.push(Cause { fault, run, case: case.to_owned(), is_repeatable: true, masks: Vec::new() });
        self.0.len() - 1
    }

    fn likeliest(&self, fault: &Fault) -> usize {
        let likeness = |(index, cause): &(usize, &Cause)| {
            let same_attribute = fault.attribute.is_some() && cause.fault.attribute == fault.attribute;
            let points = [
                cause.fault.resembles(fault),
                cause.fault.change == fault.change,
                same_attribute,
                cause.fault.read == fault.read,
            ];
            (points.into_iter().filter(|point| *point).count(), std::cmp::Reverse(*index))
        };
        self.0.iter().enumerate().max_by_key(likeness).map_or(0, |(index, _)| index)
    }
}

fn is_timeout(fault: &Fault) -> bool {
    matches!(fault.kind, Kind::TimedOut { .. })
}

/// One change that spoils one attribute, or what one read shows, has one fault however often it shows.
fn is_one_cause(known: &Fault, new: &Fault) -> bool {
    let is_about_data = known.activity().is_none() && new.activity().is_none();
    let same_attribute = new.attribute.is_some() && known.attribute == new.attribute;
    let same_read = is_about_data && new.kind != Kind::Refused && known.kind != Kind::Refused && known.read == new.read;
    known.change == new.change && (known.resembles(new) || same_attribute || same_read)
}

/// The fault's change, unless it creates: without its creates a case would check nothing.
fn dispensable(matrix: &Matrix, fault: &Fault) -> Option<ChangeId> {
    fault.change.filter(|change| matrix[*change].targets.iter().all(|target| target.effect != Effect::Create))
}

/// The least that must be left out for this cause not to show.
fn masks(matrix: &Matrix, fault: &Fault, run: &Run) -> Vec<Mask> {
    let dispensable = dispensable(matrix, fault);
    let is_bad_read = !run.witnesses.is_empty() && run.witnesses.iter().all(|(_, agrees)| *agrees);
    let without = |way: Way| Mask::Function(way);
    Vec::from_iter(match (&fault.kind, fault.activity(), fault.read, fault.attribute) {
        (_, Some(Activity::Call(way)), ..) => Some(without(way)),
        (Kind::TimedOut { .. }, Some(Activity::Routine(Duty::Invariant, _)), ..) => Some(Mask::Invariants),
        (_, Some(Activity::Routine(Duty::Invariant, _)), ..) => {
            Some(dispensable.map_or(Mask::Invariants, |one| without(one.into())))
        }
        (_, Some(_), ..) => None,
        (Kind::Refused, ..) => fault.change.map(Mask::Refusal),
        (Kind::Mismatch(_), _, None, _) if is_bad_read => fault.change.map(Mask::Result),
        (Kind::Mismatch(_), _, Some(read), Some(attribute)) if is_bad_read => {
            Some(Mask::Attribute(Some(read), attribute))
        }
        (_, _, Some(read), _) if is_bad_read => Some(without(read.into())),
        _ if dispensable.is_some() => dispensable.map(|change| without(change.into())),
        (Kind::Mismatch(_), _, _, Some(attribute)) => Some(Mask::Attribute(None, attribute)),
        _ => fault.change.map(|change| without(change.into())),
    })
}
