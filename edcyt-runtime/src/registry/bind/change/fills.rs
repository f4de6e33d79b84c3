//! The input rules of a change: a key, a new value, a current value, or a free input.

use super::ChangeBinder;
use crate::matrix::{
    Aggregate, AttributeId, Effect, EntityId, FormulaId, Hop, Input, InputId, Route, Source, TargetId,
};
use crate::registry::bind::claims::current_tuple;
use crate::registry::bind::conditions::guard_kind;
use crate::registry::bind::sinks::{Owner, Sink};
use crate::registry::bind::walk::{Binder, Node};
use crate::registry::bind::{Binding, Fill, Holder, InputSpec, Patch};
use crate::registry::codec::evaluate_values;
use crate::registry::declared::{Clause, ItemValue, Verb};
use crate::registry::mistake::Result;
use crate::value::{Sampler, Shape, same_name};

fn own(target: TargetId) -> Holder {
    Holder { target, route: Route::new() }
}

impl Binder for ChangeBinder<'_> {
    fn binding(&mut self) -> &mut Binding {
        &mut self.binding
    }

    fn given(&mut self, node: &Node<'_>, formula: FormulaId) {
        let (schema, constant) = (self.context.schema, self.binding.formulas[formula.0].expression.constant());
        for sink in self.sinks.iter_mut().filter(|sink| sink.is_fed_by(schema, node)) {
            sink.source = Some(match &constant {
                Some(value) if value.is_null() && !schema.attribute(sink.attribute).optional => Source::Chosen,
                Some(value) if value.is_null() && sink.verb == Verb::Patch => continue,
                Some(value) => Source::Constant(value.clone()),
                None => Source::Computed { formula, table: Vec::new() },
            });
        }
        for (id, target) in self.change.targets().filter(|(_, target)| schema.key(target.entity).len() > 1) {
            self.supplied.extend(schema.key_in(node, target.entity, None).map(|part| (id, part)));
        }
    }

    fn claim(&mut self, node: &Node<'_>) -> Result<Option<Fill>> {
        if let Some((holder, entity)) = node.scope.clone().filter(|(holder, _)| !holder.route.is_empty()) {
            let attribute = self.context.schema.attribute_in(node, entity);
            return Ok(attribute.map(|attribute| node.current(&mut self.binding, holder, attribute)));
        }
        if let Some(fill) = self.key(node) {
            return Ok(Some(fill));
        }
        match self.new_value(node)? {
            Some(fill) => Ok(Some(fill)),
            None => self
                .guarded_value(node)
                .or_else(|| self.current_value(node))
                .map_or_else(|| self.consulted(node), |fill| Ok(Some(fill))),
        }
    }

    fn scope(&mut self, node: &Node<'_>, name: &str) -> Option<(Holder, EntityId)> {
        let (schema, several) = (self.context.schema, self.change.targets.len() > 1);
        let is_labelled = |label: &Option<String>| label.as_ref().is_none_or(|label| node.is_called(label));
        let named = self.change.targets().filter(|(_, target)| {
            let entity = schema.type_name(target.entity);
            is_labelled(&target.label) && (same_name(entity, name) || (several && name.ends_with(entity)))
        });
        let named = named.max_by_key(|(id, target)| {
            (target.label.is_some(), schema.type_name(target.entity).len(), std::cmp::Reverse(*id))
        });
        let is_own_parent = |entity| {
            let references = schema.atlas.parents(entity).iter().filter(|(_, parent)| *parent == entity);
            references.into_iter().any(|(by, _)| node.answers(|name| schema.answers_to(*by, name)))
        };
        if let Some((id, target)) = named.filter(|(_, target)| !is_own_parent(target.entity)) {
            return Some((own(id), target.entity));
        }
        let mut ancestors =
            self.change.targets().filter_map(|(id, one)| Some((id, schema.whole_ancestor(node, name, one.entity)?)));
        let (target, (route, entity)) = ancestors.next()?;
        drop(ancestors);
        self.choose_parent(node, target, &route);
        Some((Holder { target, route }, entity))
    }

    fn leftover(&mut self, node: &Node<'_>) -> Result<Fill> {
        let has_values = self.context.function.values.iter().any(|(path, _)| node.is_meant_by(path));
        if node.optional && !has_values {
            return Ok(Fill::Nothing);
        }
        Ok(Fill::Input(self.input(node, node.shape, None)?, None))
    }
}

