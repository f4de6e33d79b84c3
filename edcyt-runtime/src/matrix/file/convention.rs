//! What a file means where it says nothing. The reader fills these in, and the writer leaves them out.

use std::collections::HashMap;

use crate::matrix::{
    Atlas, Attribute, AttributeId, Change, Effect, Entity, EntityId, Hop, Input, Lookup, ReadForm, Route, TargetId,
};

/// The keys of a cell, in the order in which they are written.
pub(super) const CELL_KEYS: &[&str] = &[
    "position",
    "way",
    "create",
    "update",
    "delete",
    "label",
    "implied",
    "influenced_by",
    "derived",
    "via",
    "writes",
    "when",
    "assume",
    "sets",
    "computes",
    "maps",
    "chooses",
    "links",
    "takes",
    "read",
    "best",
    "by",
    "only",
    "returns",
    "search",
    "joined",
    "consulted",
    "may_refuse",
    "upsert",
    "inputs",
    "input",
    "also",
];

pub(super) fn effect_key(effect: Effect) -> &'static str {
    match effect {
        Effect::Create => "create",
        Effect::Update => "update",
        Effect::Delete => "delete",
    }
}

pub(super) fn form_name(form: ReadForm) -> &'static str {
    match form {
        ReadForm::Row => "row",
        ReadForm::Rows => "rows",
        ReadForm::Count => "count",
    }
}

pub(super) fn attributes_where(id: EntityId, entity: &Entity, wanted: impl Fn(&Attribute) -> bool) -> Vec<AttributeId> {
    let found = entity.attributes.iter().enumerate().filter(|(_, attribute)| wanted(attribute));
    found.map(|(index, _)| AttributeId { entity: id, index }).collect()
}

pub(super) fn key(id: EntityId, entity: &Entity) -> Vec<AttributeId> {
    attributes_where(id, entity, |attribute| attribute.name == "id" && !entity.singleton)
}

/// What `create = true` or `update = true` writes. No store can choose a part of a key that refers to a parent.
pub(super) fn written(id: EntityId, entity: &Entity, effect: Effect) -> Vec<AttributeId> {
    let names_parent = |attribute: &Attribute| effect == Effect::Create && attribute.reference.is_some();
    attributes_where(id, entity, |attribute| !attribute.is_dependent() && (!attribute.key || names_parent(attribute)))
}

pub(super) fn lookups(id: EntityId, entity: &Entity) -> Vec<Lookup> {
    let key = attributes_where(id, entity, |attribute| attribute.key);
    key.into_iter().map(|attribute| Lookup { route: Route::new(), attribute }).collect()
}

pub(super) fn form(id: EntityId, entity: &Entity, by: &[Lookup]) -> ReadForm {
    let key = lookups(id, entity);
    let by_key = !key.is_empty() && key.iter().all(|part| by.contains(part));
    if by_key || entity.singleton { ReadForm::Row } else { ReadForm::Rows }
}

/// An input, given the first attribute that takes it.
pub(super) fn input(name: &str, feeds: Option<&Attribute>) -> Input {
    let refers_to = feeds.and_then(|attribute| attribute.reference.as_ref()).map(|reference| reference.parent);
    let nullable = feeds.is_some_and(|attribute| attribute.optional);
    Input { name: name.to_owned(), refers_to, nullable, ..Input::default() }
}

/// Whether another of the function's `ways` updates what this one creates, or creates what it updates.
pub(super) fn is_upsert<'c>(change: &Change, ways: impl IntoIterator<Item = &'c Change>) -> bool {
    ways.into_iter().flat_map(|other| change.targets.iter().zip(&other.targets)).any(|(one, other)| {
        one.entity == other.entity && one.effect != other.effect && one.effect.max(other.effect) == Effect::Update
    })
}

/// Where to look for the objects of another entity.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    /// The object itself, or an ancestor.
    Own,
    /// Never the object itself.
    Others,
    Up,
    Down,
}

/// The route between two entities, unless several are equally close.
pub(super) fn route(atlas: &Atlas, from: EntityId, to: EntityId, direction: Direction) -> Option<Route> {
    let mut routes = match direction {
        Direction::Own if from == to => return Some(Route::new()),
        Direction::Own | Direction::Up => atlas.upward(from, to),
        Direction::Down => atlas.downward(from, to),
        Direction::Others => Vec::new(),
    };
    if routes.is_empty() && from != to && direction != Direction::Own {
        routes = atlas.between(from, to);
    }
    (routes.len() < 2).then(|| routes.pop().unwrap_or_else(|| vec![Hop::Every(to)]))
}

/// Which of a call's objects a guard on `entity` starts from.
pub(super) fn anchor(atlas: &Atlas, subjects: &[EntityId], entity: EntityId) -> TargetId {
    let own = subjects.iter().position(|subject| *subject == entity);
    let child = || subjects.iter().position(|subject| !atlas.upward(*subject, entity).is_empty());
    TargetId(own.or_else(child).unwrap_or(0))
}

/// Tells apart things of one name: `note`, `note#2`.
#[derive(Default)]
pub(super) struct Handles(HashMap<String, usize>);

impl Handles {
    pub(super) fn of<'n>(names: impl IntoIterator<Item = &'n str>) -> Vec<String> {
        let mut handles = Self::default();
        names.into_iter().map(|name| handles.next(name)).collect()
    }

    pub(super) fn next(&mut self, name: &str) -> String {
        let count = self.0.entry(name.to_owned()).or_default();
        *count += 1;
        if *count == 1 && Self::name(name) == name { name.to_owned() } else { format!("{name}#{count}") }
    }

    pub(super) fn name(handle: &str) -> &str {
        handle.rsplit_once('#').filter(|(_, count)| count.parse::<usize>().is_ok()).map_or(handle, |(name, _)| name)
    }
}
