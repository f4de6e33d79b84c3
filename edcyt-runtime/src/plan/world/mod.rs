//! What the planner knows of the objects at one point of a case: which live, how they are linked, and their states.

mod effects;
mod fact;
mod rules;

use std::rc::Rc;

pub(super) use fact::{Fact, admits};

use super::ObjectId;
use crate::light::{Map, Sort};
use crate::matrix::{Aggregate, AttributeId, Condition, Derivation, EntityId, Hop, Matrix, OnDelete};
use crate::value::Value;

/// Copies of copies are followed this far, which also ends a cycle of them.
const DEEPEST_DERIVATION: usize = 8;

#[derive(Clone)]
struct Object {
    alive: bool,
    facts: Vec<Fact>,
}

/// Cheap to clone, since searches try each move on a copy.
#[derive(Clone)]
pub(super) struct World<'m> {
    pub matrix: &'m Matrix,
    objects: Map<ObjectId, Rc<Object>>,
}

impl<'m> World<'m> {
    pub fn new(matrix: &'m Matrix) -> Self {
        Self { matrix, objects: Map::new() }
    }

    /// How many objects there are, dead ones too.
    pub fn size(&self) -> usize {
        self.objects.len()
    }

    pub fn is_alive(&self, object: ObjectId) -> bool {
        self.objects.get(&object).map_or(self.matrix[object.entity].singleton, |found| found.alive)
    }

    /// The entity's objects, dead ones too.
    pub fn all(&self, entity: EntityId) -> impl DoubleEndedIterator<Item = ObjectId> {
        let range = ObjectId { entity, number: 1 }..ObjectId { entity, number: usize::MAX };
        self.objects.key_set().within(range).iter().copied()
    }

    pub fn living(&self, entity: EntityId) -> Vec<ObjectId> {
        if self.matrix[entity].singleton {
            return vec![ObjectId { entity, number: 1 }];
        }
        self.all(entity).filter(|object| self.is_alive(*object)).collect()
    }

    /// Every living object that the case has touched.
    pub fn population(&self) -> impl Iterator<Item = ObjectId> {
        self.objects.iter().filter(|(_, object)| object.alive).map(|(id, _)| *id)
    }

    /// The id that the entity's next object gets.
    pub fn next(&self, entity: EntityId) -> ObjectId {
        ObjectId { entity, number: self.all(entity).next_back().map_or(1, |last| last.number + 1) }
    }

    pub fn fact(&self, object: ObjectId, attribute: AttributeId) -> Fact {
        self.fact_within(object, attribute, DEEPEST_DERIVATION)
    }

    fn fact_within(&self, object: ObjectId, attribute: AttributeId, depth: usize) -> Fact {
        let declared = &self.matrix[attribute];
        match (&declared.derivation, self.objects.get(&object)) {
            // A reference that copies one to another entity leads to an object without this attribute.
            _ if object.entity != attribute.entity => Fact::Unknown,
            (Some(derivation), _) if depth > 0 => self.derived(object, derivation, depth - 1),
            (_, Some(found)) => found.facts[attribute.index].clone(),
            (_, None) => Fact::initial(declared),
        }
    }

    fn derived(&self, object: ObjectId, derivation: &Derivation, depth: usize) -> Fact {
        let sources = self.follow_within(object, &derivation.route, depth);
        if let Aggregate::Copy(attribute) = derivation.aggregate {
            return sources.first().map_or(Fact::Unknown, |source| self.fact_within(*source, attribute, depth));
        }
        let mut count = 0;
        for source in sources {
            let passes = |filter: &Condition| {
                admits(filter, &self.fact_within(source, filter.attribute, depth), |_| Fact::Unknown)
            };
            let Some(verdicts) = derivation.filter.iter().map(passes).collect::<Option<Vec<_>>>() else {
                return Fact::Unknown;
            };
            count += i128::from(!verdicts.contains(&false));
        }
        if derivation.aggregate == Aggregate::Count || count == 0 { Fact::Is(Value::Int(count)) } else { Fact::Other }
    }

    pub fn link(&self, object: ObjectId, reference: AttributeId) -> Option<ObjectId> {
        if let Fact::Link(parent) = self.fact(object, reference) { Some(parent) } else { None }
    }

    /// The objects at the end of a route. Going up may reach a dead parent; going down finds living children only.
    pub fn follow(&self, start: ObjectId, route: &[Hop]) -> Vec<ObjectId> {
        self.follow_within(start, route, DEEPEST_DERIVATION)
    }

    fn follow_within(&self, start: ObjectId, route: &[Hop], depth: usize) -> Vec<ObjectId> {
        let mut reached = vec![start];
        for hop in route {
            let mut next = Vec::new();
            for object in reached {
                match *hop {
                    Hop::Up(reference) => {
                        if let Fact::Link(parent) = self.fact_within(object, reference, depth) {
                            next.push(parent);
                        }
                    }
                    Hop::Down(reference) => next.extend(self.all(reference.entity).filter(|child| {
                        self.is_alive(*child) && self.fact_within(*child, reference, depth) == Fact::Link(object)
                    })),
                    Hop::Every(entity) => next.extend(self.living(entity).into_iter().filter(|one| *one != object)),
                }
            }
            next.order();
            next.dedup();
            reached = next;
        }
        reached
    }

    /// These objects, and then their ancestors, nearest first.
    pub fn lineage(&self, objects: &[ObjectId]) -> Vec<ObjectId> {
        let mut lineage = objects.to_vec();
        let mut next = 0;
        while let Some(&object) = lineage.get(next) {
            for (reference, _) in self.matrix.atlas().parents(object.entity) {
                let parent = self.link(object, *reference).filter(|parent| !lineage.contains(parent));
                lineage.extend(parent);
            }
            next += 1;
        }
        lineage
    }

    /// The objects that deleting this one removes, itself first.
    pub fn doomed(&self, object: ObjectId) -> Vec<ObjectId> {
        let mut doomed = vec![object];
        let mut next = 0;
        while let Some(&parent) = doomed.get(next) {
            for (reference, child) in self.children(parent) {
                if self.matrix.on_delete(reference) == Some(OnDelete::Cascade) && !doomed.contains(&child) {
                    doomed.push(child);
                }
            }
            next += 1;
        }
        doomed
    }

    /// The living objects that refer to this one, each with its reference.
    pub fn children(&self, parent: ObjectId) -> Vec<(AttributeId, ObjectId)> {
        let (atlas, mut children) = (self.matrix.atlas(), Vec::new());
        if !atlas.children(parent.entity).is_empty() {
            for child in self.population() {
                for &(reference, entity) in atlas.parents(child.entity) {
                    if entity == parent.entity && self.link(child, reference) == Some(parent) {
                        children.push((reference, child));
                    }
                }
            }
            children.order();
        }
        children
    }
}
