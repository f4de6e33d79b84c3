//! What the functions, taken together, do to each entity and attribute.

use std::collections::{HashMap, HashSet};

use crate::matrix::{AttributeId, ChangeId, Condition, Effect, EntityId, Hop, Matrix, OnDelete, Source};

#[derive(Default)]
pub(super) struct Usage {
    /// Entities whose objects some read depends on.
    pub read: HashSet<EntityId>,
    /// Attributes that some read depends on: it shows them, filters by them, or shows what follows from them.
    pub seen: HashSet<AttributeId>,
    /// Attributes that a change or a declared influence gives a value.
    pub written: HashSet<AttributeId>,
    /// Entities whose objects go when a parent does.
    pub cascaded: HashSet<EntityId>,
    /// Each change that influences an entity, with the influence's position in [`Matrix::influenced`].
    pub influences: HashMap<EntityId, Vec<(ChangeId, usize)>>,
    /// The values that declared influences give an attribute.
    pub side_effects: HashMap<AttributeId, Vec<(ChangeId, Source)>>,
}

impl Usage {
    pub fn new(matrix: &Matrix) -> Self {
        let mut usage = Self::default();
        usage.note_changes(matrix);
        usage.note_cascades(matrix);
        usage.note_reads(matrix);
        usage
    }

    pub fn is_deleted(&self, matrix: &Matrix, entity: EntityId) -> bool {
        self.cascaded.contains(&entity) || matrix.changes_with(entity, Effect::Delete).next().is_some()
    }

    fn note_changes(&mut self, matrix: &Matrix) {
        for (id, change) in matrix.changes() {
            self.written.extend(change.targets.iter().flat_map(|target| target.written()));
            for assignment in change.influences.iter().flat_map(|influence| &influence.assignments) {
                self.written.insert(assignment.attribute);
                self.side_effects.entry(assignment.attribute).or_default().push((id, assignment.source.clone()));
            }
            for (position, influenced) in matrix.influenced(id).iter().enumerate() {
                self.influences.entry(influenced.entity).or_default().push((id, position));
            }
        }
    }

    fn note_cascades(&mut self, matrix: &Matrix) {
        let mut deleted: Vec<_> =
            matrix.entities().map(|(id, _)| id).filter(|id| self.is_deleted(matrix, *id)).collect();
        while let Some(parent) = deleted.pop() {
            for &child in matrix.atlas().children(parent) {
                // An object that goes only with a parent of its own kind leaves the topmost ones no way out.
                if matrix.on_delete(child) == Some(OnDelete::Cascade)
                    && child.entity != parent
                    && self.cascaded.insert(child.entity)
                {
                    deleted.push(child.entity);
                }
            }
        }
    }

    fn note_reads(&mut self, matrix: &Matrix) {
        let mut pending = Vec::new();
        for (_, read) in matrix.reads() {
            self.read.insert(read.entity);
            pending.extend(&read.shows);
            for join in &read.joins {
                pending.extend(references(&join.route).chain(join.shows.iter().copied()));
            }
            for lookup in &read.lookups {
                pending.extend(references(&lookup.route).chain([lookup.attribute]));
            }
            for Condition { route, attribute, .. } in read.only.iter().chain(read.guards.iter().map(|it| &it.condition))
            {
                pending.extend(references(route).chain([*attribute]));
            }
        }
        let mut embedded = HashSet::new();
        while let Some(attribute) = pending.pop() {
            if !self.seen.insert(attribute) {
                continue;
            }
            if let Some(derivation) = &matrix[attribute].derivation {
                pending.extend(references(&derivation.route).chain(derivation.sources()));
            }
            if let Some(embedding) = &matrix[attribute].embeds {
                self.read.insert(embedding.entity);
                pending.extend(references(&embedding.route).chain(embedding.lone));
                // Which attributes an embedded object shows is known only once it is read.
                if embedding.lone.is_none() && embedded.insert(embedding.entity) {
                    pending.extend(matrix.attributes(embedding.entity).map(|(id, _)| id));
                }
            }
        }
        self.read
            .extend(matrix.reads().flat_map(|(_, read)| &read.joins).flat_map(|join| &join.shows).map(|it| it.entity));
    }
}

fn references(route: &[Hop]) -> impl Iterator<Item = AttributeId> {
    route.iter().filter_map(|hop| match hop {
        Hop::Up(reference) | Hop::Down(reference) => Some(*reference),
        Hop::Every(_) => None,
    })
}
