//! The part of a matrix that bears on some guards, so that a search never tries what cannot help.

use std::collections::{BTreeMap, BTreeSet};

use super::Choice;
use super::effort::{Limit, MOST_COMBINATIONS};
use super::planner::Planner;
use super::request::{Anchor, Request};
use crate::matrix::{AttributeId, Effect, EntityId, Guard, Hop, InputId, Matrix, Operand, Source};
use crate::value::Value;

/// How to create each of some entities, where the way decides which guards its objects can ever meet.
pub(super) type Recipe = Vec<Request>;

/// How a change can help. Each kind is tried wherever those before it are.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mover {
    /// It gives an object that lacks one the parent which a guard speaks of.
    Links(AttributeId),
    Writes,
    /// It alters other objects than its own, which is therefore worth making.
    Influences,
}

#[derive(Default)]
pub(super) struct Scope {
    /// The guarded attributes, and those that guard their writers in turn.
    pub watched: BTreeSet<AttributeId>,
    /// The changes that can alter one of them on an object that exists, or prepare the way for that.
    pub movers: BTreeMap<Anchor, Mover>,
    /// The entities that those concern, each with the most of its objects that a guard can count.
    pub entities: BTreeMap<EntityId, usize>,
    /// `watched`, and what guards the creates of those entities.
    decisive: BTreeSet<AttributeId>,
    /// What the guards themselves ask for. An input tries that first.
    wanted: Vec<(AttributeId, Value)>,
}

impl Scope {
    pub fn new(matrix: &Matrix, guards: &[&Guard]) -> Self {
        let mut scope = Self::default();
        let conditions = guards.iter().map(|guard| &guard.condition);
        scope.wanted = conditions.filter_map(|one| Some((one.attribute, one.constants().next()?.clone()))).collect();
        let mut pending = guards.to_vec();
        while let Some(guard) = pending.pop() {
            scope.watch(matrix, guard.condition.attribute, &mut pending);
            for hop in &guard.condition.route {
                if let Hop::Up(reference) = *hop
                    && matrix[reference].optional
                    && scope.watched.insert(reference)
                {
                    scope.add_writers(matrix, reference, Mover::Links(reference), &mut pending);
                }
            }
        }
        scope.decisive = scope.watched.clone();
        let (mut entities, mut done) = (Vec::from_iter(scope.entities.keys().copied()), BTreeSet::new());
        while let Some(entity) = entities.pop() {
            let creates = matrix.changes_with(entity, Effect::Create).filter(|create| done.insert(*create));
            for guard in creates.flat_map(|(change, _)| &matrix[change].guards) {
                scope.decisive.insert(guard.condition.attribute);
                entities.push(guard.condition.attribute.entity);
            }
        }
        scope
    }

    fn add<'m>(&mut self, matrix: &'m Matrix, anchor: Anchor, mover: Mover, pending: &mut Vec<&'m Guard>) {
        let known = self.movers.entry(anchor).or_insert_with(|| {
            pending.extend(&matrix[anchor.0].guards);
            mover
        });
        *known = mover.max(*known);
    }

    fn add_writers<'m>(
        &mut self,
        matrix: &'m Matrix,
        written: AttributeId,
        mover: Mover,
        pending: &mut Vec<&'m Guard>,
    ) {
        self.entities.entry(written.entity).or_insert(1);
        for anchor in matrix.changes_with(written.entity, Effect::Update) {
            if matrix[anchor].source(written).is_some() {
                self.add(matrix, anchor, mover, pending);
            }
        }
    }

    fn watch<'m>(&mut self, matrix: &'m Matrix, attribute: AttributeId, pending: &mut Vec<&'m Guard>) {
        if !self.watched.insert(attribute) {
            return;
        }
        self.add_writers(matrix, attribute, Mover::Writes, pending);
        for &change in matrix.influencers(attribute.entity) {
            for influenced in matrix.influenced(change).iter().filter(|one| one.attributes.contains(&attribute)) {
                let (anchor, target) = ((change, influenced.from), &matrix[(change, influenced.from)]);
                self.add(matrix, anchor, Mover::Influences, pending);
                // The object that does the influencing may have to be made before its parent moves on.
                let waits = matrix[change].guards.iter().any(|guard| !guard.condition.route.is_empty());
                if waits && target.effect != Effect::Create && target.entity != attribute.entity {
                    self.entities.entry(target.entity).or_insert(1);
                    for create in matrix.changes_with(target.entity, Effect::Create) {
                        self.add(matrix, create, Mover::Influences, pending);
                    }
                }
            }
        }
        if let Some(derivation) = &matrix[attribute].derivation {
            derivation.sources().for_each(|source| self.watch(matrix, source, pending));
            if let Some(Hop::Down(by)) = derivation.route.last() {
                let counts = matrix.states(attribute).iter().filter_map(|state| match state {
                    Value::Int(count) => usize::try_from(*count).ok(),
                    _ => None,
                });
                let most = self.entities.entry(by.entity).or_insert(1);
                *most = counts.fold(*most, usize::max);
            }
        }
    }

    pub fn has_use_for_new_objects(&self) -> bool {
        self.movers.values().any(|mover| *mover == Mover::Influences)
    }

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
        values.sort_by_key(|value| !self.wanted.iter().any(|wanted| wanted.0 == attribute && wanted.1 == **value));
        values.extend(options.iter().find(|option| !states.contains(option)));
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
        let entities: BTreeSet<_> = self.decisive.iter().map(|attribute| attribute.entity).collect();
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

/// The inner recipe, with whatever of the outer one it leaves open.
pub(super) fn refined(outer: &Recipe, inner: Recipe) -> Recipe {
    let refine = |origin: Request| match outer.iter().find(|other| other.anchor() == origin.anchor()) {
        Some(other) => Request { guards: origin.guards.or(other.guards.clone()), ..other.clone().with(origin.choices) },
        None => origin,
    };
    inner.into_iter().map(refine).chain(outer.iter().cloned()).collect()
}

/// Each item with each option, up to the limit.
fn combined<T, O>(planner: &Planner<'_>, items: &[T], options: &[O], join: impl Fn(&T, &O) -> T) -> Vec<T> {
    let most = MOST_COMBINATIONS.max(options.len());
    if items.len() * options.len() > most {
        planner.effort.give_up::<()>(Limit::Combinations);
    }
    items.iter().flat_map(|item| options.iter().map(|option| join(item, option))).take(most).collect()
}
