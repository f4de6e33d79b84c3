//! How a change's objects are told apart and tied together, and which objects its guards and influences speak of.

use super::ChangeBinder;
use crate::matrix::{Effect, Guard, Hop, Influence, Route, Source, Target, TargetId};
use crate::registry::bind::Holder;
use crate::registry::bind::conditions::guard_kind;
use crate::registry::bind::sinks::Owner;
use crate::registry::declared::{Clause, Verb};
use crate::registry::mistake::{Mistake, Result};
use crate::registry::schema::Direction;

impl ChangeBinder<'_> {
    /// With two `create` clauses, the child refers to the new parent.
    pub(super) fn link_new_parents(&mut self) {
        self.link_parents(|target| target.effect == Effect::Create);
    }

    /// A new object whose reference no input names refers to the existing object that the call acts on.
    pub(super) fn link_existing_parents(&mut self) {
        self.link_parents(|target| target.effect == Effect::Update);
    }

    fn link_parents(&mut self, is_candidate: impl Fn(&Target) -> bool) {
        let schema = self.context.schema;
        let open = self.sinks.iter_mut().filter(|sink| sink.verb == Verb::Create && sink.source.is_none());
        for sink in open.filter(|sink| sink.expressions().is_empty()) {
            let Some(reference) = &schema.attribute(sink.attribute).reference else { continue };
            let rivals =
                schema.atlas.parents(sink.attribute.entity).iter().filter(|(_, to)| *to == reference.parent).count();
            let is_parent = |(_, target): &(TargetId, &Target)| {
                let is_meant =
                    target.label.as_ref().map_or(rivals == 1, |label| schema.answers_to(sink.attribute, label));
                target.entity == reference.parent
                    && target.entity != sink.attribute.entity
                    && is_candidate(target)
                    && is_meant
            };
            sink.source = self.change.targets().find(is_parent).map(|(parent, _)| Source::Target(parent));
        }
    }

    /// Every existing target is named by arguments, or else is a parent of one that is.
    pub(super) fn identify_targets(&mut self) -> Result<()> {
        let schema = self.context.schema;
        let is_named = |(id, target): &(TargetId, &Target)| {
            let has = |attribute| self.supplied.contains(&(*id, attribute));
            let is_unique = |attribute| {
                has(attribute)
                    && schema
                        .attribute(attribute)
                        .unique_within
                        .as_ref()
                        .is_some_and(|scope| scope.iter().copied().all(has))
            };
            target.effect == Effect::Create
                || schema.key(target.entity).into_iter().all(has)
                || schema.attributes(target.entity).any(is_unique)
        };
        let (named, unnamed): (Vec<_>, Vec<_>) = self.change.targets().partition(is_named);
        let mut implied = Vec::new();
        for (id, target) in unnamed {
            let routes = named.iter().flat_map(|(from, one)| {
                schema.atlas.upward(one.entity, target.entity).into_iter().map(|route| (*from, route))
            });
            let is_meant = |route: &Route| match (&target.label, route.last()) {
                (Some(label), Some(Hop::Up(reference))) => schema.answers_to(*reference, label),
                _ => true,
            };
            let is_linked =
                |one: &Target| one.assignments.iter().any(|assignment| assignment.source == Source::Target(id));
            let found =
                routes.into_iter().find(|(from, route)| is_meant(route) && !is_linked(&self.change.targets[from.0]));
            implied.push((id, found.ok_or_else(|| self.unidentified(target))?));
        }
        for (id, way) in implied {
            self.change.targets[id.0].implied = Some(way);
        }
        Ok(())
    }

    fn unidentified(&self, target: &Target) -> Mistake {
        let schema = self.context.schema;
        let key: Vec<_> =
            schema.key(target.entity).into_iter().map(|part| format!("`{}`", schema.attribute(part).name)).collect();
        let name = &schema.entity(target.entity).name;
        if let Some(label) = &target.label {
            let cause = format!("`{name}[{label}]` names no parameter that can hold its key");
            return Mistake::unfillable(cause, "put the name of the parameter with the key in the brackets");
        }
        Mistake::unfillable(
            format!("no parameter says which `{name}` it acts on: none holds its key, {}", key.join(" and ")),
            format!(
                "name the parameter that does, as in `{name}[parameter]`, or annotate an adapter that takes the key; a change to many objects is an \
                 `influences` of the one that they refer to; a change never targets a row that `args` names"
            ),
        )
    }

    pub(super) fn add_influences(&mut self) -> Result<()> {
        let schema = self.context.schema;
        let clauses = self.context.function.clauses.iter().filter(|clause| clause.verb == Verb::Influences);
        for (index, clause) in clauses.enumerate() {
            let entity = schema.named(clause)?;
            let routes = |target: &Target| match clause.via {
                None if target.entity == entity => Ok(vec![vec![Hop::Every(entity)]]),
                _ => schema.routes(target.entity, clause, Direction::Either),
            };
            let first = routes(&self.change.targets[0]);
            let all = self
                .change
                .targets()
                .flat_map(|(from, one)| routes(one).into_iter().flatten().map(move |route| (from, route)));
            let mut all: Vec<_> = all.collect();
            let Some(shortest) = all.iter().map(|(_, route)| route.len()).min() else { return first.map(drop) };
            all.retain(|(_, route)| route.len() == shortest);
            all.dedup_by(|(_, route), (_, earlier)| route == earlier && matches!(route[..], [Hop::Every(_)]));
            let assignments = self.assignments(Owner::Influence(index));
            let influence = |(from, route)| Influence { entity, from, route, assignments: assignments.clone() };
            self.change.influences.extend(all.into_iter().map(influence));
        }
        Ok(())
    }

    pub(super) fn add_guards(&mut self) -> Result<()> {
        let context = self.context;
        let own = self.change.targets[0].entity;
        for (clause, kind) in context.function.clauses.iter().filter_map(|one| Some((one, guard_kind(one.verb)?))) {
            for Holder { target, route } in self.subjects_of(clause)? {
                for item in &clause.items {
                    let condition = context.condition((clause, item), route.clone(), own, &mut self.binding)?;
                    self.change.guards.push(Guard { kind, target, condition });
                }
            }
        }
        Ok(())
    }

    /// The objects that a guard speaks of: the function's own of that entity, or else a parent, or a singleton.
    pub(super) fn subjects_of(&self, clause: &Clause) -> Result<Vec<Holder>> {
        let (schema, entity) = (self.context.schema, self.context.schema.named(clause)?);
        let is_meant = |target: &Target| {
            target.entity == entity && (clause.via.is_none() || clause.via == target.label.as_deref())
        };
        let own = self.change.targets().filter(|(_, target)| is_meant(target) && target.effect != Effect::Create);
        let own: Vec<_> = own.map(|(target, _)| Holder { target, route: Route::new() }).collect();
        // An upsert's guard on its own object speaks of the one that exists, and so not of the half that creates.
        if !own.is_empty() || (self.change.upsert && self.change.targets.iter().any(is_meant)) {
            return Ok(own);
        }
        let parent = |(target, declared): (TargetId, &Target)| {
            let routes = schema.routes(declared.entity, clause, Direction::Up)?;
            Ok(Holder { target, route: schema.only_route(declared.entity, clause, routes)? })
        };
        let (found, failed): (Vec<_>, Vec<_>) = self.change.targets().map(parent).partition(Result::is_ok);
        let mut found: Vec<_> = found.into_iter().flatten().collect();
        found.dedup_by(|one, earlier| one.route == earlier.route && matches!(one.route[..], [Hop::Every(_)]));
        match failed.into_iter().next().filter(|_| found.is_empty()) {
            Some(_) if self.change.targets.iter().any(is_meant) => Err(Mistake::invalid(
                format!("it guards the `{}` that it creates, which has no state before", schema.entity(entity).name),
                "limit the input with `values(…)` instead",
            )),
            Some(failure) => failure.map(|holder| vec![holder]),
            None => Ok(found),
        }
    }
}
