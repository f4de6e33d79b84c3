//! The data cycle: each case follows one object from a create, through updates, to a delete.

mod cover;
mod graph;
mod greedy;
mod tour;
mod witnesses;

pub(super) use tour::{Goal, Tour};
pub(super) use witnesses::witnessed;

use super::effort::{CYCLE_PATIENCE, FAMILY_PATIENCE};
use super::planner::Planner;
use super::request::{Request, distinct};
use super::unreached::Missed;
use super::variants::Recipe;
use crate::light::Map;
use crate::matrix::{Effect, EntityId, Matrix, Way};
use cover::{Covered, Path};
use graph::{Graph, Take};
use tour::Start;

/// Tours that make each of the entity's changes, and the functions that no tour reaches.
pub(super) fn tours(planner: &Planner<'_>, entity: EntityId, every_read: bool) -> (Vec<Tour>, Vec<Missed>) {
    let matrix = planner.matrix;
    let creates = distinct(matrix, entity, Effect::Create);
    let bare = Start { recipe: Recipe::new(), create: None }.tour(entity);
    if creates.is_empty() && !matrix[entity].singleton {
        let unreached = matrix.changes_of(entity).iter().map(|(change, _)| (Way::Change(*change), None)).collect();
        return (Vec::from_iter(bare.script(planner).map(|_| bare)), unreached);
    }
    let goals = goals(matrix, entity, every_read);
    let (mut tours, mut covered) = fewest_tours(planner, entity, &goals);
    planner.effort.renew(CYCLE_PATIENCE);
    let (further, limits) = greedy::tours(planner, entity, &goals, &mut covered);
    tours.extend(further);
    drop_needless(&mut tours);
    if tours.is_empty() && matrix[entity].singleton {
        tours.push(bare);
    }
    let ways = goals.iter().map(Goal::way).chain(creates.iter().map(|(change, _)| Some(Way::Change(*change))));
    let unreached = ways.enumerate().filter(|(index, _)| !covered.contains(index));
    (tours, unreached.filter_map(|(index, way)| Some((way?, limits.get(&index).copied()))).collect())
}

fn goals(matrix: &Matrix, entity: EntityId, every_read: bool) -> Vec<Goal> {
    let changes = |effect| distinct(matrix, entity, effect).into_iter().map(|one| Goal::Change(Request::new(one)));
    let guarded = matrix.reads_of(entity).iter().filter(|read| every_read && !matrix[**read].guards.is_empty());
    changes(Effect::Update).chain(guarded.map(|read| Goal::Show(*read))).chain(changes(Effect::Delete)).collect()
}

/// As few tours as will meet the goals, with those that they meet. None, where the lifecycle is too large to know.
fn fewest_tours(planner: &Planner<'_>, entity: EntityId, goals: &[Goal]) -> (Vec<Tour>, Covered) {
    let (mut tours, mut covered) = (Vec::new(), Covered::new());
    planner.effort.renew(FAMILY_PATIENCE);
    let Some(graph) = Graph::explore(planner, entity, goals) else { return (tours, covered) };
    planner.effort.renew(CYCLE_PATIENCE);
    let ranks: Vec<_> = goals.iter().map(|goal| goal.may_refuse(planner.matrix).into()).collect();
    for path in cover::fewest_paths(&graph, &ranks) {
        if let Some(tour) = trimmed(planner, entity, &path, &covered, goals) {
            tours.push(tour);
            covered.extend(path.covered);
        }
    }
    (tours, covered)
}

/// Drops each tour that has no create or goal of its own.
fn drop_needless(tours: &mut Vec<Tour>) {
    let mut uses: Map<Way, usize> = Map::new();
    tours.iter().flat_map(Tour::ways).for_each(|way| *uses.ensure(way) += 1);
    tours.retain(|tour| {
        let is_needed = tour.ways().iter().any(|way| uses[way] == 1);
        tour.ways().into_iter().filter(|_| !is_needed).for_each(|way| *uses.ensure(way) -= 1);
        is_needed
    });
}

/// The path without the updates that earlier cases have made, where it can do without them.
fn trimmed(planner: &Planner<'_>, entity: EntityId, path: &Path<'_>, earlier: &Covered, all: &[Goal]) -> Option<Tour> {
    [true, false].into_iter().find_map(|trim| {
        let needed = |take: &&&Take| !trim || take.arrival.is_none() || !earlier.contains(&take.index);
        let goals = path.takes.iter().filter(needed).map(|take| take.goal.clone()).collect();
        let mut tour = Tour { goals, ..path.start.tour(entity) };
        let (script, subject) = tour.script(planner)?;
        tour.goals.extend(script.ending(all, subject));
        Some(tour)
    })
}
