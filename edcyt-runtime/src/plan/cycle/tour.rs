//! What one object goes through in a case, without the set-up and the repairs.

use std::rc::Rc;

use crate::matrix::{Effect, EntityId, Guard, Matrix, ReadId, Route};
use crate::plan::ObjectId;
use crate::plan::request::Request;
use crate::plan::scope::Recipe;
use crate::plan::script::{Planner, Script};

#[derive(Clone, Debug)]
pub(in crate::plan) enum Goal {
    /// An update or a delete of the object.
    Change(Request),
    /// A state in which a guarded read is allowed.
    Show(ReadId),
    /// A related object, on which an influence can be seen.
    Relative(Route),
}

impl Goal {
    pub fn guards<'m>(&self, matrix: &'m Matrix) -> &'m [Guard] {
        match self {
            Self::Change(request) => &matrix[request.change].guards,
            Self::Show(read) => &matrix[*read].guards,
            Self::Relative(_) => &[],
        }
    }

    pub fn deletes(&self, matrix: &Matrix) -> bool {
        matches!(self, Self::Change(request) if matrix[request.anchor()].effect == Effect::Delete)
    }
}

impl Script<'_> {
    pub fn pursue(&mut self, goal: &Goal, subject: ObjectId) -> Option<()> {
        self.world.is_alive(subject).then_some(())?;
        match goal {
            Goal::Change(request) => self.perform(&request.clone().on(subject)).map(drop),
            Goal::Show(read) => self.show(*read, subject),
            Goal::Relative(route) => self.relative(subject, route).map(drop),
        }
    }
}

#[derive(Clone, Debug)]
pub(in crate::plan) struct Tour {
    pub entity: EntityId,
    /// Entities that no reference ties to the object, but that its changes influence. One of each is made first.
    pub company: Vec<EntityId>,
    pub recipe: Recipe,
    /// `None`: the object is a singleton, or a seed row.
    pub create: Option<Request>,
    pub goals: Vec<Goal>,
}

impl Tour {
    /// Sets up and creates the object.
    pub fn begin(&self, script: &mut Script<'_>) -> Option<ObjectId> {
        script.atomically(|script| {
            script.recipe = Rc::new(self.recipe.clone());
            let mut company = Vec::new();
            for &entity in &self.company {
                company.push(script.find(entity, &company, &[], false)?);
            }
            match &self.create {
                Some(request) => script.create(&request.clone().near(&company)),
                None => script.make(self.entity, &[], false),
            }
        })
    }

    pub fn script<'p>(&self, planner: &'p Planner<'p>) -> Option<(Script<'p>, ObjectId)> {
        let mut script = planner.script();
        let subject = self.begin(&mut script)?;
        self.goals.iter().try_for_each(|goal| script.pursue(goal, subject))?;
        Some((script, subject))
    }
}
