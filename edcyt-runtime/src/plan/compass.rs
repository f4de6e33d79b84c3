//! Estimates how many repairs some guards still need. The estimate is never too high.

use std::rc::Rc;

use super::ObjectId;
use super::machine::{Distances, Machine, is_constant};
use super::planner::Planner;
use super::world::World;
use crate::matrix::{Change, Condition, Effect, Hop, Matrix};

pub(super) struct Compass<'c> {
    bearings: Vec<Bearing<'c>>,
    /// The most bearings that one change can advance.
    stride: usize,
}

/// One condition, seen from one object.
struct Bearing<'c> {
    start: ObjectId,
    route: &'c [Hop],
    condition: &'c Condition,
    machine: Rc<Machine>,
    distances: Distances,
}

impl<'c> Compass<'c> {
    /// Each aim is a condition, with an object and the route from there to the holder of its attribute.
    pub fn new(planner: &Planner<'_>, aims: impl IntoIterator<Item = (ObjectId, &'c [Hop], &'c Condition)>) -> Self {
        let matrix = planner.matrix;
        let mut bearings: Vec<Bearing<'c>> = Vec::new();
        for (start, route, condition) in aims.into_iter().filter(|aim| can_follow(matrix, aim.1, aim.2)) {
            let machine = planner.machine(condition.attribute);
            bearings.push(Bearing { start, route, condition, distances: machine.distances(condition), machine });
        }
        let stride = if bearings.len() > 1 { stride(matrix, &bearings) } else { 1 };
        Self { bearings, stride }
    }

    /// `None` if no repairs will do.
    pub fn estimate(&self, world: &World<'_>) -> Option<usize> {
        let (mut longest, mut total) = (0, 0);
        for bearing in &self.bearings {
            let Some(&holder) = world.follow(bearing.start, bearing.route).first() else { continue };
            let fact = world.fact(holder, bearing.condition.attribute);
            let distance = bearing.machine.distance(&bearing.distances, &fact)?;
            (longest, total) = (longest.max(distance), total + distance);
        }
        Some(longest.max(usize::div_ceil(total, self.stride)))
    }
}

/// Whether a machine can speak for the condition: it is on a stored, plain value of a single object.
fn can_follow(matrix: &Matrix, route: &[Hop], condition: &Condition) -> bool {
    let attribute = &matrix[condition.attribute];
    let is_single = |hop: &Hop| match hop {
        Hop::Up(_) => true,
        Hop::Down(_) => false,
        Hop::Every(entity) => matrix[*entity].singleton,
    };
    is_constant(condition) && !attribute.is_dependent() && attribute.reference.is_none() && route.iter().all(is_single)
}

fn stride(matrix: &Matrix, bearings: &[Bearing<'_>]) -> usize {
    let advances = |change: &Change, bearing: &Bearing<'_>| {
        let updated = change.targets.iter().filter(|one| one.effect == Effect::Update).flat_map(|one| &one.assignments);
        let mut written = updated.chain(change.influences.iter().flat_map(|one| &one.assignments));
        written.any(|one| one.attribute == bearing.condition.attribute)
    };
    let mut entities: Vec<_> = bearings.iter().map(|bearing| bearing.condition.attribute.entity).collect();
    entities.dedup();
    let changes = entities.into_iter().flat_map(|entity| {
        matrix.changes_of(entity).iter().map(|(change, _)| change).chain(matrix.influencers(entity))
    });
    changes.map(|change| bearings.iter().filter(|one| advances(&matrix[*change], one)).count()).fold(1, usize::max)
}
