//! Says why no sequence reaches a function.

use super::request::Request;
use super::script::Planner;
use crate::matrix::{Check, Effect, EntityId, Guard, Problem, Way};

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
            match uncreated(planner, way) {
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
fn uncreated(planner: &Planner<'_>, way: Way) -> Option<EntityId> {
    let Way::Change(change) = way else { return None };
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
