//! What the data forbids, apart from guards: taken values, children in the way, and incoherent references.

use super::{Life, Shadow};
use crate::matrix::{AttributeId, Hop, Identifier, OnDelete};
use crate::plan::ObjectId;

impl Shadow<'_> {
    /// Another object that is known to have the same values for the identifier. `None` never collides.
    pub fn rival(&self, id: ObjectId, identifier: &Identifier, counts: impl Fn(Life) -> bool) -> Option<ObjectId> {
        let value =
            |part: &AttributeId| self.value(id, *part).map(|datum| datum.value).filter(|value| !value.is_null());
        let values: Vec<_> = identifier.attributes.iter().map(value).collect::<Option<_>>()?;
        let agrees = |other: ObjectId| {
            identifier.attributes.iter().zip(&values).all(|(part, value)| self.holds(other, *part, value) == Some(true))
        };
        let mut others = self.all(id.entity).filter(|other| *other != id);
        others.find(|other| self.get(*other).is_some_and(|object| counts(object.life)) && agrees(*other))
    }

    /// An identifier of the object that another has taken.
    pub fn collision(&self, id: ObjectId) -> Option<&Identifier> {
        let holds_on =
            |identifier: &Identifier, life| life == Life::Alive || (identifier.reserved && life == Life::Deleted);
        let mut identifiers = self.matrix.identifiers(id.entity).iter();
        identifiers.find(|identifier| self.rival(id, identifier, |life| holds_on(identifier, life)).is_some())
    }

    /// Whether a living object now answers to what this one was known by.
    pub fn is_succeeded(&self, id: ObjectId) -> bool {
        let mut identifiers = self.matrix.identifiers(id.entity).iter();
        !self.is_alive(id) && identifiers.any(|one| self.rival(id, one, |life| life == Life::Alive).is_some())
    }

    /// Whether the object has a deleted one's key, to which something still refers. It is then open whose child that is.
    pub fn inherits_orphans(&self, id: ObjectId) -> Option<bool> {
        let keeps = |by: &AttributeId| self.matrix.on_delete(*by) == Some(OnDelete::Keep);
        if !self.matrix.atlas().children(id.entity).iter().any(keeps) {
            return Some(false);
        }
        let mut dead = self.all(id.entity).filter(|other| !self.is_alive(*other) && !self.children(*other).is_empty());
        dead.try_fold(false, |found, dead| Some(found || self.key_of(id)?.value == self.key_of(dead)?.value))
    }

    /// The `on_delete` of each child that stands in the way of deleting these objects.
    pub fn blockers(&self, deleted: &[ObjectId]) -> Vec<Option<OnDelete>> {
        let doomed = self.doomed(deleted);
        let staying =
            doomed.iter().flat_map(|parent| self.children(*parent)).filter(|(_, child)| !doomed.contains(child));
        staying
            .map(|(by, _)| self.matrix.on_delete(by))
            .filter(|rule| matches!(rule, None | Some(OnDelete::Restrict)))
            .collect()
    }

    /// The object's parents, their parents, and so on.
    pub fn ancestors(&self, id: ObjectId) -> Vec<ObjectId> {
        let (mut found, mut pending) = (Vec::new(), vec![id]);
        while let Some(object) = pending.pop() {
            for (reference, _) in self.matrix.atlas().parents(object.entity) {
                let parents = self.follow(object, &[Hop::Up(*reference)]).objects;
                let new: Vec<_> = parents.into_iter().filter(|parent| !found.contains(parent)).collect();
                found.extend(&new);
                pending.extend(new);
            }
        }
        found
    }

    /// Whether the object is among its own ancestors by way of a reference to its own entity.
    pub fn is_circular(&self, id: ObjectId) -> bool {
        let mut own = self.matrix.atlas().parents(id.entity).iter().filter(|(_, parent)| *parent == id.entity);
        own.any(|(by, _)| {
            let upward = std::iter::successors(Some(id), |child| self.follow(*child, &[Hop::Up(*by)]).objects.pop());
            upward.skip(1).take(self.objects.len()).any(|ancestor| ancestor == id)
        })
    }

    /// Whether the object refers twice to one parent, or to two that others like it connect already.
    pub fn closes_a_loop(&self, link: ObjectId) -> bool {
        let references = self.matrix.atlas().parents(link.entity);
        references.iter().any(|(_, entity)| {
            let alike = references.iter().filter(|(_, other)| other == entity);
            let ends = |link| -> Vec<_> {
                alike.clone().flat_map(|(by, _)| self.follow(link, &[Hop::Up(*by)]).objects).collect()
            };
            let mut others: Vec<_> =
                self.living(link.entity).into_iter().filter(|other| *other != link).map(ends).collect();
            let [first, rest @ ..] = &ends(link)[..] else { return false };
            let mut connected = vec![*first];
            while let Some(next) = others.iter().position(|ends| ends.iter().any(|end| connected.contains(end))) {
                connected.extend(others.swap_remove(next));
            }
            rest.iter().any(|end| connected.contains(end))
        })
    }

    /// Whether every `same` holds.
    pub fn is_coherent(&self) -> bool {
        self.population().into_iter().all(|object| {
            self.matrix.same_routes(object.entity).iter().all(|(through_parent, direct)| {
                let (theirs, ours) = (self.follow(object, through_parent).objects, self.follow(object, direct).objects);
                theirs.is_empty() || ours.is_empty() || theirs == ours
            })
        })
    }
}
