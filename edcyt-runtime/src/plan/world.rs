//! What the planner knows of the objects at one point of a case: which live, how they are linked, and their states.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::{ChangeStep, Choice, ObjectId, Role, Serial};
use crate::matrix::{
    Aggregate, AttributeId, Condition, Derivation, Effect, EntityId, Hop, InputId, Matrix, OnDelete, Operand, Source,
    TargetId,
};
use crate::value::Value;

/// Copies of copies are followed this far, which also ends a cycle of them.
const DEEPEST_DERIVATION: usize = 8;

/// What is known of one attribute without running anything.
#[derive(Clone, Debug, PartialEq, Hash)]
pub(super) enum Fact {
    Unknown,
    /// Some value that equals no constant.
    Other,
    /// As `Other`, and known to be the value that was generated for this input of this call.
    Generated(Serial, InputId),
    Is(Value),
    Link(ObjectId),
}

#[derive(Clone)]
struct Object {
    alive: bool,
    facts: Vec<Fact>,
}

/// Cheap to clone, since searches try each move on a copy.
#[derive(Clone)]
pub(super) struct World<'m> {
    pub matrix: &'m Matrix,
    objects: BTreeMap<ObjectId, Rc<Object>>,
}

impl<'m> World<'m> {
    pub fn new(matrix: &'m Matrix) -> Self {
        Self { matrix, objects: BTreeMap::new() }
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
        self.objects.range(range).map(|(id, _)| *id)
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
            (_, None) => declared.initial.clone().map_or(Fact::Unknown, Fact::Is),
        }
    }

    fn derived(&self, object: ObjectId, derivation: &Derivation, depth: usize) -> Fact {
        let sources = self.follow_within(object, &derivation.route, depth);
        if let Aggregate::Copy(attribute) = derivation.aggregate {
            return sources.first().map_or(Fact::Unknown, |source| self.fact_within(*source, attribute, depth));
        }
        let mut count = 0;
        for source in sources {
            let facts = derivation.filter.iter().map(|one| (one, self.fact_within(source, one.attribute, depth)));
            match facts.map(|(condition, fact)| admits(condition, &fact, |_| Fact::Unknown)).collect::<Option<Vec<_>>>()
            {
                Some(verdicts) => count += i128::from(verdicts.iter().all(|holds| *holds)),
                None => return Fact::Unknown,
            }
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
            if next.len() > 1 {
                next.sort();
                next.dedup();
            }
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
            children.sort();
        }
        children
    }

    /// What an attribute of a step's target holds once the step is made.
    pub fn fact_after(&self, step: &ChangeStep, target: TargetId, attribute: AttributeId) -> Fact {
        self.fact_after_within(step, target, attribute, DEEPEST_DERIVATION)
    }

    fn fact_after_within(&self, step: &ChangeStep, target: TargetId, attribute: AttributeId, depth: usize) -> Fact {
        let (object, declared) = (step.objects[target.0], &self.matrix[(step.change, target)]);
        match (declared.source(attribute), &self.matrix[attribute].derivation) {
            (Some(source), _) => self.written(step, object, attribute, source),
            // A copy follows the parent that the step assigns.
            (None, Some(Derivation { route, aggregate: Aggregate::Copy(copied), .. })) if depth > 0 => self
                .reach_within(step, target, route, depth - 1)
                .first()
                .map_or(Fact::Unknown, |source| self.fact(*source, *copied)),
            (None, _) if declared.effect == Effect::Create => Fact::Unknown,
            (None, _) => self.fact(object, attribute),
        }
    }

    fn written(&self, step: &ChangeStep, object: ObjectId, attribute: AttributeId, source: &Source) -> Fact {
        match source {
            Source::Constant(value) => Fact::Is(value.clone()),
            Source::Target(other) => Fact::Link(step.objects[other.0]),
            Source::Chosen => Fact::Unknown,
            Source::Computed { table, .. } => {
                let old = self.fact(object, attribute);
                let row = table.iter().find(|(before, _)| matches!(&old, Fact::Is(value) if value == before));
                row.map_or(Fact::Unknown, |(_, after)| Fact::Is(after.clone()))
            }
            Source::Input(input) => match &step.choices[input.0] {
                Choice::Exact { value: Value::Null, .. } if !self.matrix[attribute].optional => Fact::Unknown,
                Choice::Exact { value, .. } => Fact::Is(value.clone()),
                Choice::Object(parent) => Fact::Link(*parent),
                Choice::Omit => self.fact(object, attribute),
                Choice::HeldBy(other) => self.fact(*other, attribute),
                Choice::Fresh | Choice::Near(_) | Choice::FormerlyHeldBy(_) => Fact::Generated(step.serial, *input),
                Choice::AsIn(serial) => Fact::Generated(*serial, *input),
            },
        }
    }

    pub fn apply(&mut self, step: &ChangeStep) {
        let change = &self.matrix[step.change];
        if step.role == Role::Refusal {
            // What a refused create would have made counts as deleted, so that reads can look for it.
            for (id, _) in change.targets().filter(|(_, target)| target.effect == Effect::Create) {
                self.touch(step.objects[id.0]).alive = false;
            }
            return;
        }
        let mut writes = Vec::new();
        for (id, target) in change.targets() {
            let object = step.objects[id.0];
            writes.extend(target.written().map(|attribute| (object, attribute, self.fact_after(step, id, attribute))));
        }
        for influence in &change.influences {
            for object in self.reach(step, influence.from, &influence.route) {
                let assigned = influence.assignments.iter().filter(|_| !step.objects.contains(&object));
                writes.extend(
                    assigned.map(|one| (object, one.attribute, self.written(step, object, one.attribute, &one.source))),
                );
            }
        }
        for (id, _) in change.targets().filter(|(_, target)| target.effect == Effect::Create) {
            self.touch(step.objects[id.0]);
        }
        for (object, attribute, fact) in writes {
            self.touch(object).facts[attribute.index] = fact;
        }
        for (id, _) in change.targets().filter(|(_, target)| target.effect == Effect::Delete) {
            self.delete(step.objects[id.0]);
        }
    }

    fn delete(&mut self, object: ObjectId) {
        let doomed = self.doomed(object);
        for &object in &doomed {
            self.touch(object).alive = false;
        }
        for (reference, child) in doomed.iter().flat_map(|parent| self.children(*parent)).collect::<Vec<_>>() {
            if self.matrix.on_delete(reference) == Some(OnDelete::SetNull) {
                self.touch(child).facts[reference.index] = Fact::Is(Value::Null);
            }
        }
    }

    pub fn adopt(&mut self, object: ObjectId) {
        self.touch(object);
    }

    fn touch(&mut self, object: ObjectId) -> &mut Object {
        let attributes = &self.matrix[object.entity].attributes;
        let initial = || attributes.iter().map(|one| one.initial.clone().map_or(Fact::Unknown, Fact::Is)).collect();
        Rc::make_mut(self.objects.entry(object).or_insert_with(|| Rc::new(Object { alive: true, facts: initial() })))
    }

    /// As [`Self::follow`] from a step's target, but by way of the parent that the step assigns, if it assigns one.
    pub fn reach(&self, step: &ChangeStep, target: TargetId, route: &[Hop]) -> Vec<ObjectId> {
        self.reach_within(step, target, route, DEEPEST_DERIVATION)
    }

    fn reach_within(&self, step: &ChangeStep, target: TargetId, route: &[Hop], depth: usize) -> Vec<ObjectId> {
        match route.split_first() {
            Some((&Hop::Up(reference), rest)) => match self.fact_after_within(step, target, reference, depth) {
                Fact::Link(parent) => self.follow(parent, rest),
                _ => Vec::new(),
            },
            _ => self.follow(step.objects[target.0], route),
        }
    }
}

/// Whether a fact satisfies a condition, if that can be told. `own` gives the facts behind `old.attribute`.
///
/// A condition without operands, which only the planner makes, asks for a value beyond every constant.
pub(super) fn admits(condition: &Condition, fact: &Fact, own: impl Fn(AttributeId) -> Fact) -> Option<bool> {
    if condition.allowed.is_empty() {
        return Some(matches!(fact, Fact::Other | Fact::Generated(..) | Fact::Link(_)));
    }
    let matches = |operand: &Operand| match operand {
        Operand::Constant(value) => matches!(fact, Fact::Is(held) if held == value),
        Operand::Own(attribute) => match (fact, own(*attribute)) {
            (Fact::Link(_) | Fact::Is(_), own @ (Fact::Link(_) | Fact::Is(_))) => *fact == own,
            _ => true,
        },
        Operand::Computed(_) => true,
    };
    if condition.allowed.iter().any(matches) { Some(true) } else { (*fact != Fact::Unknown).then_some(false) }
}
