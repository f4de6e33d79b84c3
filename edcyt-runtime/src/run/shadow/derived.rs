//! Follows references, and computes counts, sums and copies along them.

use super::{Datum, Grade, Shadow, Slot};
use crate::matrix::{Aggregate, AttributeId, Derivation, Hop};
use crate::plan::ObjectId;
use crate::value::Value;

/// Derivations of derivations are followed this far, which also ends a cycle of them.
const DEEPEST: usize = 12;

/// The objects at the end of a route.
#[derive(Clone, Debug)]
pub(in crate::run) struct Reach {
    pub objects: Vec<ObjectId>,
    /// There are no others: every reference on the way is known, and holds an object of the case or nothing.
    pub is_complete: bool,
}

enum Parent {
    Object(ObjectId),
    None,
    /// A row from before the case.
    Foreign,
    Unknown,
}

impl Shadow<'_> {
    /// Going up may reach a deleted parent; going down finds living children only.
    pub fn follow(&self, start: ObjectId, route: &[Hop]) -> Reach {
        self.follow_within(start, route, DEEPEST)
    }

    fn follow_within(&self, start: ObjectId, route: &[Hop], depth: usize) -> Reach {
        let mut reach = Reach { objects: vec![start], is_complete: true };
        for hop in route {
            for object in std::mem::take(&mut reach.objects) {
                match *hop {
                    Hop::Up(reference) => match self.parent(object, reference, depth) {
                        Parent::Object(parent) => reach.objects.push(parent),
                        Parent::None => {}
                        Parent::Foreign | Parent::Unknown => reach.is_complete = false,
                    },
                    Hop::Down(reference) => {
                        for child in self.living(reference.entity) {
                            match self.parent(child, reference, depth) {
                                Parent::Object(parent) if parent == object => reach.objects.push(child),
                                Parent::Unknown => reach.is_complete = false,
                                _ => {}
                            }
                        }
                    }
                    Hop::Every(entity) => {
                        reach.objects.extend(self.living(entity).into_iter().filter(|one| *one != object))
                    }
                }
            }
            reach.objects.sort();
            reach.objects.dedup();
        }
        reach
    }

    fn parent(&self, child: ObjectId, reference: AttributeId, depth: usize) -> Parent {
        if let Some(Derivation { route, aggregate: Aggregate::Copy(copied), .. }) = &self.matrix[reference].derivation
            && self.is_alive(child)
        {
            let Some(depth) = depth.checked_sub(1) else { return Parent::Unknown };
            let source = self.follow_within(child, route, depth);
            return match (source.objects.first(), source.is_complete) {
                (Some(source), _) if self.matrix[*copied].key && self.matrix[*copied].reference.is_none() => {
                    Parent::Object(*source)
                }
                (Some(source), _) => self.parent(*source, *copied, depth),
                (None, true) => Parent::None,
                (None, false) => Parent::Unknown,
            };
        }
        match self.slot(child, reference) {
            Slot::Link(parent) => Parent::Object(*parent),
            Slot::Is(datum) if datum.value.is_null() => Parent::None,
            Slot::Is(_) => Parent::Foreign,
            _ => Parent::Unknown,
        }
    }

    pub(super) fn derive(&self, id: ObjectId, attribute: AttributeId) -> Option<Datum> {
        self.derive_within(id, attribute, DEEPEST).filter(|_| self.inherits_orphans(id) == Some(false))
    }

    fn derive_within(&self, id: ObjectId, attribute: AttributeId, depth: usize) -> Option<Datum> {
        let derivation = self.matrix[attribute].derivation.as_ref().filter(|_| self.is_alive(id))?;
        let mut datum = self.aggregate(id, attribute, derivation, depth.checked_sub(1)?)?;
        if self.predates(id) && !matches!(derivation.aggregate, Aggregate::Copy(_)) {
            datum.value = datum.value.plus(self.get(id)?.bases.get(&attribute)?)?;
        }
        Some(datum)
    }

    fn aggregate(&self, id: ObjectId, attribute: AttributeId, derivation: &Derivation, depth: usize) -> Option<Datum> {
        let sources = Some(self.follow_within(id, &derivation.route, depth)).filter(|reach| reach.is_complete)?.objects;
        let value = |source, of| self.derive_within(source, of, depth).or_else(|| self.resolve(self.slot(source, of)));
        let mut total = Datum::stated(Value::Int(0));
        for &source in &sources {
            let mut counts = true;
            for condition in &derivation.filter {
                let (held, codec) = (value(source, condition.attribute)?.value, self.app.codec(condition.attribute));
                counts &= condition.constants().any(|constant| codec.same(constant, &held));
            }
            let part = match derivation.aggregate {
                // What becomes of a copy when its source is deleted is the application's to choose.
                Aggregate::Copy(copied) => return value(source, copied).filter(|_| self.is_alive(source)),
                _ if !counts => continue,
                Aggregate::Count => Datum::stated(Value::Int(1)),
                Aggregate::Sum(summed) => value(source, summed)?,
            };
            total.grade = if part.is_awkward() { Grade::Awkward } else { total.grade };
            total.value = total.value.plus(&part.value)?;
        }
        match derivation.aggregate {
            Aggregate::Copy(_) => self.matrix[attribute].optional.then(|| Datum::stated(Value::Null)),
            Aggregate::Count | Aggregate::Sum(_) => Some(total),
        }
    }

    /// The first sight of a count or a sum on an object from before the case tells what older rows add to it.
    pub(super) fn learn_base(&mut self, id: ObjectId, attribute: AttributeId, seen: &Value) {
        let derivation = self.matrix[attribute].derivation.as_ref().filter(|_| self.predates(id));
        let ours = derivation.and_then(|derivation| self.aggregate(id, attribute, derivation, DEEPEST));
        if let Some(base) = ours.and_then(|ours| seen.plus(&ours.value.negated()?)) {
            self.edit(id, |object| _ = object.bases.insert(attribute, base));
        }
    }
}
