//! The part of a matrix that bears on some guards, so that a search never tries what cannot help.

use super::request::Anchor;
use crate::light::{Map, Set};
use crate::matrix::{AttributeId, Effect, EntityId, Guard, Hop, Matrix};
use crate::value::Value;

/// How a change can help. Each kind is tried wherever those before it are.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mover {
    /// It gives an object that lacks one the parent which a guard speaks of.
    Links(AttributeId),
    Writes,
    /// It alters other objects than its own, which is therefore worth making.
    Influences,
}

#[derive(Default)]
pub(super) struct Scope {
    /// The guarded attributes, and those that guard their writers in turn.
    pub watched: Set<AttributeId>,
    /// The changes that can alter one of them on an object that exists, or prepare the way for that.
    pub movers: Map<Anchor, Mover>,
    /// The entities that those concern, each with the most of its objects that a guard can count.
    pub entities: Map<EntityId, usize>,
    /// `watched`, and what guards the creates of those entities.
    pub decisive: Set<AttributeId>,
    /// What the guards themselves ask for. An input tries that first.
    pub wanted: Vec<(AttributeId, Value)>,
}

impl Scope {
    pub fn new(matrix: &Matrix, guards: &[&Guard]) -> Self {
        let mut scope = Self::default();
        let conditions = guards.iter().map(|guard| &guard.condition);
        scope.wanted = conditions.filter_map(|one| Some((one.attribute, one.constants().next()?.clone()))).collect();
        let mut pending = guards.to_vec();
        while let Some(guard) = pending.pop() {
            scope.watch(matrix, guard.condition.attribute, &mut pending);
            for hop in &guard.condition.route {
                if let Hop::Up(reference) = *hop
                    && matrix[reference].optional
                    && scope.watched.insert(reference)
                {
                    scope.add_writers(matrix, reference, Mover::Links(reference), &mut pending);
                }
            }
        }
        scope.decisive = scope.watched.clone();
        let (mut entities, mut done) = (Vec::from_iter(scope.entities.keys().copied()), Set::new());
        while let Some(entity) = entities.pop() {
            let creates = matrix.changes_with(entity, Effect::Create).filter(|create| done.insert(*create));
            for guard in creates.flat_map(|(change, _)| &matrix[change].guards) {
                scope.decisive.insert(guard.condition.attribute);
                entities.push(guard.condition.attribute.entity);
            }
        }
        scope
    }

    fn add<'m>(&mut self, matrix: &'m Matrix, anchor: Anchor, mover: Mover, pending: &mut Vec<&'m Guard>) {
        let known = self.movers.ensure_with(anchor, || {
            pending.extend(&matrix[anchor.0].guards);
            mover
        });
        *known = mover.max(*known);
    }

    fn add_writers<'m>(
        &mut self,
        matrix: &'m Matrix,
        written: AttributeId,
        mover: Mover,
        pending: &mut Vec<&'m Guard>,
    ) {
        self.entities.ensure_with(written.entity, || 1);
        for anchor in matrix.changes_with(written.entity, Effect::Update) {
            if matrix[anchor].source(written).is_some() {
                self.add(matrix, anchor, mover, pending);
            }
        }
    }

    fn watch<'m>(&mut self, matrix: &'m Matrix, attribute: AttributeId, pending: &mut Vec<&'m Guard>) {
        if !self.watched.insert(attribute) {
            return;
        }
        self.add_writers(matrix, attribute, Mover::Writes, pending);
        for &change in matrix.influencers(attribute.entity) {
            for influenced in matrix.influenced(change).iter().filter(|one| one.attributes.contains(&attribute)) {
                let (anchor, target) = ((change, influenced.from), &matrix[(change, influenced.from)]);
                self.add(matrix, anchor, Mover::Influences, pending);
                // The object that does the influencing may have to be made before its parent moves on.
                let waits = matrix[change].guards.iter().any(|guard| !guard.condition.route.is_empty());
                if waits && target.effect != Effect::Create && target.entity != attribute.entity {
                    self.entities.ensure_with(target.entity, || 1);
                    for create in matrix.changes_with(target.entity, Effect::Create) {
                        self.add(matrix, create, Mover::Influences, pending);
                    }
                }
            }
        }
        if let Some(derivation) = &matrix[attribute].derivation {
            derivation.sources().for_each(|source| self.watch(matrix, source, pending));
            if let Some(Hop::Down(by)) = derivation.route.last() {
                let counts = matrix.states(attribute).iter().filter_map(|state| match state {
                    Value::Int(count) => usize::try_from(*count).ok(),
                    _ => None,
                });
                let most = self.entities.ensure_with(by.entity, || 1);
                *most = counts.fold(*most, usize::max);
            }
        }
    }

    pub fn has_use_for_new_objects(&self) -> bool {
        self.movers.values().any(|mover| *mover == Mover::Influences)
    }
}
