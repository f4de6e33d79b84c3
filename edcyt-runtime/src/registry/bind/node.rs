//! A parameter or a part of one, and what its name means to changes and reads alike.

use crate::matrix::{AttributeId, EntityId, Hop, Route, TargetId};
use crate::registry::binding::{Binding, Current, Holder};
use crate::registry::declared::{Item, Parameter};
use crate::registry::fill::Fill;
use crate::registry::schema::Schema;
use crate::value::{Sampler, Shape, Value, same_name};

#[derive(Clone)]
pub(super) struct Node<'a> {
    schema: &'a Schema,
    parameter: &'a Parameter,
    /// The names of each field on the way from the parameter.
    steps: Vec<Vec<String>>,
    /// What it answers to.
    names: Vec<String>,
    pub shape: &'a Shape,
    /// It can be `None`, or left out.
    pub optional: bool,
    pub scope: Option<Scope>,
}

/// The object that a struct around a node stands for.
#[derive(Clone)]
pub(super) struct Scope {
    pub holder: Holder,
    pub entity: EntityId,
}

impl<'a> Node<'a> {
    pub fn of(schema: &'a Schema, parameter: &'a Parameter, shape: &'a Shape) -> Self {
        let (steps, names) = (Vec::new(), Vec::new());
        Self { schema, parameter, steps, names, shape, optional: shape.is_option(), scope: None }.with_bound_names()
    }

    /// One of its fields, or an element of its tuple.
    pub fn child(&self, names: Vec<String>, shape: &'a Shape, required: bool) -> Self {
        let mut steps = self.steps.clone();
        steps.push(names.clone());
        Self { steps, names, shape, optional: !required || shape.is_option(), ..self.clone() }.with_bound_names()
    }

    /// An item of its list, which answers to the singular of its name too.
    pub fn item(&self, shape: &'a Shape) -> Self {
        let mut item = Self { shape, optional: false, ..self.clone() };
        for name in &self.names {
            item.names.extend(["s", "es"].iter().filter_map(|plural| name.strip_suffix(plural)).map(String::from));
        }
        item
    }

    /// Adds the names that the parameter's pattern gives it.
    fn with_bound_names(mut self) -> Self {
        for (name, _) in self.parameter.bindings {
            if self.is_at(&[name]) {
                self.names.push((*name).to_owned());
            }
        }
        self
    }

    /// Whether it is what an expression such as `form.mail` names.
    pub fn is_at(&self, path: &[&str]) -> bool {
        let Some((first, fields)) = path.split_first() else { return false };
        self.parameter.bindings.iter().any(|(bound, within)| {
            let mut steps = self.steps.iter().zip(within.iter().chain(fields));
            bound == first
                && within.len() + fields.len() == self.steps.len()
                && steps.all(|(names, wanted)| names.iter().any(|name| same_name(name, wanted)))
        })
    }

    /// As `is_at`, but a lone name is also any field that has it, as in `args(limit = 10)`.
    pub fn is_meant_by(&self, path: &[&str]) -> bool {
        self.is_at(path) || matches!(path, [name] if self.is_called(name))
    }

    pub fn is_called(&self, name: &str) -> bool {
        self.answers(|ours| same_name(ours, name))
    }

    /// Whether one of the item's expressions has its name in it.
    pub fn is_mentioned_in(&self, item: &Item) -> bool {
        item.expressions().iter().any(|expression| expression.words.iter().any(|word| self.is_called(word)))
    }

    fn answers(&self, test: impl Fn(&str) -> bool) -> bool {
        self.names.iter().any(|name| test(name))
    }

    /// Whether its name stands for the attribute, in any of the ways that [`Schema::answers_to`] knows.
    pub fn names(&self, attribute: AttributeId) -> bool {
        self.answers(|name| self.schema.answers_to(attribute, name))
    }

    /// Whether it holds the attribute's value, rather than being a struct or a list that only shares its name.
    pub fn can_hold(&self, attribute: AttributeId) -> bool {
        let (codec, declared) = (self.schema.codec(attribute), self.schema.attribute(attribute));
        match (self.shape.core(), codec.shape.core()) {
            (Shape::Struct(..), theirs) if declared.key || declared.reference.is_some() => {
                matches!(theirs, Shape::Struct(..)) && declared.embeds.is_none()
            }
            (Shape::Struct(..), theirs) => !matches!(theirs, Shape::Formatted(_) | Shape::Int(_) | Shape::Bool),
            (Shape::Seq(_), theirs) => codec.is_sequence || matches!(theirs, Shape::Anything | Shape::Unknown),
            _ => true,
        }
    }

