//! Derives the Influenced operations from references, counts, sums, copies and embeddings.

use super::{Atlas, AttributeId, Change, Effect, Entity, EntityId, Hop, OnDelete, Route, TargetId};
use crate::light::{Set, Sort};

/// The most references that an influence is followed across.
const FARTHEST: usize = 8;

/// Objects besides its targets that a change alters: an I cell.
#[derive(Clone, Debug, PartialEq)]
pub struct Influenced {
    pub entity: EntityId,
    /// The target at which `route` starts.
    pub from: TargetId,
    pub route: Route,
    /// The attributes that may change.
    pub attributes: Vec<AttributeId>,
    /// The objects themselves may come or go.
    pub existence: bool,
}

/// Spreads a change's effects to the attributes that depend on them.
pub(super) struct Spread<'m> {
    entities: &'m [Entity],
    atlas: &'m Atlas,
    /// For each entity, the attributes that depend on its objects.
    dependents: Vec<Vec<Dependent>>,
}

struct Dependent {
    attribute: AttributeId,
    /// From the objects depended on to the attribute's own.
    route: Route,
    /// The attributes depended on. `None`: all of them.
    sources: Option<Vec<AttributeId>>,
}

impl<'m> Spread<'m> {
    pub(super) fn new(entities: &'m [Entity], atlas: &'m Atlas) -> Self {
        let mut dependents: Vec<Vec<Dependent>> = entities.iter().map(|_| Vec::new()).collect();
        for (position, entity) in entities.iter().enumerate() {
            for (index, declared) in entity.attributes.iter().enumerate() {
                let attribute = AttributeId { entity: EntityId(position), index };
                let (route, sources) = match (&declared.derivation, &declared.embeds) {
                    (Some(derivation), _) => (&derivation.route, Some(derivation.sources().collect::<Vec<_>>())),
                    (None, Some(embedding)) => (&embedding.route, None),
                    (None, None) => continue,
                };
                let links: Vec<_> = route.iter().filter_map(reference_of).collect();
                for (last, hop) in route.iter().enumerate() {
                    let sources = if last + 1 == route.len() { sources.clone() } else { Some(Vec::new()) };
                    dependents[atlas.arrival(*hop).0].push(Dependent {
                        attribute,
                        route: atlas.reversed(attribute.entity, &route[..=last]),
                        sources: sources.map(|sources| [sources, links.clone()].concat()),
                    });
                }
            }
        }
        Self { entities, atlas, dependents }
    }

    pub(super) fn influenced(&self, change: &Change) -> Vec<Influenced> {
        let mut reached: Vec<(Influenced, Effect)> = Vec::new();
        for (from, target) in change.targets() {
            let (attributes, existence) = (target.written().collect(), target.effect != Effect::Update);
            let own = Influenced { entity: target.entity, from, route: Route::new(), attributes, existence };
            reached.push((own, target.effect));
        }
        for influence in &change.influences {
            let attributes = influence.assignments.iter().map(|assignment| assignment.attribute).collect();
            let (entity, from, route) = (influence.entity, influence.from, influence.route.clone());
            reached.push((Influenced { entity, from, route, attributes, existence: false }, Effect::Update));
        }
        let (mut known, mut next) = (Set::new(), 0);
        while let Some((cause, effect)) = reached.get(next) {
            let mut consequences = self.consequences(cause, *effect);
            // The last hop tells two references apart, and keeps a cycle of references finite.
            consequences.retain(|(Influenced { entity, from, route, attributes, existence }, _)| {
                route.len() <= FARTHEST
                    && known.insert((*entity, *from, route.last().copied(), attributes.clone(), *existence))
            });
            reached.extend(consequences);
            next += 1;
        }
        merged(reached.into_iter().map(|(influenced, _)| influenced).filter(|found| !found.route.is_empty()))
    }

    fn consequences(&self, cause: &Influenced, effect: Effect) -> Vec<(Influenced, Effect)> {
        let beyond = |hops: &[Hop], entity, attributes, existence| {
            let route = joined(&cause.route, hops);
            Influenced { entity, from: cause.from, route, attributes, existence }
        };
        let mut found = Vec::new();
        for dependent in &self.dependents[cause.entity.0] {
            // Nothing refers to an object yet when it is made, and `on_delete` speaks for it when it goes.
            let through_children = matches!(dependent.route.first(), Some(Hop::Down(_)));
            let touches = |sources: &Vec<_>| cause.attributes.iter().any(|attribute| sources.contains(attribute));
            let altered = !cause.attributes.is_empty() && dependent.sources.as_ref().is_none_or(touches);
            let is_affected = if cause.existence { !through_children } else { altered };
            if is_affected {
                let attribute = dependent.attribute;
                found.push((beyond(&dependent.route, attribute.entity, vec![attribute], false), Effect::Update));
            }
        }
        if effect == Effect::Delete {
            for &child in self.atlas.children(cause.entity) {
                let reference = self.entities[child.entity.0].attributes[child.index].reference.as_ref();
                let (attributes, effect) = match reference.and_then(|reference| reference.on_delete) {
                    Some(OnDelete::Cascade) => (Vec::new(), Effect::Delete),
                    Some(OnDelete::SetNull) => (vec![child], Effect::Update),
                    Some(OnDelete::Keep) => (Vec::new(), Effect::Update),
                    Some(OnDelete::Restrict) | None => continue,
                };
                found.push((beyond(&[Hop::Down(child)], child.entity, attributes, effect == Effect::Delete), effect));
            }
        }
        found
    }
}

fn reference_of(hop: &Hop) -> Option<AttributeId> {
    match hop {
        Hop::Up(reference) | Hop::Down(reference) => Some(*reference),
        Hop::Every(_) => None,
    }
}

/// Appends hops to a route. Going down a reference and up it again cancels out.
fn joined(route: &[Hop], hops: &[Hop]) -> Route {
    let mut joined = route.to_vec();
    for &hop in hops {
        match (joined.last(), hop) {
            (Some(&Hop::Down(down)), Hop::Up(up)) if down == up => drop(joined.pop()),
            _ => joined.push(hop),
        }
    }
    joined
}

fn merged(all: impl Iterator<Item = Influenced>) -> Vec<Influenced> {
    let mut merged: Vec<_> = all.collect();
    merged.order_by(|a, b| (a.entity, a.from, &a.route).cmp(&(b.entity, b.from, &b.route)));
    merged.dedup_by(|later, kept| {
        let is_same = (later.from, &later.route) == (kept.from, &kept.route);
        if is_same {
            kept.attributes.append(&mut later.attributes);
            kept.existence |= later.existence;
        }
        is_same
    });
    for influenced in &mut merged {
        influenced.attributes.order();
        influenced.attributes.dedup();
    }
    merged
}
