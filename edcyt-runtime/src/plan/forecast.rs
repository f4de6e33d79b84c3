//! What each read of a case should show, for a person who follows the case by hand and has no shadow to ask.

use super::world::{Fact, World, admits};
use super::{Case, Choice, ObjectId, ReadStep, Role, Step};
use crate::light::Map;
use crate::matrix::{AttributeId, Condition, Matrix};
use crate::value::Value;

/// What a read should show of the object in question.
#[derive(Clone, Debug, PartialEq)]
pub enum Sight {
    /// It was deleted, or its create was refused.
    Gone,
    /// It lives, and the read's filter leaves it out.
    FilteredOut,
    /// The step at this position has just influenced it, and the matrix does not say how.
    Influenced(usize),
    Shown {
        attributes: Vec<(AttributeId, Expected)>,
        /// Whether it passes the read's filter depends on a value that the plan does not know.
        if_matching: bool,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expected {
    Value(Value),
    KeyOf(ObjectId),
    /// Whatever the step at this position in the case left there.
    AsOf(usize),
    Unknown,
}

/// A sight for each step that reads, by its position in the case.
pub fn forecast(matrix: &Matrix, case: &Case) -> Map<usize, Sight> {
    let (mut world, mut writers, mut sights) = (World::new(matrix), Map::new(), Map::new());
    let mut influenced_by = Map::new();
    for (position, step) in case.steps.iter().enumerate() {
        match step {
            Step::Change(step) if step.role == Role::Refusal => world.apply(step),
            Step::Change(step) => {
                for (id, target) in matrix[step.change].targets() {
                    let is_omitted =
                        |attribute| target.input(attribute).is_some_and(|input| step.choices[input.0] == Choice::Omit);
                    let written = target.written().filter(|attribute| !is_omitted(*attribute));
                    writers.extend(written.map(|attribute| ((step.objects[id.0], attribute), position)));
                }
                influenced_by = Map::new();
                for vague in matrix[step.change].influences.iter().filter(|one| one.assignments.is_empty()) {
                    influenced_by
                        .extend(world.reach(step, vague.from, &vague.route).into_iter().map(|one| (one, position)));
                }
                for influenced in matrix.influenced(step.change) {
                    let before = world.follow(step.objects[influenced.from.0], &influenced.route);
                    for object in [before, world.reach(step, influenced.from, &influenced.route)].concat() {
                        writers.extend(influenced.attributes.iter().map(|attribute| ((object, *attribute), position)));
                    }
                }
                world.apply(step);
            }
            Step::Read(step) => {
                let cause = influenced_by.get(&step.object).filter(|_| world.is_alive(step.object));
                sights
                    .insert(position, cause.map_or_else(|| sight(&world, step, &writers), |at| Sight::Influenced(*at)));
            }
            Step::Adopt { object, .. } => world.adopt(*object),
            Step::Reopen => {}
        }
    }
    sights
}

fn sight(world: &World<'_>, step: &ReadStep, writers: &Map<(ObjectId, AttributeId), usize>) -> Sight {
    let (read, object) = (&world.matrix[step.read], step.object);
    let passes = |condition: &Condition| {
        let holder = *world.follow(object, &condition.route).first()?;
        admits(condition, &world.fact(holder, condition.attribute), |own| world.fact(object, own))
    };
    if !world.is_alive(object) {
        return Sight::Gone;
    }
    if read.only.iter().any(|condition| passes(condition) == Some(false)) {
        return Sight::FilteredOut;
    }
    let expected = |attribute| match world.fact(object, attribute) {
        Fact::Is(value) => Expected::Value(value),
        Fact::Link(parent) => Expected::KeyOf(parent),
        Fact::Unknown | Fact::Other | Fact::Generated(..) => {
            writers.get(&(object, attribute)).map_or(Expected::Unknown, |at| Expected::AsOf(*at))
        }
    };
    let compared = read.shows.iter().filter(|attribute| !world.matrix[**attribute].unchecked);
    Sight::Shown {
        attributes: compared.map(|attribute| (*attribute, expected(*attribute))).collect(),
        if_matching: read.only.iter().any(|condition| passes(condition).is_none()),
    }
}
