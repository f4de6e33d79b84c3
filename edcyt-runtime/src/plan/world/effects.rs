//! What a step does to the world.

use std::rc::Rc;

use super::{DEEPEST_DERIVATION, Fact, Object, World};
use crate::matrix::{Aggregate, AttributeId, Derivation, Effect, Hop, OnDelete, Source, TargetId};
use crate::plan::{ChangeStep, Choice, ObjectId, Role};
use crate::value::Value;

impl World<'_> {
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
        let (matrix, change) = (self.matrix, &self.matrix[step.change]);
        if step.role == Role::Refusal {
            // What a refused create would have made counts as deleted, so that reads can look for it.
            step.objects_with(matrix, Effect::Create).for_each(|object| self.touch(object).alive = false);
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
        for object in step.objects_with(matrix, Effect::Create) {
            self.touch(object);
        }
        for (object, attribute, fact) in writes {
            self.touch(object).facts[attribute.index] = fact;
        }
        for object in step.objects_with(matrix, Effect::Delete) {
            self.delete(object);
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
        let initial = || attributes.iter().map(Fact::initial).collect();
        Rc::make_mut(self.objects.ensure_with(object, || Rc::new(Object { alive: true, facts: initial() })))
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
