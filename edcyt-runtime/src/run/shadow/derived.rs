//! Computes counts, sums and copies from the related objects.

use super::relatives::DEEPEST;
use super::{Datum, Grade, Shadow};
use crate::matrix::{Aggregate, AttributeId, Condition, Derivation};
use crate::plan::ObjectId;
use crate::value::Value;

impl Shadow<'_> {
    /// `None` if the attribute is not derived, or something that it depends on is not known.
    pub(super) fn derive(&self, id: ObjectId, attribute: AttributeId) -> Option<Datum> {
        self.derive_within(id, attribute, DEEPEST).filter(|_| self.inherits_orphans(id) == Some(false))
    }

    fn derive_within(&self, id: ObjectId, attribute: AttributeId, depth: usize) -> Option<Datum> {
        let derivation = self.matrix[attribute].derivation.as_ref()?;
        let object = self.objects.get(id).filter(|object| object.is_alive())?;
        let mut datum = self.aggregate(id, attribute, derivation, depth.checked_sub(1)?)?;
        if object.predates && !matches!(derivation.aggregate, Aggregate::Copy(_)) {
            datum.value = datum.value.plus(object.bases.get(&attribute)?)?;
        }
        Some(datum)
    }

    fn value_within(&self, id: ObjectId, attribute: AttributeId, depth: usize) -> Option<Datum> {
        self.derive_within(id, attribute, depth).or_else(|| self.resolve(self.slot(id, attribute)))
    }

    /// What the objects of the case make of the attribute.
    fn aggregate(&self, id: ObjectId, attribute: AttributeId, derivation: &Derivation, depth: usize) -> Option<Datum> {
        let sources = self.follow_within(id, &derivation.route, depth);
        if !sources.is_complete {
            return None;
        }
        let summed = match derivation.aggregate {
            Aggregate::Copy(copied) => return self.copy(attribute, sources.objects.first(), copied, depth),
            Aggregate::Count => None,
            Aggregate::Sum(summed) => Some(summed),
        };
        let mut total = Datum::stated(Value::Int(0));
        for source in sources.objects {
            if !self.passes(source, &derivation.filter, depth)? {
                continue;
            }
            let part = match summed {
                Some(summed) => self.value_within(source, summed, depth)?,
                None => Datum::stated(Value::Int(1)),
            };
            if part.is_awkward() {
                total.grade = Grade::Awkward;
            }
            total.value = total.value.plus(&part.value)?;
        }
        Some(total)
    }

    fn copy(&self, into: AttributeId, source: Option<&ObjectId>, copied: AttributeId, depth: usize) -> Option<Datum> {
        match source {
            // What becomes of a copy when its source is deleted is the application's to choose.
            Some(&source) => self.value_within(source, copied, depth).filter(|_| self.is_alive(source)),
            None => self.matrix[into].optional.then(|| Datum::stated(Value::Null)),
        }
    }

    fn passes(&self, id: ObjectId, filter: &[Condition], depth: usize) -> Option<bool> {
        let mut passes = true;
        for condition in filter {
            let held = self.value_within(id, condition.attribute, depth)?.value;
            passes &= condition.constants().any(|constant| self.app.codec(condition.attribute).same(constant, &held));
        }
        Some(passes)
    }

    /// The first sight of a count or a sum on an object from before the case tells what older rows add to it.
    pub(super) fn learn_base(&mut self, id: ObjectId, attribute: AttributeId, seen: &Value) {
        if let Some(derivation) = &self.matrix[attribute].derivation
            && self.predates(id)
            && let Some(ours) = self.aggregate(id, attribute, derivation, DEEPEST)
            && let Some(base) = ours.value.negated().and_then(|negated| seen.plus(&negated))
        {
            self.edit(id, |object| _ = object.bases.insert(attribute, base));
        }
    }
}
