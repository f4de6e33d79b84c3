//! Says why a plan lacks a function: no sequence reaches it, or the planner met a limit.

use super::effort::{CYCLE_PATIENCE, Limit, MOST_ANCESTORS, MOST_COMBINATIONS, MOST_MOVES, MOST_STATES, MOST_STEPS};
use super::planner::Planner;
use super::request::Request;
use crate::matrix::{ChangeId, Check, Effect, EntityId, Guard, Matrix, Problem, Way};

/// A function that the tours have missed, with the limit that cut the search for it short, if one did.
pub(super) type Missed = (Way, Option<Limit>);

pub(super) fn explain_all(planner: &Planner<'_>, entity: EntityId, missed: Vec<Missed>) -> Vec<Problem> {
    if planner.effort.is_exhausted() {
        return vec![too_large(planner.matrix, entity)];
    }
    planner.effort.renew(CYCLE_PATIENCE);
    let problem = |(way, limit): Missed| match limit {
        Some(limit) => given_up(planner.matrix, entity, way, limit),
        None => explain(planner, entity, way),
    };
    missed.into_iter().map(problem).collect()
}

pub(super) fn too_large(matrix: &Matrix, entity: EntityId) -> Problem {
    let name = &matrix[entity].name;
    Problem {
        check: Check::PlanLimit,
        place: matrix[entity].place.clone(),
        message: format!(
            "The plan for `{name}` passes the limit on plan size: {MOST_STEPS} steps, or {MOST_MOVES} moves tried."
        ),
        remedy: format!(
            "give it a lower `level` under `[entity.{name}]` in edcyt.toml, or split it into several entities"
        ),
        entities: vec![name.clone()],
    }
}

fn given_up(matrix: &Matrix, entity: EntityId, way: Way, limit: Limit) -> Problem {
    let function = &matrix[matrix.function_of(way)];
    let shortcut = "add an adapter to the test file that creates the object as this function needs it";
    let limit = match limit {
        Limit::Size => return too_large(matrix, entity),
        Limit::States => format!("lifecycle states (at most {MOST_STATES} in a search)"),
        Limit::Combinations => format!("combinations of starting states and inputs ({MOST_COMBINATIONS})"),
        Limit::Ancestors => format!("the depth of ancestors ({MOST_ANCESTORS} generations)"),
    };
    Problem {
        check: Check::PlanLimit,
        place: function.place.clone(),
        message: format!("The search for a way to `{}` stopped at the limit on {limit}.", function.name),
        remedy: format!("check that its guards can hold together; if they can, {shortcut}"),
        entities: vec![matrix[entity].name.clone()],
    }
}

/// Why no sequence reaches the function.
pub(super) fn explain(planner: &Planner<'_>, entity: EntityId, way: Way) -> Problem {
    let matrix = planner.matrix;
    let function = &matrix[matrix.function_of(way)];
    let (cause, remedy) = match way {
        Way::Read(read) => unmet(planner, &matrix[read].guards),
        Way::Change(change) => {
            let anchor = matrix.changes_of(entity).iter().copied().find(|anchor| anchor.0 == change);
            let reaches = |guards: &[Guard]| {
                anchor.is_some_and(|anchor| {
                    planner.script().prepare(&Request::new(anchor).guarded(guards.to_vec())).is_some()
                })
            };
            let guards = &matrix[change].guards;
            match uncreated(planner, change) {
                Some(missing) => not_set_up(planner, missing),
                None if guards.is_empty() || !reaches(&[]) => (
                    "the objects that it needs cannot be set up together".to_owned(),
                    "check the `references`, `same` and `on_delete` of the entities that it touches".to_owned(),
                ),
                None => unmet(planner, guards.chunks(1).find(|guard| !reaches(guard)).unwrap_or(guards)),
            }
        }
    };
    Problem {
        check: Check::UnreachableFunction,
        place: function.place.clone(),
        message: format!("No sequence of calls reaches `{}`: {cause}.", function.name),
        remedy,
        entities: vec![matrix[entity].name.clone()],
    }
}

fn unmet(planner: &Planner<'_>, guards: &[Guard]) -> (String, String) {
    let matrix = planner.matrix;
    let spelt: Vec<_> = guards.iter().map(|guard| format!("`{}`", matrix.spell(guard))).collect();
    let cause = format!("{} never {}", spelt.join(" and "), if guards.len() == 1 { "holds" } else { "hold together" });
    let Some(attribute) = guards.first().map(|guard| guard.condition.attribute) else { return (cause, String::new()) };
    let (entity, name) = (&matrix[attribute.entity], &matrix[attribute].name);
    let start = match entity.singleton {
        true => format!("#[edcyt(singleton({name} = …))]"),
        false => format!("create({}: {name} = …)", entity.name),
    };
    let remedy = format!(
        "state the value that it starts with, as in `{start}`, and the one that each function gives it, as in \
         `update({}: {name} = …)`; or correct the guard",
        entity.name
    );
    (cause, remedy)
}

/// An entity that the change needs an object of, and that none can be had of.
fn uncreated(planner: &Planner<'_>, change: ChangeId) -> Option<EntityId> {
    let (matrix, change) = (planner.matrix, &planner.matrix[change]);
    let mut targets = change.targets.iter().filter(|one| one.effect != Effect::Create).map(|one| one.entity);
    let has_no_create = |entity: EntityId| matrix.changes_with(entity, Effect::Create).next().is_none();
    let cannot_be_made = |entity: &EntityId| planner.script().make(*entity, &[], false).is_none();
    let mut parents = change.inputs.iter().filter(|input| !input.nullable).filter_map(|input| input.refers_to);
    targets
        .find(|entity| !matrix[*entity].singleton && (has_no_create(*entity) || cannot_be_made(entity)))
        .or_else(|| parents.find(cannot_be_made))
}

fn not_set_up(planner: &Planner<'_>, entity: EntityId) -> (String, String) {
    let name = &planner.matrix[entity].name;
    match planner.matrix.changes_with(entity, Effect::Create).next() {
        Some((create, _)) => (
            format!("it needs a `{name}`, and `{}` cannot make one first", planner.matrix.name_of(create)),
            format!("add a way to `create({name})` that needs no other `{name}` and whose guards can be met"),
        ),
        None => (
            format!("it needs a `{name}` that the case has created, and no function creates one"),
            format!(
                "mark a function with `create({name})`, or write a short adapter in the test file that inserts one"
            ),
        ),
    }
}
