//! How a change's objects are told apart and tied together, and which objects its guards and influences speak of.

use super::ChangeBinder;
use super::sinks::Owner;
use crate::matrix::{AttributeId, Effect, Guard, Hop, Influence, Route, Source, Target, TargetId};
use crate::registry::bind::conditions::guard_kind;
use crate::registry::binding::Holder;
use crate::registry::declared::{Clause, Verb};
use crate::registry::mistake::{Mistake, Result};
use crate::registry::schema::Direction;

impl ChangeBinder<'_> {
    /// With two `create` clauses, the child refers to the new parent.
    pub(super) fn link_new_parents(&mut self) {
        self.link_parents(Effect::Create);
    }

    /// A new object whose reference no input names refers to the existing object that the call acts on.
    pub(super) fn link_existing_parents(&mut self) {
        self.link_parents(Effect::Update);
    }

    /// Links each open reference of a new object to the target of its entity that has this effect.
    fn link_parents(&mut self, effect: Effect) {
        let schema = self.context.schema;
        for sink in &mut self.sinks {
            let reference = sink.attribute;
            let is_open = sink.verb == Verb::Create && sink.source.is_none() && sink.expressions().is_empty();
            let Some(parent) = schema.parent(reference).filter(|parent| is_open && *parent != reference.entity) else {
                continue;
            };
            let is_meant = |target: &Target| match &target.label {
                Some(label) => schema.answers_to(reference, label),
                None => schema.is_only_reference(reference),
            };
            let found =
                self.change.targets().find(|(_, one)| one.entity == parent && one.effect == effect && is_meant(one));
            sink.source = found.map(|(target, _)| Source::Target(target));
        }
    }

    /// Every existing target is named by arguments, or else is a parent of one that is.
    pub(super) fn identify_targets(&mut self) -> Result<()> {
        let (named, unnamed): (Vec<_>, Vec<_>) =
            self.change.targets().map(|(id, _)| id).partition(|id| self.is_named(*id));
        for id in unnamed {
            let way = named.iter().find_map(|&from| Some((from, self.route_to_parent(from, id)?)));
            let way = way.ok_or_else(|| self.unidentified(&self.change.targets[id.0]))?;
            self.change.targets[id.0].implied = Some(way);
        }
        Ok(())
    }

    /// Where no argument holds a target's key, any other may help to find it, and so must not be made wrong.
    pub(super) fn spare_identifying_arguments(&mut self) {
        if self
            .change
            .targets()
            .any(|(id, target)| target.effect != Effect::Create && target.implied.is_none() && !self.has_key(id))
        {
            self.binding.guarded.clear();
        }
    }

    /// A part of a composite key may be given, as a tenant often is. A whole key never is: the row is not ours.
    fn has_key(&self, id: TargetId) -> bool {
        let key = self.context.schema.key(self.change.targets[id.0].entity);
        let is_supplied = |part: &AttributeId| self.supplied.contains(&(id, *part));
        (key.is_empty() || key.iter().any(is_supplied)) && key.iter().all(|part| self.has(id, *part))
    }

    fn has(&self, id: TargetId, attribute: AttributeId) -> bool {
        self.supplied.contains(&(id, attribute)) || self.given_keys.contains(&(id, attribute))
    }

    /// Whether the target is new, or the arguments hold its key or a unique value with its scope.
    fn is_named(&self, id: TargetId) -> bool {
        let (schema, target) = (self.context.schema, &self.change.targets[id.0]);
        let has_unique = |attribute| {
            let scope = schema.attribute(attribute).unique_within.as_ref();
            self.supplied.contains(&(id, attribute))
                && scope.is_some_and(|scope| scope.iter().all(|part| self.has(id, *part)))
        };
        // Beside a key that `args` gives, a unique value is what a bare `update` writes to a row that is not ours.
        let is_key_given = schema.key(target.entity).into_iter().all(|part| self.given_keys.contains(&(id, part)));
        target.effect == Effect::Create
            || self.has_key(id)
            || (schema.attributes(target.entity).any(has_unique) && !(self.finds_by_unique_value && is_key_given))
    }

    /// `None` if the child's reference is itself to be taken from that parent.
    fn route_to_parent(&self, child: TargetId, parent: TargetId) -> Option<Route> {
        let schema = self.context.schema;
        let (child, declared) = (&self.change.targets[child.0], &self.change.targets[parent.0]);
        if child.assignments.iter().any(|assignment| assignment.source == Source::Target(parent)) {
            return None;
        }
        schema.atlas.upward(child.entity, declared.entity).into_iter().find(|route| {
            match (&declared.label, route.last()) {
                (Some(label), Some(Hop::Up(reference))) => schema.answers_to(*reference, label),
                _ => true,
            }
        })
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
                "name the parameter that holds the key, as in `{name}[parameter]`, or a unique value, as in \
                 `when({name}: attribute = parameter)`; or annotate an adapter that takes the key. An update of many \
                 objects is an `influences` of the one that they refer to; a delete of many cannot be annotated; and a \
                 change never targets a row that `args` names"
            ),
        )
    }

    pub(super) fn add_influences(&mut self) -> Result<()> {
        for (position, clause) in self.context.clauses(Verb::Influences).enumerate() {
            let (entity, assignments) =
                (self.context.schema.named(clause)?, self.assignments(Owner::Influence(position)));
            let routes = |target: &Target| match clause.via {
                None if target.entity == entity => Ok(vec![vec![Hop::Every(entity)]]),
                _ => self.context.schema.routes(target.entity, clause, Direction::Either),
            };
            let mut holders = self.related(routes)?;
            let shortest = holders.iter().map(|holder| holder.route.len()).min();
            holders.retain(|holder| Some(holder.route.len()) == shortest);
            for Holder { target: from, route } in holders {
                self.change.influences.push(Influence { entity, from, route, assignments: assignments.clone() });
            }
        }
        Ok(())
    }

    /// The routes from every target that has any. If none has, the mistake is that of the first.
    fn related(&self, routes: impl Fn(&Target) -> Result<Vec<Route>>) -> Result<Vec<Holder>> {
        let (mut holders, mut first_mistake) = (Vec::new(), None);
        for (target, declared) in self.change.targets() {
            match routes(declared) {
                Ok(routes) => holders.extend(routes.into_iter().map(|route| Holder { target, route })),
                Err(mistake) => first_mistake = first_mistake.or(Some(mistake)),
            }
        }
        // Every target leads to the same singleton.
        holders.dedup_by(|one, earlier| one.route == earlier.route && matches!(one.route[..], [Hop::Every(_)]));
        match first_mistake {
            Some(mistake) if holders.is_empty() => Err(mistake),
            _ => Ok(holders),
        }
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
        let own: Vec<_> = own.map(|(target, _)| Holder::own(target)).collect();
        // An upsert's guard on its own object speaks of the one that exists, and so not of the half that creates.
        if !own.is_empty() || (self.change.upsert && self.change.targets.iter().any(is_meant)) {
            return Ok(own);
        }
        let parents = self.related(|target| Ok(vec![schema.route_up(target.entity, clause)?]));
        if parents.is_err() && self.change.targets.iter().any(is_meant) {
            return Err(Mistake::invalid(
                format!("it guards the `{}` that it creates, which has no state before", schema.entity(entity).name),
                "limit the input with `values(…)` instead",
            ));
        }
        parents
    }
}
