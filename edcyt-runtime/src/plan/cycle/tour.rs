//! What one object goes through in a case, without the set-up and the repairs.

use std::rc::Rc;

use crate::light::Set;
use crate::matrix::{Effect, EntityId, Guard, Matrix, ReadId, Route, Way};
use crate::plan::ObjectId;
use crate::plan::planner::Planner;
use crate::plan::request::{Request, distinct};
use crate::plan::scope::Scope;
use crate::plan::script::Script;
use crate::plan::variants::{Recipe, combined};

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

    pub fn way(&self) -> Option<Way> {
        match self {
            Self::Change(request) => Some(request.change.into()),
            Self::Show(read) => Some((*read).into()),
            Self::Relative(_) => None,
        }
    }

    /// What may be refused comes late, when other changes have had their chance to allow it.
    pub fn may_refuse(&self, matrix: &Matrix) -> bool {
        matches!(self, Self::Change(request) if matrix[request.change].may_refuse)
    }

    pub fn deletes(&self, matrix: &Matrix) -> bool {
        matches!(self, Self::Change(request) if matrix[request.anchor()].effect == Effect::Delete)
    }
}

impl Script<'_> {
    pub fn pursue(&mut self, goal: &Goal, subject: ObjectId) -> Option<()> {
        if !self.world.is_alive(subject) {
            return None;
        }
        match goal {
            Goal::Change(request) => self.perform(&request.clone().on(subject)).map(drop),
            Goal::Show(read) => self.show(*read, subject),
            Goal::Relative(route) => self.relative(subject, route).map(drop),
        }
    }

    /// As [`Self::pursue`], on a fork.
    pub fn after_pursuing(&self, goal: &Goal, subject: ObjectId) -> Option<Self> {
        let mut fork = self.fork();
        fork.pursue(goal, subject).map(|()| fork)
    }

    /// The first of these goals that deletes the object and can be reached.
    pub(super) fn ending(&self, goals: &[Goal], subject: ObjectId) -> Option<Goal> {
        let mut deletes = goals.iter().filter(|goal| goal.deletes(self.matrix()));
        deletes.find(|goal| self.after_pursuing(goal, subject).is_some()).cloned()
    }
}

/// A way for an object to come into being.
pub(super) struct Start {
    pub recipe: Recipe,
    /// Its position among the entity's creates, and the request. A singleton has none.
    pub create: Option<(usize, Request)>,
}

impl Start {
    /// The ways that the scope's guards can tell apart, the plainest first.
    pub fn all(planner: &Planner<'_>, entity: EntityId, scope: &Scope) -> Vec<Self> {
        let creates = distinct(planner.matrix, entity, Effect::Create).into_iter().enumerate();
        let origins = creates
            .flat_map(|(index, one)| scope.branches(planner, Request::new(one)).into_iter().map(move |o| (index, o)));
        let mut origins: Vec<_> = origins.map(Some).collect();
        origins.extend(planner.matrix[entity].singleton.then_some(None));
        let recipes = [vec![Recipe::new()], scope.recipes(planner, Some(entity))].concat();
        combined(planner, &recipes, &origins, |recipe, create| Self { recipe: recipe.clone(), create: create.clone() })
    }

    /// Its create's number, where the creates are numbered after this many goals.
    pub fn number(&self, goals: usize) -> Option<usize> {
        self.create.as_ref().map(|(index, _)| goals + index)
    }

    /// A tour without goals.
    pub fn tour(&self, entity: EntityId) -> Tour {
        let create = self.create.as_ref().map(|(_, request)| request.clone());
        Tour { entity, company: Vec::new(), recipe: self.recipe.clone(), create, goals: Vec::new() }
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
    /// The functions that it sets out to call.
    pub fn ways(&self) -> Set<Way> {
        self.goals.iter().filter_map(Goal::way).chain(self.create.iter().map(|create| create.change.into())).collect()
    }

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
