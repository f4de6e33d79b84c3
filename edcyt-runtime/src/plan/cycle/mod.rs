//! The data cycle: each case follows one object from a create, through updates, to a delete.

mod cover;
mod graph;
mod tour;
mod witnesses;

pub(super) use tour::{Goal, Tour};

use super::request::{Anchor, Request};
use super::scope::Recipe;
use super::script::Planner;
use crate::matrix::{Effect, EntityId, Matrix, Way};
use cover::{Covered, Path};
use graph::Graph;

/// Tours that make each of the entity's changes, and the functions that no tour reaches.
pub(super) fn tours(planner: &Planner<'_>, entity: EntityId, every_read: bool) -> (Vec<Tour>, Vec<Way>) {
    let matrix = planner.matrix;
    let changes = |effect| distinct(matrix, entity, effect).into_iter().map(|one| Goal::Change(Request::new(one)));
    let guarded = matrix.reads_of(entity).iter().filter(|read| every_read && !matrix[**read].guards.is_empty());
    let goals = changes(Effect::Update).chain(guarded.map(|read| Goal::Show(*read))).chain(changes(Effect::Delete));
    let goals: Vec<_> = goals.collect();
    let creates = distinct(matrix, entity, Effect::Create);
    if creates.is_empty() && !matrix[entity].singleton {
        let seed = Tour { entity, company: Vec::new(), recipe: Recipe::new(), create: None, goals: Vec::new() };
        let unreached = matrix.changes_of(entity).iter().map(|(change, _)| Way::Change(*change)).collect();
        return (Vec::from_iter(seed.script(planner).map(|_| seed)), unreached);
    }

    // What may be refused comes late, when other changes have had their chance to allow it.
    let rank = |goal: &Goal| matches!(goal, Goal::Change(request) if matrix[request.change].may_refuse).into();
    let graph = Graph::explore(planner, entity, &goals);
    let (mut tours, mut covered) = (Vec::new(), Covered::new());
    for path in cover::fewest_paths(&graph, &goals.iter().map(rank).collect::<Vec<_>>()) {
        if let Some(tour) = trimmed(planner, entity, &path, &covered, &goals) {
            tours.push(tour);
            covered.extend(path.covered);
        }
    }
    let mut unreached = Vec::new();
    for (index, goal) in goals.iter().enumerate().filter(|(index, _)| !covered.contains(index)) {
        match (alone(planner, entity, &graph, &goals[index..=index], &goals), goal) {
            (Some(tour), _) => tours.push(tour),
            (None, Goal::Change(request)) => unreached.push(request.change.into()),
            (None, Goal::Show(read)) => unreached.push((*read).into()),
            (None, Goal::Relative(_)) => {}
        }
    }
    for (change, _) in creates {
        if tours.iter().filter_map(|tour| tour.create.as_ref()).all(|create| create.change != change) {
            unreached.push(change.into());
        }
    }
    if tours.is_empty() && matrix[entity].singleton {
        tours.extend(alone(planner, entity, &graph, &[], &goals));
    }
    (witnesses::witnessed(planner, tours), unreached)
}

/// The entity's changes with this effect, each once, however many of its objects a call acts on.
pub(super) fn distinct(matrix: &Matrix, entity: EntityId, effect: Effect) -> Vec<Anchor> {
    let mut anchors: Vec<_> = matrix.changes_with(entity, effect).collect();
    anchors.dedup_by_key(|(change, _)| *change);
    anchors
}

/// The path without the updates that earlier cases have made, where it can do without them.
fn trimmed(planner: &Planner<'_>, entity: EntityId, path: &Path<'_>, earlier: &Covered, all: &[Goal]) -> Option<Tour> {
    [true, false].into_iter().find_map(|trim| {
        let needed = |take: &&&graph::Take| !trim || take.arrival.is_none() || !earlier.contains(&take.index);
        let goals = path.takes.iter().filter(needed).map(|take| take.goal.clone()).collect();
        finished(planner, entity, path.start, goals, all)
    })
}

fn alone(planner: &Planner<'_>, entity: EntityId, graph: &Graph, goals: &[Goal], all: &[Goal]) -> Option<Tour> {
    graph.starts.iter().find_map(|start| finished(planner, entity, start, goals.to_vec(), all))
}

/// The tour of these goals if it can be made, ending in a delete if one can be reached.
fn finished(
    planner: &Planner<'_>,
    entity: EntityId,
    start: &graph::Start,
    goals: Vec<Goal>,
    all: &[Goal],
) -> Option<Tour> {
    let create = start.create.as_ref().map(|(_, request)| request.clone());
    let mut tour = Tour { entity, company: Vec::new(), recipe: start.recipe.clone(), create, goals };
    let (script, subject) = tour.script(planner)?;
    let mut deletes = all.iter().filter(|goal| goal.deletes(planner.matrix));
    tour.goals.extend(deletes.find(|goal| script.fork().pursue(goal, subject).is_some()).cloned());
    Some(tour)
}
