//! The part of a matrix that bears on some guards, so that a search never tries what cannot help.

use std::collections::BTreeSet;

use super::Choice;
use super::request::{Anchor, Request};
use crate::matrix::{AttributeId, Effect, EntityId, InputId, Matrix};

/// The most combinations of state inputs that one call is tried with.
const MOST_VARIANTS: usize = 16;
const MOST_RECIPES: usize = 32;

/// How to create each of some entities, where the way decides which guards its objects can ever meet.
pub(super) type Recipe = Vec<Request>;

pub(super) struct Scope {
    /// The guarded attributes, and those that guard their writers in turn.
    pub attributes: BTreeSet<AttributeId>,
    /// The changes that can alter one of them on an object that exists.
    pub movers: BTreeSet<Anchor>,
}

impl Scope {
    pub fn new(matrix: &Matrix, guarded: &BTreeSet<AttributeId>) -> Self {
        let mut scope = Self { attributes: BTreeSet::new(), movers: BTreeSet::new() };
        let mut pending: Vec<_> = guarded.iter().copied().collect();
        while let Some(attribute) = pending.pop() {
            if !scope.attributes.insert(attribute) {
                continue;
            }
            let writes = |anchor: &Anchor| matrix[*anchor].source(attribute).is_some();
            let mut movers: Vec<_> = matrix.changes_with(attribute.entity, Effect::Update).filter(writes).collect();
            for &change in matrix.influencers(attribute.entity) {
                let reaching = matrix.influenced(change).iter().filter(|one| one.attributes.contains(&attribute));
                movers.extend(reaching.map(|influenced| (change, influenced.from)));
            }
            for &(change, _) in
                movers.iter().chain(&Vec::from_iter(matrix.changes_with(attribute.entity, Effect::Create)))
            {
                pending.extend(matrix[change].guards.iter().map(|guard| guard.condition.attribute));
            }
            pending.extend(matrix[attribute].derivation.iter().flat_map(|derivation| derivation.sources()));
            scope.movers.extend(movers);
        }
        scope
    }

    /// The request, once for each state that its inputs can set.
    pub fn variants(&self, matrix: &Matrix, request: Request) -> Vec<Request> {
        let change = &matrix[request.change];
        let mut variants = vec![request.clone()];
        for (id, input) in change.inputs().filter(|(id, _)| request.choice(*id).is_none()) {
            let Some((_, attribute)) = change.fed_by(id).find(|(_, fed)| self.attributes.contains(fed)) else {
                continue;
            };
            let states = matrix.states(attribute);
            let mut choices: Vec<Option<Choice>> = Vec::new();
            let possible = |state: &&_| input.options.is_empty() || input.options.contains(state);
            choices.extend(states.iter().filter(possible).map(|state| Some(Choice::ordinary(state.clone()))));
            let other = input.options.iter().find(|option| !states.contains(option));
            match other {
                Some(option) => choices.push(Some(Choice::ordinary(option.clone()))),
                None if input.refers_to.is_some() => choices.push(None),
                None if input.options.is_empty() => choices.push(Some(Choice::Fresh)),
                None => {}
            }
            variants = combined(&variants, id, &choices);
        }
        variants
    }

    /// The combinations of ways to create the entities in scope. `except` is left for the caller to create.
    pub fn recipes(&self, matrix: &Matrix, except: Option<EntityId>) -> Vec<Recipe> {
        let entities: BTreeSet<_> = self.attributes.iter().map(|attribute| attribute.entity).collect();
        let mut recipes = vec![Recipe::new()];
        for entity in entities.into_iter().filter(|entity| Some(*entity) != except) {
            let creates = matrix.changes_with(entity, Effect::Create);
            let origins: Vec<_> = creates.flat_map(|anchor| self.variants(matrix, Request::new(anchor))).collect();
            if !origins.is_empty() {
                let extend = |recipe: &Recipe| -> Vec<Recipe> {
                    origins.iter().map(|origin| [recipe.as_slice(), std::slice::from_ref(origin)].concat()).collect()
                };
                recipes = recipes.iter().flat_map(extend).take(MOST_RECIPES).collect();
            }
        }
        recipes
    }
}

fn combined(requests: &[Request], input: InputId, choices: &[Option<Choice>]) -> Vec<Request> {
    let with =
        |request: &Request, choice: &Option<Choice>| request.clone().with(choice.clone().map(|one| (input, one)));
    let all = requests.iter().flat_map(|request| choices.iter().map(move |choice| with(request, choice)));
    all.take(MOST_VARIANTS).collect()
}
