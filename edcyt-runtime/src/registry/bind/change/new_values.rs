//! The arguments of a change whose values a case chooses: its inputs.

use super::ChangeBinder;
use super::sinks::{Owner, Sink};
use crate::matrix::{AttributeId, Hop, Input, InputId, Source, TargetId};
use crate::registry::bind::node::Node;
use crate::registry::binding::InputSpec;
use crate::registry::codec::evaluate_values;
use crate::registry::declared::{Expression, Item, ItemValue, Verb};
use crate::registry::fill::Fill;
use crate::registry::mistake::Result;
use crate::registry::patch::Patch;
use crate::value::Shape;

impl ChangeBinder<'_> {
    /// For a node that names what the change writes.
    pub(super) fn new_value(&mut self, node: &Node<'_>) -> Result<Option<Fill>> {
        let Some(sink) = self.sinks.iter().find(|sink| sink.is_fed_by(node)).cloned() else {
            return self.overruled_value(node);
        };
        let declared = self.context.schema.attribute(sink.attribute);
        let (patch, shape) = self.as_patch(node, &sink);
        let input = match sink.source {
            Some(Source::Target(parent)) => return Ok(Some(self.new_parents_key(node, parent))),
            Some(Source::Input(shared)) => shared,
            // An optional key is the application's to choose.
            None if sink.verb == Verb::Create && declared.key && declared.reference.is_none() && node.optional => {
                return Ok(Some(Fill::Nothing));
            }
            _ => self.input(node, shape, Some(sink.attribute))?,
        };
        self.change.inputs[input.0].omittable = patch.is_some();
        self.change.inputs[input.0].nullable = declared.optional && (node.shape.is_option() || patch.is_some());
        for sink in self.sinks.iter_mut().filter(|sink| sink.is_fed_by(node)) {
            sink.source = Some(Source::Input(input));
        }
        Ok(Some(Fill::Input(input, patch)))
    }

    /// The patch field that the node is, if it is one, and the shape of the value that it sets.
    fn as_patch<'n>(&self, node: &Node<'n>, sink: &Sink<'_>) -> (Option<Patch>, &'n Shape) {
        let attribute = self.context.schema.codec(sink.attribute).shape.core();
        // An enum of three states may also be the attribute's own type.
        let may_be_a_patch = match sink.verb {
            Verb::Patch => attribute != node.shape.core(),
            Verb::Update => !matches!(attribute, Shape::OneOf(_) | Shape::Unknown),
            _ => false,
        };
        match Patch::of_enum(node.shape) {
            Some((patch, shape)) if may_be_a_patch => (Some(patch), shape),
            _ if sink.verb == Verb::Patch => (Patch::of_option(node.shape, node.is_field()), node.shape),
            _ => (None, node.shape),
        }
    }

    /// A child's field for a parent that the same call creates cannot know its key, unless an input gives it.
    fn new_parents_key(&self, node: &Node<'_>, parent: TargetId) -> Fill {
        let is_key =
            |sink: &&Sink<'_>| sink.owner == Owner::Target(parent) && self.context.schema.attribute(sink.attribute).key;
        match self.sinks.iter().find(is_key) {
            Some(&Sink { source: Some(Source::Input(input)), .. }) => Fill::Input(input, None),
            _ => placeholder(node),
        }
    }

    /// A node named after an attribute whose value the clause states in another way.
    fn overruled_value(&mut self, node: &Node<'_>) -> Result<Option<Fill>> {
        let Some(sink) = self.sinks.iter().find(|sink| sink.is_named_by(node)).cloned() else { return Ok(None) };
        let feeds_an_expression = sink.item.is_some_and(|item| node.is_mentioned_in(item)) && !node.is_called("self");
        if !feeds_an_expression {
            if sink.verb != Verb::Create {
                return Ok(None);
            }
            if let Some(value) = sink.expressions().first().and_then(Expression::constant) {
                return Ok(Some(Fill::Fixed(value)));
            }
            let is_chosen = matches!(sink.item, Some(Item { value: ItemValue::Chosen, .. }));
            if is_chosen && (node.optional || self.context.schema.attribute(sink.attribute).key) {
                return Ok(Some(placeholder(node)));
            }
        }
        Ok(Some(Fill::Input(self.input(node, node.shape, Some(sink.attribute))?, None)))
    }

    /// The key of an object that the function only reads.
    pub(super) fn consulted(&mut self, node: &Node<'_>) -> Result<Option<Fill>> {
        let schema = self.context.schema;
        for clause in self.context.clauses(Verb::Read) {
            let entity = schema.named(clause)?;
            if schema.key(entity).len() == 1 && node.key_part(entity, clause.via).is_some() {
                let input = self.input(node, node.shape, None)?;
                self.change.inputs[input.0].refers_to = Some(entity);
                return Ok(Some(Fill::Input(input, None)));
            }
        }
        Ok(None)
    }

    /// A whole parent that is passed to a change which writes the reference is the parent that it assigns.
    pub(super) fn choose_parent(&mut self, node: &Node<'_>, target: TargetId, route: &[Hop]) {
        let [Hop::Up(reference)] = *route else { return };
        let is_open = |sink: &Sink<'_>| {
            sink.owner == Owner::Target(target) && sink.attribute == reference && sink.source.is_none()
        };
        if let Some(position) = self.sinks.iter().position(is_open)
            && let Ok(input) = self.input(node, &Shape::Unknown, Some(reference))
        {
            self.sinks[position].source = Some(Source::Input(input));
        }
    }

    /// Adds an input for the node, with the kind of value that `attribute` has.
    pub(super) fn input(&mut self, node: &Node<'_>, shape: &Shape, attribute: Option<AttributeId>) -> Result<InputId> {
        let (schema, listed) = (self.context.schema, &self.context.function.values);
        let values = match listed.iter().position(|(path, _)| node.is_meant_by(path)) {
            Some(position) => {
                self.used_values.push(position);
                Some(evaluate_values(listed[position].1)?)
            }
            None => attribute.and_then(|attribute| schema.codec(attribute).values.clone()),
        };
        let (shape, refers_to) = (shape.core().clone(), attribute.and_then(|attribute| schema.parent(attribute)));
        self.binding.inputs.push(InputSpec { shape, values, attribute, clears_doubtfully: false, is_past: false });
        self.change.inputs.push(Input { name: node.path(), refers_to, ..Input::default() });
        Ok(InputId(self.change.inputs.len() - 1))
    }
}

/// A value for a field that the function is expected to ignore.
pub(super) fn placeholder(node: &Node<'_>) -> Fill {
    match node.shape.blank().or_else(|| node.sample()) {
        Some(value) if !node.optional => Fill::Fixed(value),
        _ => Fill::Nothing,
    }
}
