//! Finds the routes between entities.

use super::{AttributeId, Entity, EntityId, Hop, Route};

/// The most references that a route follows.
const LONGEST: usize = 4;

pub struct Atlas {
    /// For each entity, its references with their parents.
    up: Box<[Vec<(AttributeId, EntityId)>]>,
    /// For each entity, the references to it.
    down: Box<[Vec<AttributeId>]>,
}

impl Atlas {
    pub fn new(entities: &[Entity]) -> Self {
        let mut atlas =
            Self { up: vec![Vec::new(); entities.len()].into(), down: vec![Vec::new(); entities.len()].into() };
        for (position, entity) in entities.iter().enumerate() {
            for (index, attribute) in entity.attributes.iter().enumerate() {
                let Some(reference) = &attribute.reference else { continue };
                let id = AttributeId { entity: EntityId(position), index };
                atlas.up[position].push((id, reference.parent));
                atlas.down[reference.parent.0].push(id);
            }
        }
        atlas
    }

    /// The references of `child`, each with the entity that it refers to.
    pub fn parents(&self, child: EntityId) -> &[(AttributeId, EntityId)] {
        &self.up[child.0]
    }

    pub fn refers_to(&self, child: EntityId, parent: EntityId) -> bool {
        self.parents(child).iter().any(|(_, entity)| *entity == parent)
    }

    /// The references to `parent`.
    pub fn children(&self, parent: EntityId) -> &[AttributeId] {
        &self.down[parent.0]
    }

    /// The shortest routes that lead up from `child` to `ancestor`.
    pub fn upward(&self, child: EntityId, ancestor: EntityId) -> Vec<Route> {
        self.ancestry(child).into_iter().find(|(entity, _)| *entity == ancestor).map_or(Vec::new(), |found| found.1)
    }

    /// The shortest routes that lead down from `ancestor` to `child`.
    pub fn downward(&self, ancestor: EntityId, child: EntityId) -> Vec<Route> {
        self.upward(child, ancestor).iter().map(|route| self.reversed(child, route)).collect()
    }

    /// The shortest route to an ancestor that starts with this reference.
    pub fn through(&self, reference: AttributeId, ancestor: EntityId) -> Option<Route> {
        let parent = self.arrival(Hop::Up(reference));
        let rest = if parent == ancestor { Route::new() } else { self.upward(parent, ancestor).into_iter().next()? };
        Some([&[Hop::Up(reference)], rest.as_slice()].concat())
    }

    /// The shortest route to an ancestor that starts with another reference of the same entity.
    pub fn around(&self, reference: AttributeId, ancestor: EntityId) -> Option<Route> {
        let others = self.parents(reference.entity).iter().filter(|(other, _)| *other != reference);
        others.filter_map(|(other, _)| self.through(*other, ancestor)).min_by_key(Vec::len)
    }

    /// The closest relations between two entities: ancestors, descendants, or else parents of a common child.
    pub fn between(&self, from: EntityId, to: EntityId) -> Vec<Route> {
        let mut routes = [self.upward(from, to), self.downward(from, to)].concat();
        let shortest = routes.iter().map(Vec::len).min();
        routes.retain(|route| Some(route.len()) == shortest);
        if routes.is_empty() {
            for &down in self.children(from) {
                let others = self.parents(down.entity).iter().filter(|(up, parent)| *parent == to && *up != down);
                routes.extend(others.map(|(up, _)| vec![Hop::Down(down), Hop::Up(*up)]));
            }
        }
        routes
    }

    /// The ancestors of an entity, nearest first, each with its shortest routes.
    pub fn ancestry(&self, child: EntityId) -> Vec<(EntityId, Vec<Route>)> {
        let mut found: Vec<(EntityId, Vec<Route>)> = Vec::new();
        let mut frontier = vec![(child, Route::new())];
        for length in 1..=LONGEST {
            for (entity, route) in std::mem::take(&mut frontier) {
                for &(reference, parent) in self.parents(entity) {
                    let longer = [route.as_slice(), &[Hop::Up(reference)]].concat();
                    match found.iter_mut().find(|(known, _)| *known == parent) {
                        Some((_, routes)) if routes[0].len() == length => routes.push(longer),
                        Some(_) => {}
                        None => {
                            found.push((parent, vec![longer.clone()]));
                            frontier.push((parent, longer));
                        }
                    }
                }
            }
        }
        found
    }

    /// The entity at which a hop arrives.
    pub fn arrival(&self, hop: Hop) -> EntityId {
        match hop {
            Hop::Up(reference) => {
                let parent = self.parents(reference.entity).iter().find(|(id, _)| *id == reference);
                parent.map_or(reference.entity, |(_, parent)| *parent)
            }
            Hop::Down(reference) => reference.entity,
            Hop::Every(entity) => entity,
        }
    }

    /// The way back along a route that starts at `start`.
    pub fn reversed(&self, start: EntityId, route: &[Hop]) -> Route {
        let departures = std::iter::once(start).chain(route.iter().map(|hop| self.arrival(*hop)));
        let back = |(hop, departure): (&Hop, EntityId)| match *hop {
            Hop::Up(reference) => Hop::Down(reference),
            Hop::Down(reference) => Hop::Up(reference),
            Hop::Every(_) => Hop::Every(departure),
        };
        let mut reversed: Route = route.iter().zip(departures).map(back).collect();
        reversed.reverse();
        reversed
    }
}
