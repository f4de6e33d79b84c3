//! Fixtures, restarts and invariants: which there are, and what each takes.

use std::any::TypeId;

use super::binding::{Argument, FixtureId};
use super::declared::{Duty, Function, Parameter, Passing, Type};
use super::mistake::{Mistake, Result};
use crate::light::Sort;
use crate::matrix::{Check, Problem};

/// A function that takes nothing but fixtures.
pub struct Routine {
    pub function: Function,
    pub arguments: Vec<Argument>,
}

#[derive(Default)]
pub struct Support {
    /// Each comes after those that it takes.
    pub fixtures: Vec<Routine>,
    /// Each with the fixture that it replaces.
    pub reopens: Vec<(FixtureId, Routine)>,
    pub invariants: Vec<Routine>,
}

impl Support {
    pub(super) fn assemble(mut functions: Vec<Function>, problems: &mut Vec<Problem>) -> Self {
        let mut support = Self::default();
        functions.order_by_key(|function| (function.duty != Duty::Fixture, function.origin.file, function.origin.line));
        while !functions.is_empty() {
            let is_ready = |one: &Function| one.duty == Duty::Fixture && support.arguments(one).is_ok();
            let function = functions.remove(functions.iter().position(is_ready).unwrap_or(0));
            let origin = function.origin;
            let is_made_later = |ty: Type| {
                functions.iter().any(|one| one.duty == Duty::Fixture && one.made().is_some_and(|made| made.id == ty.id))
            };
            let waits_for_another = function.parameters.iter().filter_map(|parameter| parameter.ty).any(is_made_later);
            if let Err(mut mistake) = support.add(function) {
                if waits_for_another {
                    mistake = Mistake::new(
                        Check::MissingFixture,
                        "it takes a fixture that cannot be made before it",
                        "see that each fixture's parameters can be made, and that none take each other in a circle",
                    );
                }
                problems.push(mistake.of(origin.name, origin.place(), Vec::new()));
            }
        }
        support.reopens.order_by_key(|(fixture, _)| fixture.0);
        support
    }

    fn add(&mut self, function: Function) -> Result<()> {
        let existing = function.made().and_then(|ty| self.fixture_of(ty.id));
        let made = function.made().map(Type::short_name).unwrap_or_default();
        let routine = Routine { arguments: self.arguments(&function)?, function };
        match (routine.function.duty, existing) {
            (Duty::Fixture, Some(other)) => {
                let cause = format!("`{}` makes a `{made}` already", self.fixtures[other.0].function.origin.name);
                return Err(Mistake::invalid(
                    cause,
                    "fixtures are told apart by type: remove one, or wrap it in a newtype",
                ));
            }
            (Duty::Fixture, None) => self.fixtures.push(routine),
            (Duty::Reopen, Some(fixture)) => self.reopens.push((fixture, routine)),
            (Duty::Reopen, None) => return Err(missing(&made, "it restarts")),
            (Duty::Invariant | Duty::Crud, _) => self.invariants.push(routine),
        }
        Ok(())
    }

    fn arguments(&self, function: &Function) -> Result<Vec<Argument>> {
        let argument = |parameter: &Parameter| {
            let restarted = function.made().filter(|_| function.duty == Duty::Reopen).map(|ty| ty.id);
            match (parameter.ty.and_then(|ty| Some((ty.id, self.fixture_of(ty.id)?))), parameter.passing) {
                (Some((id, fixture)), Passing::Moved(_)) if Some(id) == restarted => Ok(Argument::Surrendered(fixture)),
                _ => self.argument(parameter)?.ok_or_else(|| missing_for(parameter)),
            }
        };
        let arguments: Vec<_> = function.parameters.iter().map(argument).collect::<Result<_>>()?;
        check_borrows(function, &arguments).map(|()| arguments)
    }

    fn fixture_of(&self, ty: TypeId) -> Option<FixtureId> {
        self.fixtures.iter().position(|one| one.function.made().is_some_and(|made| made.id == ty)).map(FixtureId)
    }

    /// The fixture that has the parameter's type, if there is one.
    pub(super) fn argument(&self, parameter: &Parameter) -> Result<Option<Argument>> {
        let Some(ty) = parameter.ty else { return Ok(None) };
        let mut fitting = [ty.id].into_iter().chain(parameter.lenders.iter().copied());
        let Some(fixture) = fitting.find_map(|id| self.fixture_of(id)) else { return Ok(None) };
        if let Passing::Moved(None) = parameter.passing {
            let cause = format!(
                "`{}` takes the fixture `{}` by value, and that is not `Clone`",
                parameter.name(),
                ty.short_name()
            );
            return Err(Mistake::unfillable(
                cause,
                "derive `Clone` for it, or annotate an adapter that takes a reference",
            ));
        }
        Ok(Some(Argument::Fixture(fixture)))
    }
}

fn missing(ty: &str, wanted: &str) -> Mistake {
    let remedy = format!("add `#[edcyt::fixture] fn name() -> {ty}` to the test file");
    Mistake::new(Check::MissingFixture, format!("{wanted} a `{ty}`, and no fixture makes one"), remedy)
}

pub(super) fn missing_for(parameter: &Parameter) -> Mistake {
    missing(&parameter.ty.map(|ty| ty.short_name()).unwrap_or_default(), &format!("`{}` is", parameter.name()))
}

/// A fixture cannot be lent twice at once if one of the two may change it.
pub(super) fn check_borrows(function: &Function, arguments: &[Argument]) -> Result<()> {
    let mut loans = Vec::new();
    for (position, (parameter, argument)) in function.parameters.iter().zip(arguments).enumerate() {
        if let (Argument::Fixture(fixture), Passing::Shared | Passing::Exclusive) = (argument, parameter.passing)
            && lasts_the_call(function, position)
        {
            loans.push((parameter, *fixture));
        }
    }
    for &(parameter, fixture) in &loans {
        let is_lent_twice = loans.iter().filter(|(_, other)| *other == fixture).count() > 1;
        if is_lent_twice && matches!(parameter.passing, Passing::Exclusive) {
            return Err(Mistake::unfillable(
                format!("`{}` borrows a fixture mutably, and another parameter borrows the same one", parameter.name()),
                "annotate an adapter that takes the fixture once",
            ));
        }
    }
    Ok(())
}

/// What a closure in `args` borrows is free again before the call, unless the closure's value may point into it.
fn lasts_the_call(function: &Function, position: usize) -> bool {
    let points_into_it = |parameter: &Parameter| {
        matches!(parameter.passing, Passing::Shared)
            && parameter.given.as_ref().is_some_and(|closure| closure.parameters.contains(&position))
    };
    !function.parameters[position].serves_args || function.parameters.iter().any(points_into_it)
}
