//! What the data forbids, apart from guards: taken values, children in the way, and incoherent references.

use super::{Life, Shadow};
use crate::matrix::{AttributeId, EntityId, Identifier, OnDelete};
use crate::plan::ObjectId;

impl Shadow<'_> {
    /// Whether one of the others is known to have the object's values for the identifier. `None` never collides.
    fn shares(&self, id: ObjectId, identifier: &Identifier, others: &[ObjectId]) -> bool {
        let mut rivals = others.to_vec();
        rivals.retain(|other| *other != id);
        for &part in &identifier.attributes {
            if rivals.is_empty() {
                break;
            }
            match self.value(id, part) {
                Some(own) if !own.value.is_null() => rivals.retain(|rival| self.is(*rival, part, &own.value)),
                _ => return false,
            }
        }
        !rivals.is_empty()
    }

    /// The first identifier for which another living object has the same values.
    pub fn shared_identifier(&self, id: ObjectId) -> Option<&Identifier> {
        let living = self.living(id.entity);
        self.matrix.identifiers(id.entity).iter().find(|identifier| self.shares(id, identifier, &living))
    }

    /// Whether the object has a key or a unique value that another has taken, or keeps reserved.
    pub fn collides(&self, id: ObjectId) -> bool {
        let is_reserved = |identifier: &Identifier| {
            identifier.reserved
                && self.shares(id, identifier, &self.objects.select(id.entity, |one| one.life == Life::Deleted))
        };
        self.shared_identifier(id).is_some() || self.matrix.identifiers(id.entity).iter().any(is_reserved)
    }

    /// Whether a living object now answers to what this one was known by.
    pub fn is_succeeded(&self, id: ObjectId) -> bool {
        !self.is_alive(id) && self.shared_identifier(id).is_some()
    }

    /// Whether the object has a deleted one's key, to which something still refers. It is then open whose child that is.
    pub fn inherits_orphans(&self, id: ObjectId) -> Option<bool> {
        let keeps = |reference: &AttributeId| self.matrix.on_delete(*reference) == Some(OnDelete::Keep);
        if self.matrix.atlas().children(id.entity).iter().any(keeps) {
            for dead in self.dead(id.entity) {
                if !self.children(dead).is_empty() && self.key_of(id)?.value == self.key_of(dead)?.value {
                    return Some(true);
                }
            }
        }
        Some(false)
    }

    /// The `on_delete` of each child that stands in the way of deleting these objects: `restrict`, or unstated.
    pub fn blockers(&self, deleted: &[ObjectId]) -> Vec<Option<OnDelete>> {
        let doomed = self.doomed(deleted);
        let children = doomed.iter().flat_map(|parent| self.children(*parent));
        children
            .filter(|(_, child)| !doomed.contains(child))
            .map(|(reference, _)| self.matrix.on_delete(reference))
            .filter(|rule| matches!(rule, None | Some(OnDelete::Restrict)))
            .collect()
    }

    /// Whether the object is among its own ancestors by way of a reference to its own entity.
    pub fn is_circular(&self, id: ObjectId) -> bool {
        self.references(id.entity, id.entity).any(|reference| {
            let upward = std::iter::successors(self.parent(id, reference), |child| self.parent(*child, reference));
            upward.take(self.all(id.entity).len()).any(|ancestor| ancestor == id)
        })
    }

    /// Whether the object refers twice to one parent, or to two that others like it connect already.
    pub fn closes_a_loop(&self, link: ObjectId) -> bool {
        self.matrix.atlas().parents(link.entity).iter().any(|&(_, entity)| {
            let ends = |link: ObjectId| -> Vec<_> {
                self.references(link.entity, entity).filter_map(|reference| self.parent(link, reference)).collect()
            };
            let [first, rest @ ..] = &ends(link)[..] else { return false };
            let others = self.living(link.entity).into_iter().filter(|other| *other != link);
            let connected = connected_to(*first, others.map(ends).collect());
            rest.iter().any(|end| connected.contains(end))
        })
    }

    fn references(&self, child: EntityId, parent: EntityId) -> impl Iterator<Item = AttributeId> {
        let all = self.matrix.atlas().parents(child).iter();
        all.filter(move |(_, entity)| *entity == parent).map(|(reference, _)| *reference)
    }

    /// Whether every `same` holds.
    pub fn is_coherent(&self) -> bool {
        self.objects.entities().all(|entity| {
            self.matrix.same_routes(entity).iter().all(|(through_parent, direct)| {
                self.living(entity).into_iter().all(|object| {
                    let both = self.holder(object, through_parent).zip(self.holder(object, direct));
                    both.is_none_or(|(theirs, ours)| theirs == ours)
                })
            })
        })
    }
}

/// The objects that can be reached from one, where each link joins all of its ends.
fn connected_to(start: ObjectId, mut links: Vec<Vec<ObjectId>>) -> Vec<ObjectId> {
    let mut connected = vec![start];
    while let Some(next) = links.iter().position(|ends| ends.iter().any(|end| connected.contains(end))) {
        connected.extend(links.swap_remove(next));
    }
    connected
}
