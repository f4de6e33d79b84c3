//! Follows references from an object to its parents and its children.

use super::{Shadow, Slot};
use crate::light::Sort;
use crate::matrix::{Aggregate, AttributeId, Derivation, Hop};
use crate::plan::ObjectId;

/// Derivations of derivations are followed this far, which also ends a cycle of them.
pub(super) const DEEPEST: usize = 12;

/// The objects at the end of a route.
#[derive(Clone, Debug)]
pub(in crate::run) struct Reach {
    pub objects: Vec<ObjectId>,
    /// There are no others: every reference on the way is known, and holds an object of the case or nothing.
    pub is_complete: bool,
}

/// What a reference holds.
enum Parent {
    Object(ObjectId),
    None,
    /// A row from before the case.
    Foreign,
    Unknown,
}

impl Shadow<'_> {
    /// Going up may reach a deleted parent; going down finds living children only.
    pub fn follow(&self, start: ObjectId, route: &[Hop]) -> Reach {
        self.follow_within(start, route, DEEPEST)
    }

    /// The one object at the end of a route that only leads up.
    pub fn holder(&self, start: ObjectId, route: &[Hop]) -> Option<ObjectId> {
        if route.is_empty() { Some(start) } else { self.follow(start, route).objects.pop() }
    }

    /// The object of the case that this reference holds.
    pub fn parent(&self, child: ObjectId, reference: AttributeId) -> Option<ObjectId> {
        match self.parent_within(child, reference, DEEPEST) {
            Parent::Object(parent) => Some(parent),
            Parent::None | Parent::Foreign | Parent::Unknown => None,
        }
    }

    /// The living objects that refer to this one, each with its reference.
    pub fn children(&self, parent: ObjectId) -> Vec<(AttributeId, ObjectId)> {
        let mut children = Vec::new();
        for &reference in self.matrix.atlas().children(parent.entity) {
            for child in self.living(reference.entity) {
                if self.parent(child, reference) == Some(parent) {
                    children.push((reference, child));
                }
            }
        }
        children
    }

    /// The object's parents, their parents, and so on.
    pub fn ancestors(&self, id: ObjectId) -> Vec<ObjectId> {
        let (mut found, mut pending) = (Vec::new(), vec![id]);
        while let Some(object) = pending.pop() {
            for &(reference, _) in self.matrix.atlas().parents(object.entity) {
                if let Some(parent) = self.parent(object, reference).filter(|parent| !found.contains(parent)) {
                    found.push(parent);
                    pending.push(parent);
                }
            }
        }
        found
    }

    pub(super) fn follow_within(&self, start: ObjectId, route: &[Hop], depth: usize) -> Reach {
        let mut reach = Reach { objects: vec![start], is_complete: true };
        for &hop in route {
            for object in std::mem::take(&mut reach.objects) {
                self.hop(object, hop, depth, &mut reach);
            }
            if reach.objects.len() > 1 {
                reach.objects.order();
                reach.objects.dedup();
            }
        }
        reach
    }

    /// Adds the objects that one hop leads to.
    fn hop(&self, from: ObjectId, hop: Hop, depth: usize, reach: &mut Reach) {
        match hop {
            Hop::Up(reference) => match self.parent_within(from, reference, depth) {
                Parent::Object(parent) => reach.objects.push(parent),
                Parent::None => {}
                Parent::Foreign | Parent::Unknown => reach.is_complete = false,
            },
            Hop::Down(reference) => {
                for child in self.living(reference.entity) {
                    match self.parent_within(child, reference, depth) {
                        Parent::Object(parent) if parent == from => reach.objects.push(child),
                        Parent::Unknown => reach.is_complete = false,
                        _ => {}
                    }
                }
            }
            Hop::Every(entity) => reach.objects.extend(self.living(entity).into_iter().filter(|one| *one != from)),
        }
    }

    fn parent_within(&self, child: ObjectId, reference: AttributeId, depth: usize) -> Parent {
        if let Some(Derivation { route, aggregate: Aggregate::Copy(copied), .. }) = &self.matrix[reference].derivation
            && self.is_alive(child)
        {
            return match self.copied_parent(child, route, *copied, depth) {
                // Two entities may share their keys, but which objects then belong together is not said.
                Parent::Object(parent) if parent.entity != self.matrix.atlas().arrival(Hop::Up(reference)) => {
                    Parent::Unknown
                }
                parent => parent,
            };
        }
        match self.slot(child, reference) {
            Slot::Link(parent) => Parent::Object(*parent),
            Slot::Is(datum) if datum.value.is_null() => Parent::None,
            Slot::Is(_) => Parent::Foreign,
            _ => Parent::Unknown,
        }
    }

    /// A reference may copy an ancestor's key, or one of that ancestor's references.
    fn copied_parent(&self, child: ObjectId, route: &[Hop], copied: AttributeId, depth: usize) -> Parent {
        let Some(depth) = depth.checked_sub(1) else { return Parent::Unknown };
        let sources = self.follow_within(child, route, depth);
        let is_own_key = self.matrix[copied].key && self.matrix[copied].reference.is_none();
        match sources.objects.first() {
            Some(&source) if is_own_key => Parent::Object(source),
            Some(&source) => self.parent_within(source, copied, depth),
            None if sources.is_complete => Parent::None,
            None => Parent::Unknown,
        }
    }
}
