//! Reads that are made only to learn a value that the shadow has not yet seen.

use std::cmp::Reverse;

use super::Subject;
use crate::light::Sort;
use crate::matrix::{AttributeId, Hop, ReadId};
use crate::plan::ObjectId;
use crate::run::session::{Flow, Session};
use crate::run::shadow::{Datum, Slot};

/// A read that can show an attribute.
pub(in crate::run::session) struct Teacher {
    read: ReadId,
    /// The reference to the parent that it reads, if it does not read the object itself.
    through: Option<AttributeId>,
}

impl Session<'_> {
    /// An attribute's value. One that is not yet seen is first learned, from the best read that can show it.
    pub(in crate::run::session) fn known(&mut self, object: ObjectId, attribute: AttributeId) -> Flow<Option<Datum>> {
        let value = self.shadow.value(object, attribute);
        if value.is_some() || self.is_learning || !self.shadow.is_alive(object) {
            return Ok(value);
        }
        self.is_learning = true;
        let learned = self.ask_teachers(object, attribute);
        self.is_learning = false;
        learned
    }

    /// As [`Self::known`], where only the shadow needs the value.
    pub(in crate::run::session) fn learn(&mut self, object: ObjectId, attribute: AttributeId) -> Flow<()> {
        match self.shadow.slot(object, attribute) {
            Slot::Is(_) => Ok(()),
            _ => self.known(object, attribute).map(drop),
        }
    }

    fn ask_teachers(&mut self, object: ObjectId, attribute: AttributeId) -> Flow<Option<Datum>> {
        for Teacher { read, through } in self.teachers(attribute) {
            if let Some(subject) = through.map_or(Some(object), |reference| self.shadow.parent(object, reference))
                && self.read(read, Subject::present(subject))?.is_some()
                && let Some(value) = self.shadow.value(object, attribute)
            {
                return Ok(Some(value));
            }
        }
        Ok(None)
    }

    /// The reads that show the attribute without being given it: its entity's own, the best first, and then those of
    /// each parent that embeds its objects.
    pub(in crate::run::session) fn teachers(&self, attribute: AttributeId) -> Vec<Teacher> {
        let mut teachers = Vec::from_iter(self.reads_showing(attribute).map(|read| Teacher { read, through: None }));
        for &(reference, parent) in self.matrix.atlas().parents(attribute.entity) {
            for (id, declared) in self.matrix.attributes(parent) {
                if let Some(embedding) = &declared.embeds
                    && embedding.route == [Hop::Down(reference)]
                    && embedding.lone.is_none_or(|lone| lone == attribute)
                {
                    teachers.extend(self.reads_showing(id).map(|read| Teacher { read, through: Some(reference) }));
                }
            }
        }
        teachers
    }

    fn reads_showing(&self, attribute: AttributeId) -> impl Iterator<Item = ReadId> {
        let matrix = self.matrix;
        let mut reads = matrix.reads_of(attribute.entity).to_vec();
        reads.retain(|read| matrix[*read].shows.contains(&attribute) && !matrix[*read].looks_up(attribute));
        reads.order_by_key(|read| Reverse(matrix.merit(*read)));
        reads.into_iter()
    }
}
