//! The reads that can follow one changed object, and how well each would check it.

use std::cmp::Reverse;

use crate::light::Sort;
use crate::matrix::{AttributeId, Effect, Hop, Matrix, ReadId, TargetId};
use crate::plan::world::{Fact, World};
use crate::plan::{ChangeStep, ObjectId};
use crate::value::Value;

/// The reads that their guards allow for one object.
pub(in crate::plan) struct Menu {
    pub object: ObjectId,
    /// By falling overlap, and then by merit.
    pub reads: Vec<Candidate>,
}

#[derive(Clone, Copy)]
pub(in crate::plan) struct Candidate {
    pub read: ReadId,
    pub overlap: usize,
    /// It looks up a value that may be `None`, and would then be skipped.
    pub doubtful: bool,
}

impl Menu {
    /// For an object that no update has just written to.
    pub fn of(world: &World<'_>, object: ObjectId) -> Self {
        Self::ranked(world, object, |_| 0)
    }

    /// For a target of a step, in the world after it.
    pub fn after(world: &World<'_>, step: &ChangeStep, target: TargetId) -> Self {
        let (object, target) = (step.objects[target.0], &world.matrix[(step.change, target)]);
        Self::ranked(world, object, |read| {
            let read = &world.matrix[read];
            let shown = target.effect == Effect::Update && read.only.iter().all(|only| world.satisfies(object, only));
            target.written().filter(|attribute| shown && read.shows.contains(attribute)).count()
        })
    }

    fn ranked(world: &World<'_>, object: ObjectId, overlap: impl Fn(ReadId) -> usize) -> Self {
        let matrix = world.matrix;
        let allowed = matrix.reads_of(object.entity).iter().copied().filter(|read| world.may_read(*read, object));
        let candidate = |read| {
            let doubtful = is_doubtful(world, read, object);
            Candidate { read, overlap: if doubtful { 0 } else { overlap(read) }, doubtful }
        };
        let mut reads: Vec<_> = allowed.map(candidate).collect();
        reads.order_by_cached_key(|one| (Reverse(one.overlap), one.doubtful, Reverse(matrix.merit(one.read))));
        Self { object, reads }
    }

    /// The reads that may come first: those of the largest overlap.
    pub fn leaders(&self) -> &[Candidate] {
        let leads = |one: &Candidate| (one.overlap, one.doubtful) == (self.reads[0].overlap, self.reads[0].doubtful);
        &self.reads[..self.reads.iter().take_while(|one| leads(one)).count()]
    }

    /// The best read, or the next best where a guard forbids it.
    pub fn best(&self, matrix: &Matrix) -> Option<ReadId> {
        self.reads.iter().max_by_key(|one| (!one.doubtful, matrix.merit(one.read))).map(|one| one.read)
    }

    /// The best read, after one of larger overlap if there is one.
    pub fn best_with_overlap(&self, matrix: &Matrix) -> Vec<ReadId> {
        let Some(best) = self.best(matrix) else { return Vec::new() };
        if self.leaders().iter().any(|one| one.read == best) { vec![best] } else { vec![self.reads[0].read, best] }
    }
}

fn is_doubtful(world: &World<'_>, read: ReadId, object: ObjectId) -> bool {
    world.matrix[read].lookups.iter().any(|lookup| {
        let optional = |attribute: AttributeId| world.matrix[attribute].optional && !world.matrix[attribute].key;
        let may_be_none = |holder: &ObjectId| match world.fact(*holder, lookup.attribute) {
            Fact::Is(Value::Null) => true,
            Fact::Unknown => optional(lookup.attribute),
            _ => false,
        };
        let optional_hop = lookup.route.iter().any(|hop| matches!(hop, Hop::Up(reference) if optional(*reference)));
        world.follow(object, &lookup.route).first().map_or(optional_hop, may_be_none)
    })
}
