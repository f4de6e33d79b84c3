//! The changes that a run has called.

use super::supplied::Supplied;
use crate::plan::{ChangeStep, ObjectId, Serial};
use crate::run::fault::{Bearing, Fault, Involvement};
use crate::run::shadow::Write;

/// A change that was called.
pub(super) struct Past {
    pub step: ChangeStep,
    pub supplied: Vec<Supplied>,
    /// Empty unless it succeeded.
    pub writes: Vec<Write>,
    pub influenced: Vec<ObjectId>,
    pub bearing: Bearing,
}

#[derive(Default)]
pub(super) struct History(Vec<Past>);

impl History {
    pub fn push(&mut self, step: &ChangeStep, supplied: &[Supplied]) {
        let bearing = Bearing { awkward: supplied.iter().any(Supplied::is_awkward), ..Bearing::default() };
        let (step, supplied) = (step.clone(), supplied.to_vec());
        self.0.push(Past { step, supplied, writes: Vec::new(), influenced: Vec::new(), bearing });
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn amend_last(&mut self, amend: impl FnOnce(&mut Past)) {
        if let Some(last) = self.0.last_mut() {
            amend(last);
        }
    }

    /// What the call with this serial was given, if it was a call of the same change as `step`.
    pub fn supplied_in(&self, serial: Serial, step: &ChangeStep) -> Option<&[Supplied]> {
        let past = self.0.iter().find(|past| past.step.serial == serial && past.step.change == step.change)?;
        Some(&past.supplied)
    }

    /// The calls before `step` that were not refused, the latest first.
    pub fn made_before(&self, step: &ChangeStep) -> impl Iterator<Item = &Past> {
        let serial = step.serial;
        self.0.iter().rev().filter(move |past| past.step.serial != serial && past.bearing.refusal.is_none())
    }

    pub fn has_awkward_input(&self) -> bool {
        self.0.iter().any(|past| past.bearing.awkward)
    }

    /// Adds to a fault what the last change has to do with it.
    pub fn blame(&self, fault: Fault) -> Fault {
        let Some(past) = self.0.last() else { return fault };
        if fault.change.is_some_and(|own| own != past.step.change) {
            return fault;
        }
        let is_written = |write: &Write| Some(write.object) == fault.object && Some(write.attribute) == fault.attribute;
        let involvement = match fault.object {
            _ if past.writes.iter().any(is_written) => Involvement::Written,
            Some(object) if past.step.objects.contains(&object) => Involvement::Target,
            Some(object) if past.influenced.contains(&object) => Involvement::Influenced,
            _ => Involvement::Bystander,
        };
        Fault { change: Some(past.step.change), bearing: Bearing { involvement, ..past.bearing }, ..fault }
    }
}
