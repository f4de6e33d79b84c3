//! Finds an object among those that a script has, or makes one.

use super::{Beat, Script};
use crate::light::Sort;
use crate::matrix::{AttributeId, Effect, EntityId, Hop, Read, ReadForm, Source};
use crate::plan::effort::{Limit, MOST_ANCESTORS};
use crate::plan::request::Request;
use crate::plan::{ChangeStep, Choice, ObjectId, Role};

impl Script<'_> {
    /// A living object: one of `kin` or their ancestors, else one that shares their ancestors, else a new one.
    pub fn find(&mut self, entity: EntityId, kin: &[ObjectId], excluded: &[ObjectId], apart: bool) -> Option<ObjectId> {
        self.planner.makes.update(|makes| makes + 1);
        let lineage = self.world.lineage(kin);
        let usable = |object: &ObjectId| self.world.is_alive(*object) && !excluded.contains(object);
        let leader = |entity| lineage.iter().find(|member| member.entity == entity);
        let fits = |object: &ObjectId| {
            let ancestors = self.world.lineage(&[*object]);
            // It may have two ancestors of one entity, as a game has two teams.
            let is_shared = |ancestor: &ObjectId| {
                leader(ancestor.entity).is_none_or(|leader| ancestors.contains(leader) && lineage.contains(ancestor))
            };
            ancestors.iter().filter(|ancestor| ancestor.entity != entity).all(is_shared)
        };
        let reusable = !apart && !self.recipe.iter().any(|origin| self.matrix()[origin.anchor()].entity == entity);
        let related = lineage.iter().copied().filter(|member| member.entity == entity);
        let mut candidates = related.chain(self.world.living(entity).into_iter().filter(|_| reusable));
        candidates.find(|object| usable(object) && fits(object)).or_else(|| self.make(entity, kin, apart))
    }

    /// Sets up a new object among `kin`.
    pub fn make(&mut self, entity: EntityId, kin: &[ObjectId], apart: bool) -> Option<ObjectId> {
        if self.matrix()[entity].singleton {
            return Some(ObjectId { entity, number: 1 });
        }
        if self.making.contains(&entity) {
            return None;
        } else if self.making.len() > MOST_ANCESTORS {
            return self.planner.effort.give_up(Limit::Ancestors);
        }
        self.planner.makes.update(|makes| makes + 1);
        let origins = self.origins(entity);
        if origins.is_empty() {
            return self.adopt(entity);
        }
        origins.into_iter().find_map(|origin| self.create(&Request { apart, ..origin.near(kin).role(Role::Setup) }))
    }

    /// The ways to create an entity, those that change least else first.
    pub fn origins(&self, entity: EntityId) -> Vec<Request> {
        let matrix = self.matrix();
        if let Some(origin) = self.recipe.iter().find(|origin| matrix[origin.anchor()].entity == entity) {
            return vec![origin.clone()];
        }
        let mut anchors: Vec<_> = matrix.changes_with(entity, Effect::Create).collect();
        anchors.order_by_key(|(change, _)| (matrix[*change].may_refuse, matrix[*change].targets.len()));
        anchors.into_iter().map(Request::new).collect()
    }

    /// Performs a create, and returns the new object.
    pub fn create(&mut self, request: &Request) -> Option<ObjectId> {
        self.perform(request).map(|step| step.objects[request.target.0])
    }

    fn adopt(&mut self, entity: EntityId) -> Option<ObjectId> {
        let matrix = self.matrix();
        let offers_rows = |read: &Read| {
            let shows_key = matrix.key(entity).iter().all(|part| read.shows.contains(part));
            read.form != ReadForm::Count && read.lookups.is_empty() && read.guards.is_empty() && shows_key
        };
        let read = matrix.reads_of(entity).iter().copied().find(|read| offers_rows(&matrix[*read]))?;
        let object = self.world.next(entity);
        self.world.adopt(object);
        self.beats.push(Beat::Adopt(read, object));
        Some(object)
    }

    /// An object at the end of a route, set up along the way where there is none.
    pub fn relative(&mut self, start: ObjectId, route: &[Hop]) -> Option<ObjectId> {
        let Some((&hop, rest)) = route.split_first() else { return Some(start) };
        let mut existing = self.world.follow(start, &[hop]).into_iter().filter(|next| self.world.is_alive(*next));
        let existing = existing.next();
        self.atomically(|script| {
            let next = existing.or_else(|| match hop {
                Hop::Up(reference) => script.attach(start, reference, None).and(script.world.link(start, reference)),
                Hop::Down(reference) => script.child(start, reference),
                Hop::Every(entity) => script.make(entity, &Vec::from_iter((start.number > 0).then_some(start)), false),
            })?;
            script.relative(next, rest)
        })
    }

    /// Sets up a new object that refers to `parent` through this reference.
    pub fn child(&mut self, parent: ObjectId, reference: AttributeId) -> Option<ObjectId> {
        let linked = |script: &Self, child| (script.world.link(child, reference) == Some(parent)).then_some(child);
        let direct = self.origins(reference.entity).into_iter().find_map(|origin| {
            let pointed = self.matrix()[origin.anchor()].input(reference).map(|input| (input, Choice::Object(parent)));
            let request = origin.near(&[parent]).with(pointed).role(Role::Setup);
            self.atomically(|script| script.create(&request).and_then(|child| linked(script, child)))
        });
        direct.or_else(|| {
            self.atomically(|script| {
                let child = script.make(reference.entity, &[parent], false)?;
                script.attach(child, reference, Some(parent))?;
                linked(script, child)
            })
        })
    }

    /// Points an existing object's reference at a parent, by an update.
    fn attach(&mut self, child: ObjectId, reference: AttributeId, parent: Option<ObjectId>) -> Option<ChangeStep> {
        let matrix = self.matrix();
        matrix.changes_with(child.entity, Effect::Update).find_map(|anchor| {
            let request = Request::new(anchor).on(child).near(parent.as_slice()).role(Role::Setup);
            match matrix[anchor].source(reference)? {
                Source::Input(input) => self.perform(&request.with(parent.map(|one| (*input, Choice::Object(one))))),
                Source::Target(_) => self.perform(&request),
                _ => None,
            }
        })
    }
}
