//! Judges a test case that someone else designed: which of its steps the matrix does not allow, and what repairs them.
//!
//! Such a case seldom says which values are entered. It gets the benefit of the doubt: a step is allowed if some
//! choice of the unstated values, there or in the steps before it, allows it.

mod reading;
#[cfg(test)]
mod tests;

use std::collections::HashSet;

use self::reading::{Advance, Reading};
use super::levels::Menu;
use super::planner::Planner;
use super::{ChangeStep, ObjectId, Role};
use crate::light::{Map, Set};
use crate::matrix::{Effect, EntityId, Guard, InputId, Matrix, ReadId, TargetId, Way};
use crate::value::Value;

/// The most readings of a case that are followed at once.
const MOST_READINGS: usize = 32;

/// One step, as its designer wrote it.
#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    /// What it may mean, the changes before the reads: a function may have several operations.
    pub meanings: Vec<Meaning>,
    pub role: Option<Role>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Meaning {
    pub way: Way,
    /// The target that the step speaks of. A read has one.
    pub focus: TargetId,
    /// The designer's numbers for the objects. Unstated: a new one in a create, and else the one last used.
    pub numbers: Map<TargetId, usize>,
    pub inputs: Vec<(InputId, Given)>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Given {
    Value(Value),
    /// By the designer's number.
    Object(ObjectId),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Review {
    /// By the position of their call.
    pub findings: Map<usize, Finding>,
    /// What the case performs, once it is repaired. The repairs themselves do not count.
    pub covered: Set<Way>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Finding {
    /// The rest of the case is judged as if the repair had been made, or else the step left out.
    Blocked { obstacle: Obstacle, repair: Option<Vec<ChangeStep>> },
    /// No read shows what the change did before its object changes again. This one would.
    Unchecked { by: ReadId },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Obstacle {
    /// The step needs an object of this entity that the case has not made.
    Missing(EntityId),
    Deleted(EntityId),
    Guard(Guard),
    /// An object of this entity still refers to the one that is to be deleted.
    Referred(EntityId),
    /// A key or a unique value is taken, or the related objects do not fit together.
    Conflict,
}

pub fn review(matrix: &Matrix, calls: &[Call]) -> Review {
    let planner = Planner::new(matrix);
    let ways = calls.iter().flat_map(|call| &call.meanings).map(|meaning| meaning.way);
    let scope = planner.scope(ways.flat_map(|way| guards(matrix, way)));
    let (mut readings, mut review) = (vec![Reading::new(planner.script())], Review::default());
    let mut awaiting = Awaiting { matrix, changes: Map::new(), unchecked: Map::new() };
    for (position, call) in calls.iter().enumerate() {
        if call.role == Some(Role::Refusal) {
            readings.iter_mut().for_each(|reading| reading.refuse(call));
            continue;
        }
        let may_change = call.meanings.iter().any(|meaning| matches!(meaning.way, Way::Change(_)));
        let mut advances = Vec::new();
        for meaning in &call.meanings {
            let allowed: Vec<_> = readings.iter().flat_map(|one| one.directly(meaning, call.role, &scope)).collect();
            let is_read = matches!(meaning.way, Way::Read(_));
            // One call of a function that shows several entities is a read of each.
            if let Some(advance) = allowed.first().filter(|_| is_read) {
                awaiting.note(position, advance, call.role);
                review.covered.insert(meaning.way);
            }
            // That a function can show something does not excuse a change that it cannot make.
            if advances.is_empty() && is_read != may_change {
                advances = allowed;
            }
        }
        if let Some(meaning) = call.meanings.first().filter(|_| advances.is_empty()) {
            let (finding, advance) = repair(&readings, meaning);
            review.findings.insert(position, finding);
            advances.extend(advance);
        }
        let Some(first) = advances.first() else { continue };
        awaiting.note(position, first, call.role);
        review.covered.insert(first.way);
        let mut seen = HashSet::new();
        let distinct = advances.into_iter().map(|one| one.reading).filter(|one| seen.insert(one.state(&scope)));
        readings = distinct.take(MOST_READINGS).collect();
    }
    let left = awaiting.changes.into_iter().filter_map(|(_, change)| change.unseen());
    for (position, by) in awaiting.unchecked.into_iter().chain(left) {
        review.findings.ensure_with(position, || Finding::Unchecked { by });
    }
    review
}

/// Goes on from the reading that needs the shortest repair.
fn repair<'p>(readings: &[Reading<'p>], meaning: &Meaning) -> (Finding, Option<Advance<'p>>) {
    let repaired = readings.iter().filter_map(|reading| Some((reading, reading.repaired(meaning)?)));
    let (reading, advance) = repaired.min_by_key(|(_, advance)| advance.inserted.len()).unzip();
    let obstacle = reading.unwrap_or(&readings[0]).obstacle(meaning);
    (Finding::Blocked { obstacle, repair: advance.as_ref().map(|advance| advance.inserted.clone()) }, advance)
}

fn guards(matrix: &Matrix, way: Way) -> &[Guard] {
    match way {
        Way::Change(change) => &matrix[change].guards,
        Way::Read(read) => &matrix[read].guards,
    }
}

/// The changes that no read has checked yet.
struct Awaiting<'m> {
    matrix: &'m Matrix,
    changes: Map<ObjectId, Change>,
    unchecked: Map<usize, ReadId>,
}

struct Change {
    position: usize,
    /// The reads that can see it, the best first.
    reads: Vec<ReadId>,
}

impl Change {
    fn unseen(self) -> Option<(usize, ReadId)> {
        Some((self.position, *self.reads.first()?))
    }
}

impl Awaiting<'_> {
    fn note(&mut self, position: usize, advance: &Advance<'_>, role: Option<Role>) {
        let Some(object) = advance.object else { return };
        match (advance.way, &advance.made) {
            (Way::Read(read), _) if self.changes.get(&object).is_some_and(|change| change.reads.contains(&read)) => {
                self.changes.remove(&object);
            }
            (_, Some((step, focus))) if role != Some(Role::Setup) => {
                let target = &self.matrix[(step.change, *focus)];
                let any_read_will_do = target.effect != Effect::Update || target.assignments.is_empty();
                let menu = Menu::after(advance.reading.world(), step, *focus);
                let seeing = menu.reads.iter().filter(|one| any_read_will_do || one.overlap > 0);
                let change = Change { position, reads: seeing.map(|one| one.read).collect() };
                self.unchecked.extend(self.changes.insert(object, change).and_then(Change::unseen));
            }
            _ => {}
        }
    }
}