    /// Within a struct that stands for one of a call's objects, a node speaks of that one alone.
    pub fn may_speak_of(&self, target: TargetId) -> bool {
        self.scope.as_ref().is_none_or(|scope| scope.holder.target == target)
    }

    pub fn is_field(&self) -> bool {
        !self.steps.is_empty()
    }

    /// `form.address.city`
    pub fn path(&self) -> String {
        match self.parameter.bindings.iter().find(|(name, _)| self.is_at(&[name])) {
            Some((name, _)) => (*name).to_owned(),
            None => self.steps.iter().fold(self.parameter.name(), |path, names| format!("{path}.{}", names[0])),
        }
    }

    pub fn sample(&self) -> Option<Value> {
        self.shape.sample(&mut Sampler::fixed())
    }

    /// A fill with what an existing object holds.
    pub fn current(&self, binding: &mut Binding, holder: Holder, attribute: AttributeId) -> Fill {
        binding.currents.push(Current { holder, attribute, stand_in: self.sample() });
        Fill::Current(binding.currents.len() - 1)
    }

    /// A fill with the whole key of an existing object, for a node that [`Self::key_tuple`] has found it in.
    pub fn current_tuple(&self, binding: &mut Binding, holder: &Holder, key: &[AttributeId]) -> Fill {
        let Shape::Tuple(items) = self.shape else { return Fill::Nothing };
        let part = |(attribute, shape): (&AttributeId, &'a Shape)| {
            Self { shape, ..self.clone() }.current(binding, holder.clone(), *attribute)
        };
        Fill::Tuple(key.iter().zip(items).map(part).collect())
    }

    /// The part of an entity's key that it holds. With a `label`, only the node of that name holds a whole key.
    pub fn key_part(&self, entity: EntityId, label: Option<&str>) -> Option<AttributeId> {
        let key = self.schema.key(entity);
        let is_named = |part: AttributeId| match label {
            Some(label) if key.len() == 1 => self.is_called(label),
            _ => self.names(part) || self.answers(|name| self.schema.names_an_object(entity, name)),
        };
        key.iter().copied().find(|&part| self.can_hold(part) && is_named(part))
    }

    /// The composite key that it holds as one tuple.
    pub fn key_tuple(&self, entity: EntityId, label: Option<&str>) -> Option<Vec<AttributeId>> {
        let key = self.schema.key(entity);
        let mut names = ["id", "key", "path", self.schema.type_name(entity)].into_iter().chain(label);
        let fits = key.len() > 1 && matches!(self.shape, Shape::Tuple(items) if items.len() == key.len());
        (fits && names.any(|name| self.is_called(name))).then_some(key)
    }

    /// The attribute that it is named after. An attribute's own name comes before one that a reference answers to.
    pub fn attribute(&self, entity: EntityId) -> Option<AttributeId> {
        let possible = || self.schema.attributes(entity).filter(|id| self.can_hold(*id));
        let exact = possible().find(|id| self.answers(|name| self.schema.codec(*id).answers_to(name)));
        exact.or_else(|| possible().find(|id| self.names(*id)))
    }

    /// What identifies an ancestor and it is named after: `board_id` beside a card's key, or a unique `label_name`.
    pub fn ancestor_identifier(&self, entity: EntityId) -> Option<(Route, AttributeId)> {
        let schema = self.schema;
        for (ancestor, mut routes) in schema.atlas.ancestry(entity) {
            let route = routes.swap_remove(0);
            let is_named = |id: AttributeId| match schema.attribute(id) {
                // A parent's key is the entity's own reference.
                key if key.key => route.len() > 1 && self.answers(|name| schema.names_an_object(ancestor, name)),
                other => {
                    let is_unique = other.unique_within.as_ref().is_some_and(Vec::is_empty) && !other.optional;
                    is_unique && self.is_called(&format!("{}{}", schema.type_name(ancestor), other.name))
                }
            };
            let found = schema.attributes(ancestor).find(|&id| self.can_hold(id) && is_named(id));
            if let Some(attribute) = found.filter(|_| ancestor != entity) {
                return Some((route, attribute));
            }
        }
        None
    }

    /// The way to the ancestor of which it is a whole object, being a struct of this name.
    pub fn whole_ancestor(&self, struct_name: &str, entity: EntityId) -> Option<(Route, EntityId)> {
        let mut ancestry = self.schema.atlas.ancestry(entity).into_iter();
        let (ancestor, routes) =
            ancestry.find(|(ancestor, _)| same_name(self.schema.type_name(*ancestor), struct_name))?;
        let named = routes.iter().find(|route| matches!(route[..], [Hop::Up(reference)] if self.names(reference)));
        Some((named.unwrap_or(&routes[0]).clone(), ancestor))
    }
}
