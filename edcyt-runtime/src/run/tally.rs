//! What runs have exercised.

use crate::light::Set;
use crate::matrix::{AttributeId, ChangeId, Matrix, Way};
use crate::outcome::{CheckedWrite, Coverage};

#[derive(Default)]
pub(super) struct Tally {
    pub comparisons: usize,
    called: Set<Way>,
    pub succeeded: Set<ChangeId>,
    pub learned: Set<AttributeId>,
    /// By the position of an attribute in its entity, which keeps the search for a known entry short.
    checked: Vec<Vec<Check>>,
}

/// A value that one function wrote and another showed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Check {
    pub writer: ChangeId,
    pub attribute: AttributeId,
    pub reader: Way,
}

impl Tally {
    pub fn called(&mut self, way: Way) {
        self.called.insert(way);
    }

    pub fn checked(&mut self, check: Check) {
        let index = check.attribute.index;
        if self.checked.len() <= index {
            self.checked.resize_with(index + 1, Vec::new);
        }
        if !self.checked[index].contains(&check) {
            self.checked[index].push(check);
        }
    }

    pub fn absorb(&mut self, other: Self) {
        self.comparisons += other.comparisons;
        self.called.extend(other.called);
        self.succeeded.extend(other.succeeded);
        self.learned.extend(other.learned);
        for check in other.checked.into_iter().flatten() {
            self.checked(check);
        }
    }

    pub fn coverage(&self, matrix: &Matrix) -> Coverage {
        let names = |attribute: AttributeId| (matrix[attribute.entity].name.clone(), matrix[attribute].name.clone());
        let checked_write = |check: &Check| {
            let (entity, attribute) = names(check.attribute);
            let (change, read) = (matrix.name_of(check.writer).to_owned(), matrix.name_of(check.reader).to_owned());
            CheckedWrite { entity, attribute, change, read }
        };
        Coverage {
            called: self.called.iter().map(|way| matrix.name_of(*way).to_owned()).collect(),
            checked: self.checked.iter().flatten().map(checked_write).collect(),
            learned: self.learned.iter().copied().map(names).collect(),
        }
    }
}
