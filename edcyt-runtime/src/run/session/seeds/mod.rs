//! Rows that were there before the case began. They are learned at its start, and must stay.
//!
//! Which filters a case will use is known only as it runs. So when a filtered read shows more than the case's own
//! objects, the case starts again and asks that very question first.

mod adoption;
mod asking;
mod checking;
mod rivals;

use std::ops::RangeInclusive;

use crate::light::Set;
use crate::matrix::{AttributeId, EntityId, ReadId};
use crate::registry::Application;
use crate::run::rows::{Layout, Row};
use crate::run::trial::Question;
use crate::value::Value;

/// What a question's answer was before the case had any object of the entity.
struct Baseline {
    question: Question,
    rows: Vec<Row>,
    count: RangeInclusive<usize>,
}

impl Baseline {
    fn has_seeds(&self) -> bool {
        *self.count.end() > 0
    }

    /// Whether one of its rows has all these values.
    fn holds(&self, app: &Application, values: &[(AttributeId, Value)]) -> bool {
        let layout = Layout::of_read(app, self.question.read);
        self.rows.iter().any(|row| {
            values.iter().all(|(id, value)| layout.cell(row, *id).is_some_and(|cell| app.codec(*id).same(cell, value)))
        })
    }
}

#[derive(Default)]
pub(super) struct Seeds {
    baselines: Vec<Baseline>,
    /// Questions that wait for their read's guard to hold.
    pending: Vec<Question>,
    /// Entities whose seed rows a change has influenced, so that only their keys must stay.
    unsettled: Set<EntityId>,
    /// A seed row is the parent of an object of the case.
    pub are_adopted: bool,
}

impl Seeds {
    pub fn unsettle(&mut self, entity: EntityId) {
        self.unsettled.insert(entity);
    }

    /// Whether one seed row is known to have all these values.
    pub fn hold(&self, app: &Application, values: &[(AttributeId, Value)]) -> bool {
        self.baselines.iter().any(|baseline| baseline.holds(app, values))
    }

    fn baseline(&self, read: ReadId, currents: &[Value]) -> Option<&Baseline> {
        self.baselines.iter().find(|one| one.question.read == read && one.question.currents == currents)
    }
}
