//! The ways to make a call, or to create some objects, that the guards of a scope can tell apart.

use super::Choice;
use super::effort::{Limit, MOST_COMBINATIONS};
use super::planner::Planner;
use super::request::Request;
use super::scope::Scope;
use crate::light::{Set, Sort};
use crate::matrix::{AttributeId, Effect, EntityId, InputId, Matrix, Operand, Source};

/// How to create each of some entities, where the way decides which guards its objects can ever meet.
pub(super) type Recipe = Vec<Request>;

impl Scope {
    /// The request, once for each state that its inputs can set.
    pub fn variants(&self, planner: &Planner<'_>, request: Request) -> Vec<Request> {
        let change = &planner.matrix[request.change];
        let open = change.inputs().filter(|(id, input)| request.choice(*id).is_none() && input.refers_to.is_none());
        let open: Vec<_> = open.filter_map(|(id, _)| Some((id, self.choices(planner.matrix, &request, id)?))).collect();
        open.into_iter().fold(vec![request], |requests, (id, choices)| {
            combined(planner, &requests, &choices, |request, choice| request.clone().with([(id, choice.clone())]))
        })
    }

    /// A choice for each state, and one for all other values. `None` if the input sets no state.
    fn choices(&self, matrix: &Matrix, request: &Request, id: InputId) -> Option<Vec<Choice>> {
        let change = &matrix[request.change];
        let influenced = change.influences.iter().flat_map(|influence| &influence.assignments);
        let influenced = influenced.filter(|one| one.source == Source::Input(id)).map(|one| one.attribute);
        let attribute = change.fed_by(id).map(|fed| fed.1).chain(influenced).find(|fed| self.decisive.contains(fed))?;
        let (states, options) = (matrix.states(attribute), &change.inputs[id.0].options);
        let mut values: Vec<_> = states.iter().filter(|state| options.is_empty() || options.contains(state)).collect();
        values.order_by_key(|value| !self.wanted.iter().any(|wanted| wanted.0 == attribute && wanted.1 == **value));
        let others = options.iter().filter(|option| !states.contains(option));
        values.extend(others.take(if is_mapped(matrix, attribute) { usize::MAX } else { 1 }));
        let choices = values.into_iter().cloned().map(Choice::ordinary);
        Some(choices.chain(options.is_empty().then_some(Choice::Fresh)).collect())
    }

    /// The variants of a request, each also once for every state in which its guards allow it.
    pub fn branches(&self, planner: &Planner<'_>, request: Request) -> Vec<Request> {
        let guards = &planner.matrix[request.change].guards;
        let mut branches = self.variants(planner, request);
        for (index, guard) in guards.iter().enumerate() {
            let allowed = &guard.condition.allowed;
            if allowed.len() > 1 && self.watched.contains(&guard.condition.attribute) {
                let narrowings: Vec<Option<&Operand>> = [None].into_iter().chain(allowed.iter().map(Some)).collect();
                branches = combined(planner, &branches, &narrowings, |branch, operand| {
                    let Some(operand) = *operand else { return branch.clone() };
                    let mut guards = branch.guards.clone().unwrap_or_else(|| guards.clone());
                    guards[index].condition.allowed = vec![operand.clone()];
                    branch.clone().guarded(guards)
                });
            }
        }
        branches
    }

    /// The combinations of ways to create the entities in scope. `except` is left for the caller to create.
    pub fn recipes(&self, planner: &Planner<'_>, except: Option<EntityId>) -> Vec<Recipe> {
        let entities: Set<_> = self.decisive.iter().map(|attribute| attribute.entity).collect();
        let mut recipes = vec![Recipe::new()];
        for entity in entities.into_iter().filter(|entity| Some(*entity) != except) {
            let creates = planner.matrix.changes_with(entity, Effect::Create);
            let origins: Vec<_> = creates.flat_map(|create| self.branches(planner, Request::new(create))).collect();
            if !origins.is_empty() {
                let extended = |recipe: &Recipe, origin: &Request| [recipe, std::slice::from_ref(origin)].concat();
                recipes = combined(planner, &recipes, &origins, extended);
            }
        }
        recipes.retain(|recipe| !recipe.is_empty());
        recipes
    }
}

/// Whether an expression maps the attribute's values, so that those which no guard mentions may still differ in effect.
fn is_mapped(matrix: &Matrix, attribute: AttributeId) -> bool {
    let updates = matrix.changes_with(attribute.entity, Effect::Update).flat_map(|one| &matrix[one].assignments);
    let influences = matrix.influencers(attribute.entity).iter().flat_map(|change| &matrix[*change].influences);
    let mut assignments = updates.chain(influences.flat_map(|influence| &influence.assignments));
    assignments.any(|one| {
        one.attribute == attribute && matches!(&one.source, Source::Computed { table, .. } if !table.is_empty())
    })
}

/// The inner recipe, with whatever of the outer one it leaves open.
pub(super) fn refined(outer: &Recipe, inner: Recipe) -> Recipe {
    let refine = |origin: Request| match outer.iter().find(|other| other.anchor() == origin.anchor()) {
        Some(other) => Request { guards: origin.guards.or(other.guards.clone()), ..other.clone().with(origin.choices) },
        None => origin,
    };
    inner.into_iter().map(refine).chain(outer.iter().cloned()).collect()
}

/// Each item with each option, up to the limit.
pub(super) fn combined<T, O, J>(
    planner: &Planner<'_>,
    items: &[T],
    options: &[O],
    join: impl Fn(&T, &O) -> J,
) -> Vec<J> {
    let most = MOST_COMBINATIONS.max(options.len());
    if items.len() * options.len() > most {
        planner.effort.give_up::<()>(Limit::Combinations);
    }
    items.iter().flat_map(|item| options.iter().map(|option| join(item, option))).take(most).collect()
}