impl ChangeBinder<'_> {
    /// The existing objects that a node may speak of.
    fn existing(&self, node: &Node<'_>) -> Vec<(TargetId, EntityId, Option<String>)> {
        let in_scope = |id| node.scope.as_ref().is_none_or(|(holder, _)| holder.target == id);
        let targets = self.change.targets().filter(|(id, target)| target.effect != Effect::Create && in_scope(*id));
        targets.map(|(id, one)| (id, one.entity, one.label.clone().filter(|_| node.scope.is_none()))).collect()
    }

    fn key(&mut self, node: &Node<'_>) -> Option<Fill> {
        let (schema, existing) = (self.context.schema, self.existing(node));
        for (id, entity, label) in &existing {
            if let Some(key) = schema.key_tuple(node, *entity, label.as_deref()) {
                self.supplied.extend(key.iter().map(|part| (*id, *part)));
                return Some(current_tuple(node, &mut self.binding, &own(*id), &key));
            }
        }
        let found = |(id, entity, label): &(TargetId, EntityId, Option<String>)| {
            Some((*id, schema.key_in(node, *entity, label.as_deref())?))
        };
        let (target, part) = existing.iter().find_map(found)?;
        // `update(Tag: name = new.name)` takes that field for a new name, though it is called like the key.
        let renames =
            |sink: &Sink<'_>| sink.attribute == part && sink.expressions().len() == 1 && sink.is_fed_by(schema, node);
        if self.sinks.iter().any(renames) {
            return None;
        }
        let refers =
            |sink: &Sink<'_>| schema.attribute(sink.attribute).reference.iter().any(|to| to.parent == part.entity);
        for sink in self.sinks.iter_mut().filter(|sink| sink.owner != Owner::Target(target) && refers(sink)) {
            if sink.is_fed_by(schema, node) {
                sink.source = Some(Source::Target(target));
            }
        }
        self.supplied.push((target, part));
        Some(node.current(&mut self.binding, own(target), part))
    }

    fn new_value(&mut self, node: &Node<'_>) -> Result<Option<Fill>> {
        let schema = self.context.schema;
        let fed: Vec<_> = (0..self.sinks.len()).filter(|index| self.sinks[*index].is_fed_by(schema, node)).collect();
        let Some(first) = fed.first().map(|index| self.sinks[*index].clone()) else {
            return self.overruled_value(node);
        };
        let declared = schema.attribute(first.attribute);
        match &first.source {
            Some(Source::Target(parent)) => return Ok(Some(self.new_parents_key(node, *parent))),
            None if first.verb == Verb::Create && declared.key && node.optional && declared.reference.is_none() => {
                return Ok(Some(Fill::Nothing));
            }
            _ => {}
        }
        let is_an_enum = matches!(schema.codec(first.attribute).shape.core(), Shape::OneOf(_) | Shape::Unknown);
        let by_enum = Patch::of_enum(node.shape).filter(|_| match first.verb {
            Verb::Patch => schema.codec(first.attribute).shape.core() != node.shape.core(),
            verb => verb == Verb::Update && !is_an_enum,
        });
        let by_option = || Patch::of_option(node.shape, node.is_field()).filter(|_| first.verb == Verb::Patch);
        let (patch, shape) = by_enum.map_or_else(|| (by_option(), node.shape), |(patch, shape)| (Some(patch), shape));
        let input = match first.source {
            Some(Source::Input(shared)) => shared,
            _ => self.input(node, shape, Some(first.attribute))?,
        };
        self.change.inputs[input.0].omittable = patch.is_some();
        self.change.inputs[input.0].nullable = declared.optional && (node.shape.is_option() || patch.is_some());
        fed.into_iter().for_each(|index| self.sinks[index].source = Some(Source::Input(input)));
        Ok(Some(Fill::Input(input, patch)))
    }

    /// A child's field for a parent that the same call creates cannot know its key, unless an input gives it.
    fn new_parents_key(&mut self, node: &Node<'_>, parent: TargetId) -> Fill {
        let is_key =
            |sink: &&Sink<'_>| sink.owner == Owner::Target(parent) && self.context.schema.attribute(sink.attribute).key;
        match self.sinks.iter().find(is_key).and_then(|sink| sink.source.as_ref()) {
            Some(Source::Input(input)) => Fill::Input(*input, None),
            _ => placeholder(node),
        }
    }

    /// A node named after an attribute whose value the clause states in another way.
    fn overruled_value(&mut self, node: &Node<'_>) -> Result<Option<Fill>> {
        let schema = self.context.schema;
        let Some(sink) = self.sinks.iter().find(|sink| sink.is_named_by(schema, node)).cloned() else {
            return Ok(None);
        };
        let is_mentioned = sink.expressions().iter().flat_map(|one| one.words).any(|word| node.is_called(word));
        let is_chosen = matches!(sink.item.map(|item| &item.value), Some(ItemValue::Chosen));
        let constant = sink.expressions().first().and_then(|expression| expression.constant());
        Ok(match (sink.verb, constant) {
            _ if is_mentioned && !node.is_called("self") => {
                Some(Fill::Input(self.input(node, node.shape, Some(sink.attribute))?, None))
            }
            (Verb::Create, Some(value)) => Some(Fill::Fixed(value)),
            (Verb::Create, None) if is_chosen && (node.optional || schema.attribute(sink.attribute).key) => {
                Some(placeholder(node))
            }
            (Verb::Create, None) => Some(Fill::Input(self.input(node, node.shape, Some(sink.attribute))?, None)),
            _ => None,
        })
    }

    /// `when(Doc: version = expected)` holds if `expected` is the current version.
    fn guarded_value(&mut self, node: &Node<'_>) -> Option<Fill> {
        let (context, guards) = (self.context, self.context.function.clauses.iter());
        let mut items = guards
            .filter(|one| guard_kind(one.verb).is_some())
            .flat_map(|one| one.items.iter().map(move |item| (one, item)));
        let (clause, item) = items.find(|(_, item)| item.input_path().is_some_and(|path| node.is_at(path)))?;
        let attribute = context.schema.item(context.schema.named(clause).ok()?, item).ok()?;
        let holder = self.subjects_of(clause).ok()?.into_iter().next()?;
        Some(node.current(&mut self.binding, holder, attribute))
    }

    fn current_value(&mut self, node: &Node<'_>) -> Option<Fill> {
        let schema = self.context.schema;
        for (id, entity, _) in self.existing(node) {
            let Some(attribute) = schema.attribute_in(node, entity) else { continue };
            let patches = |clause: &Clause| clause.verb == Verb::Patch;
            let is_patch_field =
                Patch::of_enum(node.shape).filter(|_| schema.codec(attribute).shape.core() != node.shape.core());
            if let Some((patch, _)) = is_patch_field {
                return Some(patch.render(None).map_or(Fill::Nothing, Fill::Fixed));
            }
            if node.optional && self.context.function.clauses.iter().any(patches) && node.scope.is_none() {
                return Some(Fill::Nothing);
            }
            self.supplied.push((id, attribute));
            return Some(node.current(&mut self.binding, own(id), attribute));
        }
        for (target, declared) in self.change.clone().targets() {
            let is_new = declared.effect == Effect::Create
                && node.scope.as_ref().is_none_or(|(holder, _)| holder.target == target);
            let dependent =
                schema.attribute_in(node, declared.entity).filter(|_| is_new).map(|id| schema.attribute(id));
            let from_parent = match dependent.map(|attribute| attribute.derivation.as_ref()) {
                Some(Some(derivation)) if matches!(derivation.aggregate, Aggregate::Copy(_)) => {
                    derivation.sources().next().map(|copied| (derivation.route.clone(), copied))
                }
                // The items of an embedded list may be the inputs of a second `create`.
                Some(None) if self.change.targets.len() > 1 => return None,
                Some(_) => return Some(placeholder(node)),
                None => self.named_ancestor(node, target),
            };
            if let Some((route, attribute)) = from_parent {
                return Some(node.current(&mut self.binding, Holder { target, route }, attribute));
            }
        }
        None
    }

    /// A parent that a unique value names stands in for the reference to it.
    fn named_ancestor(&mut self, node: &Node<'_>, target: TargetId) -> Option<(Route, AttributeId)> {
        let (route, attribute) = self.context.schema.ancestor_in(node, self.change.targets[target.0].entity)?;
        if self.change.targets.iter().any(|other| (other.entity, other.effect) == (attribute.entity, Effect::Create)) {
            return None;
        }
        if let [Hop::Up(reference)] = route[..] {
            self.supplied.push((target, reference));
            self.choose_parent(node, target, &route);
        }
        Some((route, attribute))
    }

    /// The key of an object that the function only reads.
    fn consulted(&mut self, node: &Node<'_>) -> Result<Option<Fill>> {
        let schema = self.context.schema;
        for clause in self.context.function.clauses.iter().filter(|clause| clause.verb == Verb::Read) {
            let entity = schema.named(clause)?;
            if let (Some(key), 1) = (schema.key_in(node, entity, clause.via), schema.key(entity).len()) {
                let input = self.input(node, node.shape, None)?;
                self.change.inputs[input.0].refers_to = Some(key.entity);
                return Ok(Some(Fill::Input(input, None)));
            }
        }
        Ok(None)
    }

    /// A whole parent that is passed to a change which writes the reference is the parent that it assigns.
    fn choose_parent(&mut self, node: &Node<'_>, target: TargetId, route: &[Hop]) {
        let is_open = |sink: &Sink<'_>| {
            (sink.owner, &[Hop::Up(sink.attribute)][..]) == (Owner::Target(target), route) && sink.source.is_none()
        };
        let Some(index) = self.sinks.iter().position(is_open) else { return };
        if let Ok(input) = self.input(node, &Shape::Unknown, Some(self.sinks[index].attribute)) {
            self.sinks[index].source = Some(Source::Input(input));
        }
    }

    fn input(&mut self, node: &Node<'_>, shape: &Shape, attribute: Option<AttributeId>) -> Result<InputId> {
        let (schema, function) = (self.context.schema, self.context.function);
        let listed = function.values.iter().position(|(path, _)| node.is_meant_by(path));
        self.used_values.extend(listed);
        let values = listed.map(|index| evaluate_values(function.values[index].1)).transpose()?;
        let values = values.or_else(|| schema.codec(attribute?).values.clone());
        let refers_to = attribute.and_then(|id| schema.attribute(id).reference.as_ref()).map(|to| to.parent);
        let shape = shape.core().clone();
        self.binding.inputs.push(InputSpec { shape, values, attribute, clears_doubtfully: false, is_past: false });
        self.change.inputs.push(Input { name: node.path(), refers_to, ..Input::default() });
        Ok(InputId(self.change.inputs.len() - 1))
    }
}

/// A value for a field that the function is expected to ignore.
fn placeholder(node: &Node<'_>) -> Fill {
    let value = node.shape.blank().or_else(|| node.shape.sample(&mut Sampler::fixed()));
    value.filter(|_| !node.optional).map_or(Fill::Nothing, Fill::Fixed)
}
