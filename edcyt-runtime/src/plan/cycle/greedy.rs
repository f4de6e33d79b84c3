//! Tours found a goal at a time, for what the graph of a lifecycle does not settle.

use std::cmp::Reverse;

use super::cover::Covered;
use super::tour::{Goal, Start, Tour};
use crate::light::{Map, Sort};
use crate::matrix::{Effect, EntityId, Guard, Hop, Matrix};
use crate::plan::ObjectId;
use crate::plan::compass::Compass;
use crate::plan::effort::{CYCLE_PATIENCE, Limit};
use crate::plan::planner::Planner;
use crate::plan::request::{Request, distinct};
use crate::plan::script::Script;

/// How many of the nearest goals compete to be next.
const LOOKAHEAD: usize = 16;

/// Tours that meet the goals and the creates that are not covered yet, and the limits that kept it from the rest.
pub(super) fn tours(
    planner: &Planner<'_>,
    entity: EntityId,
    goals: &[Goal],
    covered: &mut Covered,
) -> (Vec<Tour>, Map<usize, Limit>) {
    let (mut tours, mut limits) = (Vec::new(), Map::new());
    for index in 0..goals.len() + distinct(planner.matrix, entity, Effect::Create).len() {
        if covered.contains(&index) || planner.effort.is_exhausted() {
            continue;
        }
        planner.effort.take_limit();
        // Taking the nearest goals first may close the way to this one, which then has to come first.
        tours.extend(tours_for(planner, entity, goals, index, &[None, Some(index)], covered));
        limits.extend(planner.effort.take_limit().map(|limit| (index, limit)));
    }
    // The dead ends of other goals may have used up the patience that these needed. One that fails again is an error.
    for &index in limits.keys() {
        if !covered.contains(&index) {
            planner.effort.renew(CYCLE_PATIENCE);
            tours.extend(tours_for(planner, entity, goals, index, &[Some(index)], covered));
        }
        if !covered.contains(&index) {
            break;
        }
    }
    (tours, limits)
}

/// A tour for each of these choices of a first goal, until one has met the goal at `index`.
fn tours_for(
    planner: &Planner<'_>,
    entity: EntityId,
    goals: &[Goal],
    index: usize,
    firsts: &[Option<usize>],
    covered: &mut Covered,
) -> Vec<Tour> {
    let Some((start, approach)) = start_for(planner, entity, goals, index, covered) else { return Vec::new() };
    let (begun, mut tours) = (Tour { goals: approach, ..start.tour(entity) }, Vec::new());
    for &first in firsts {
        let before = covered.len();
        let tour = tour(planner, begun.clone(), start.number(goals.len()), goals, first, covered);
        tours.extend(tour.filter(|_| covered.len() > before));
        if covered.contains(&index) {
            break;
        }
    }
    tours
}

/// A start from which this goal can be met, or that makes this create, and the move that must come first, if any.
fn start_for(
    planner: &Planner<'_>,
    entity: EntityId,
    goals: &[Goal],
    index: usize,
    covered: &Covered,
) -> Option<(Start, Vec<Goal>)> {
    let goal = goals.get(index);
    let scope = planner.scope(goal.iter().flat_map(|goal| goal.guards(planner.matrix)));
    let mut starts = Start::all(planner, entity, &scope);
    starts.retain(|start| goal.is_some() || start.number(goals.len()) == Some(index));
    starts.order_by_key(|start| start.number(goals.len()).is_some_and(|create| covered.contains(&create)));
    let moves = goal.iter().flat_map(|goal| moves_towards(planner.matrix, goal));
    std::iter::once(Vec::new()).chain(moves.map(|one| vec![one])).find_map(|approach| {
        let direct =
            |start: &Start| Tour { goals: approach.iter().chain(goal).cloned().collect(), ..start.tour(entity) };
        let found = starts.iter().position(|start| direct(start).script(planner).is_some())?;
        Some((starts.swap_remove(found), approach))
    })
}

