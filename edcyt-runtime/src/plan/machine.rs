//! One attribute's lifecycle, seen apart from every other guard.
//!
//! It never overstates how far off a state is. So it steers a search, and ends one early that cannot succeed.

use std::collections::VecDeque;

use super::world::Fact;
use crate::matrix::{AttributeId, Change, Condition, Effect, Hop, Matrix, Source, TargetId};
use crate::value::Value;

/// A generated value, and then one that is unknown or that no clause mentions. Constants follow.
const GENERATED: State = 0;
const UNLISTED: State = 1;
const FIRST_CONSTANT: State = 2;

type State = usize;

pub(super) struct Machine {
    constants: Vec<Value>,
    /// For each state, the states that one change leads to it from. `None`: any.
    sources: Vec<Option<Vec<State>>>,
}

/// For each state, the fewest changes after which a condition holds, if any will do.
pub(super) struct Distances(Vec<Option<usize>>);

impl Machine {
    pub fn new(matrix: &Matrix, attribute: AttributeId) -> Self {
        let constants = matrix.states(attribute).to_vec();
        let mut machine = Self { sources: vec![Some(Vec::new()); FIRST_CONSTANT + constants.len()], constants };
        for (change, target) in matrix.changes_with(attribute.entity, Effect::Update) {
            if let Some(source) = matrix[(change, target)].source(attribute) {
                machine.add(&matrix[change], (target, &[], attribute), source);
            }
        }
        for change in matrix.influencers(attribute.entity).iter().map(|change| &matrix[*change]) {
            for influence in &change.influences {
                for assignment in influence.assignments.iter().filter(|one| one.attribute == attribute) {
                    machine.add(change, (influence.from, &influence.route, attribute), &assignment.source);
                }
            }
        }
        machine
    }

    fn add(&mut self, change: &Change, written: (TargetId, &[Hop], AttributeId), source: &Source) {
        let guards = change.guards.iter().map(|guard| (guard.target, &guard.condition));
        let mut own = guards.filter(|(target, one)| (*target, one.route.as_slice(), one.attribute) == written);
        let from = own.find(|(_, condition)| is_constant(condition));
        let from: Option<Vec<_>> =
            from.map(|(_, condition)| condition.constants().map(|one| self.state(one)).collect());
        let targets = match source {
            Source::Constant(value) => vec![self.state(value)],
            Source::Input(input) if change.inputs[input.0].options.is_empty() => (0..self.sources.len()).collect(),
            Source::Input(input) => change.inputs[input.0].options.iter().map(|option| self.state(option)).collect(),
            Source::Computed { table, .. } => {
                for (before, after) in table {
                    let (before, after) = (self.state(before), self.state(after));
                    if from.as_ref().is_none_or(|from| from.contains(&before)) {
                        self.lead(Some(&[before]), after);
                    }
                }
                Vec::new()
            }
            Source::Target(_) | Source::Chosen => Vec::new(),
        };
        targets.into_iter().for_each(|to| self.lead(from.as_deref(), to));
    }

    fn lead(&mut self, from: Option<&[State]>, to: State) {
        match (&mut self.sources[to], from) {
            (Some(known), Some(from)) => known.extend(from),
            (sources, _) => *sources = None,
        }
    }

    fn state(&self, value: &Value) -> State {
        self.constants.iter().position(|constant| constant == value).map_or(UNLISTED, |at| FIRST_CONSTANT + at)
    }

    /// The condition must pass [`is_constant`].
    pub fn distances(&self, condition: &Condition) -> Distances {
        let mut distances = vec![None; self.sources.len()];
        let goals = condition.constants().map(|one| self.state(one));
        let mut queue: VecDeque<_> =
            goals.chain(condition.allowed.is_empty().then_some(GENERATED)).map(|goal| (goal, 0)).collect();
        while let Some((state, distance)) = queue.pop_front() {
            if distances[state].is_none() {
                distances[state] = Some(distance);
                match &self.sources[state] {
                    Some(sources) => queue.extend(sources.iter().map(|source| (*source, distance + 1))),
                    None => {
                        queue.drain(..).for_each(|(state, distance)| _ = distances[state].get_or_insert(distance));
                        distances.iter_mut().for_each(|other| _ = other.get_or_insert(distance + 1));
                    }
                }
            }
        }
        Distances(distances)
    }

    pub fn distance(&self, distances: &Distances, fact: &Fact) -> Option<usize> {
        distances.0[match fact {
            Fact::Is(value) => self.state(value),
            Fact::Other | Fact::Generated(..) | Fact::Link(_) => GENERATED,
            Fact::Unknown => UNLISTED,
        }]
    }
}

/// Whether the condition compares with constants alone.
pub(super) fn is_constant(condition: &Condition) -> bool {
    condition.constants().count() == condition.allowed.len()
}
