//! The way from an entity to the one that a clause names.

use super::Schema;
use crate::matrix::{EntityId, Hop, Route};
use crate::registry::declared::Clause;
use crate::registry::mistake::{Mistake, Result};

/// Which way a clause looks from its own entity to the one that it names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::registry) enum Direction {
    Up,
    Down,
    Either,
}

impl Schema {
    /// There is at least one.
    pub fn routes(&self, from: EntityId, clause: &Clause, direction: Direction) -> Result<Vec<Route>> {
        let to = self.named(clause)?;
        if self.entity(to).singleton || (self.entity(from).singleton && direction != Direction::Up) {
            return Ok(vec![vec![Hop::Every(to)]]);
        }
        let mut routes = match direction {
            Direction::Up => self.atlas.upward(from, to),
            Direction::Down => self.atlas.downward(from, to),
            Direction::Either => self.atlas.between(from, to),
        };
        let (ours, theirs) = (&self.entity(from).name, &self.entity(to).name);
        if let Some(via) = clause.via {
            let is_via = |hop: &Hop| matches!(hop, Hop::Up(by) | Hop::Down(by) if self.names_a_reference(*by, via));
            routes.retain(|route| route.iter().any(is_via));
            routes.truncate(1);
        }
        match clause.via {
            _ if !routes.is_empty() => Ok(routes),
            Some(via) => Err(Mistake::invalid(
                format!("`{via}` in `{theirs}[{via}]` is no reference between `{ours}` and `{theirs}`"),
                "name a field that has `references`",
            )),
            None if direction == Direction::Up && !self.atlas.upward(to, from).is_empty() => Err(Mistake::invalid(
                format!("a `{theirs}` is a child of a `{ours}`, and only the object itself or a parent can stand here"),
                format!(
                    "for a read through a link, say that its rows are the links, as in `read({theirs}: reference = id), \
                     read({ours}: a, b)`; for a guard, give `{ours}` an attribute with `count({theirs})`"
                ),
            )),
            None => {
                let (child, parent) = if direction == Direction::Down { (theirs, ours) } else { (ours, theirs) };
                Err(Mistake::invalid(
                    format!("no reference relates `{theirs}` to `{ours}`"),
                    format!(
                        "mark the field of `{child}` that holds the key of a `{parent}` with \
                         `#[edcyt(references({parent}))]`"
                    ),
                ))
            }
        }
    }

    /// The one way up to the entity that a clause names.
    pub fn route_up(&self, from: EntityId, clause: &Clause) -> Result<Route> {
        self.only_route(from, clause, self.routes(from, clause, Direction::Up)?)
    }

    /// Longer routes part at a grandparent's children, and set-up keeps those together, so any of them will do.
    pub(super) fn only_route(&self, from: EntityId, clause: &Clause, mut routes: Vec<Route>) -> Result<Route> {
        let (ours, theirs) = (&self.entity(from).name, &self.entity(self.named(clause)?).name);
        match routes.iter().map(Vec::as_slice).collect::<Vec<_>>()[..] {
            [] => Err(Mistake::invalid(
                format!("no other reference relates `{theirs}` to `{ours}`"),
                "add one with `references`",
            )),
            [[Hop::Up(first) | Hop::Down(first)], _, ..] => Err(Mistake::invalid(
                format!("more than one reference relates `{theirs}` to `{ours}`"),
                format!("name the one that is meant, as in `{theirs}[{}]`", self.attribute(*first).name),
            )),
            _ => Ok(routes.swap_remove(0)),
        }
    }
}
