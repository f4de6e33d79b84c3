//! What a failure's sentences speak of.

use crate::matrix::{AttributeId, ChangeId, Effect, EntityId, Matrix, Place, Way};
use crate::registry::Application;
use crate::run::causes::Cause;
use crate::run::fault::{Activity, Fault, Kind, Witness};

pub(super) struct Scene<'s> {
    app: &'s Application,
    pub matrix: &'s Matrix,
    pub fault: &'s Fault,
    pub witnesses: &'s [Witness],
    /// A delete without which the refused call succeeds.
    pub earlier_delete: Option<ChangeId>,
}

impl<'s> Scene<'s> {
    pub fn of(app: &'s Application, cause: &'s Cause) -> Self {
        let (matrix, Cause { fault, run, .. }) = (&app.matrix, cause);
        let mut earlier = run.trace.calls.iter().rev().skip(1).filter_map(|made| made.way?.change());
        let is_shrunk_refusal = matches!(fault.kind, Kind::Refused(_)) && cause.is_repeatable();
        let earlier_delete = earlier.find(|change| is_shrunk_refusal && matrix[*change].has(Effect::Delete));
        Self { app, matrix, fault, witnesses: &run.witnesses, earlier_delete }
    }

    /// A function's name, in backticks.
    pub fn named(&self, way: impl Into<Way>) -> String {
        format!("`{}`", self.matrix.name_of(way))
    }

    /// The entity whose data is wrong.
    pub fn spoilt_entity(&self) -> Option<EntityId> {
        self.fault.object.map(|object| object.entity).or(self.fault.read.map(|read| self.matrix[read].entity))
    }

    /// The name of that entity, or else of the one that the change is about.
    pub fn entity(&self) -> &str {
        let entity = self.spoilt_entity().or(self.fault.change.map(|change| self.matrix[change].targets[0].entity));
        entity.map_or("object", |entity| &self.matrix[entity].name)
    }

    /// What the change does to its first object.
    pub fn effect(&self) -> Option<Effect> {
        self.fault.change.map(|change| self.matrix[change].targets[0].effect)
    }

    pub fn is_a_list(&self, attribute: AttributeId) -> bool {
        self.app.codec(attribute).is_sequence
    }

    /// The functions involved.
    pub fn places(&self) -> Vec<(String, Place)> {
        let ways =
            [self.fault.change.map(Way::from), self.fault.read.map(Way::from), self.earlier_delete.map(Way::from)];
        let functions = ways.into_iter().flatten().map(|way| &self.matrix[self.matrix.function_of(way)]);
        let mut places: Vec<_> = functions.filter_map(|one| Some((one.name.clone(), one.place.clone()?))).collect();
        if let Some(Activity::Routine(_, origin) | Activity::Drop(origin)) = self.fault.activity() {
            places.push((origin.name.to_owned(), origin.place()));
        }
        places
    }
}