/// The updates that put the object under a parent which meets the goal's guards, for when its own never will.
fn moves_towards(matrix: &Matrix, goal: &Goal) -> Vec<Goal> {
    let mut moves = Vec::new();
    for guard in goal.guards(matrix) {
        let [Hop::Up(reference), ..] = guard.condition.route[..] else { continue };
        for anchor in matrix.changes_with(reference.entity, Effect::Update) {
            let guards = [matrix[anchor.0].guards.as_slice(), &[Guard { target: anchor.1, ..guard.clone() }]].concat();
            moves.extend(matrix[anchor].source(reference).map(|_| Goal::Change(Request::new(anchor).guarded(guards))));
        }
    }
    moves
}

/// Goes on to every open goal that it can meet, and then to a delete.
fn tour(
    planner: &Planner<'_>,
    mut tour: Tour,
    create: Option<usize>,
    goals: &[Goal],
    first: Option<usize>,
    covered: &mut Covered,
) -> Option<Tour> {
    let (mut script, subject) = tour.script(planner)?;
    covered.extend(create);
    covered.extend(tour.goals.iter().filter_map(|made| goals.iter().position(|goal| goal.way() == made.way())));
    let mut open: Vec<_> = (0..goals.len()).filter(|index| !covered.contains(index)).collect();
    let compasses: Vec<_> = goals.iter().map(|goal| compass(planner, goal, subject)).collect();
    let mut next = first.and_then(|index| Some((index, script.after_pursuing(goals.get(index)?, subject)?)));
    while let Some((index, fork)) = next.take().or_else(|| best(&script, subject, goals, &compasses, &mut open)) {
        script.absorb(fork);
        tour.goals.push(goals[index].clone());
        open.retain(|other| *other != index);
        covered.insert(index);
    }
    tour.goals.extend(script.ending(goals, subject));
    Some(tour)
}

/// Of the nearest open goals, the one after which most others are still within reach. Drops those out of reach.
fn best<'p>(
    script: &Script<'p>,
    subject: ObjectId,
    goals: &[Goal],
    compasses: &[Compass<'_>],
    open: &mut Vec<usize>,
) -> Option<(usize, Script<'p>)> {
    let matrix = script.matrix();
    let distance = |index: usize, script: &Script<'_>| compasses[index].estimate(&script.world);
    open.retain(|index| distance(*index, script).is_some());
    let urgency = |index: usize| (goals[index].deletes(matrix), distance(index, script));
    open.order_by_cached_key(|index| (urgency(*index), goals[*index].may_refuse(matrix), *index));
    let (mut rivals, mut position) = (Vec::<(usize, usize, Script<'p>)>::new(), 0);
    while let Some(&index) = open.get(position).filter(|_| rivals.len() < LOOKAHEAD) {
        if rivals.first().is_some_and(|(_, rival, _)| urgency(*rival) != urgency(index)) {
            break;
        }
        let Some(fork) = script.after_pursuing(&goals[index], subject) else {
            open.remove(position);
            continue;
        };
        let kept = open.iter().filter(|other| **other == index || distance(**other, &fork).is_some()).count();
        if kept == open.len() {
            return Some((index, fork));
        }
        rivals.push((kept, index, fork));
        position += 1;
    }
    rivals.into_iter().min_by_key(|(kept, ..)| Reverse(*kept)).map(|(_, index, fork)| (index, fork))
}

/// Heeds only the guards on the subject itself and on singletons: those mean the same however the call is cast.
fn compass<'m>(planner: &Planner<'m>, goal: &Goal, subject: ObjectId) -> Compass<'m> {
    let target = match goal {
        Goal::Change(request) => Some(request.target),
        Goal::Show(_) | Goal::Relative(_) => None,
    };
    let guards = goal.guards(planner.matrix).iter().filter(|guard| target.is_none_or(|target| guard.target == target));
    let conditions = guards.map(|guard| &guard.condition).filter(|one| !matches!(one.route[..], [Hop::Up(_), ..]));
    Compass::new(planner, conditions.map(|condition| (subject, condition.route.as_slice(), condition)))
}
