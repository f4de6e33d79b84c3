//! The input rules of a change, in their order: `args`, a key, a new value, a current value, a free input.

use std::cmp::Reverse;

use super::ChangeBinder;
use crate::matrix::{FormulaId, Source, Target, TargetId};
use crate::registry::bind::node::{Node, Scope};
use crate::registry::bind::walk::Binder;
use crate::registry::binding::{Binding, Holder};
use crate::registry::declared::Verb;
use crate::registry::fill::Fill;
use crate::registry::mistake::Result;
use crate::value::same_name;

impl Binder for ChangeBinder<'_> {
    fn binding(&mut self) -> &mut Binding {
        &mut self.binding
    }

    fn given(&mut self, node: &Node<'_>, formula: FormulaId) {
        let (schema, given) = (self.context.schema, &mut self.binding.formulas[formula.0]);
        let fed = self.sinks.iter().filter(|sink| sink.is_fed_by(node)).map(|sink| sink.attribute);
        let named = self.change.targets.iter().filter_map(|target| node.attribute(target.entity));
        given.is_secret = fed.chain(named).any(|attribute| schema.attribute(attribute).unchecked);
        let constant = given.public_constant();
        for sink in self.sinks.iter_mut().filter(|sink| sink.is_fed_by(node)) {
            sink.source = Some(match &constant {
                Some(value) if value.is_null() && !schema.attribute(sink.attribute).optional => Source::Chosen,
                Some(value) if value.is_null() && sink.verb == Verb::Patch => continue,
                Some(value) => Source::Constant(value.clone()),
                None => Source::Computed { formula, table: Vec::new() },
            });
        }
        for (id, target) in self.change.targets() {
            self.given_keys.extend(node.key_part(target.entity, None).map(|part| (id, part)));
        }
    }

    fn claim(&mut self, node: &Node<'_>) -> Result<Option<Fill>> {
        if let Some(Scope { holder, entity }) = node.scope.clone().filter(|scope| !scope.holder.route.is_empty()) {
            return Ok(node.attribute(entity).map(|attribute| node.current(&mut self.binding, holder, attribute)));
        }
        if let Some(fill) = self.key(node) {
            return Ok(Some(fill));
        }
        if let Some(fill) = self.new_value(node)? {
            return Ok(Some(fill));
        }
        match self.current_value(node) {
            Some(fill) => Ok(Some(fill)),
            None => self.consulted(node),
        }
    }

    fn scope(&mut self, node: &Node<'_>, name: &str) -> Option<Scope> {
        if let Some((id, target)) = self.whole_target(node, name) {
            return Some(Scope { holder: Holder::own(id), entity: target.entity });
        }
        let ancestor = |(id, target): (TargetId, &Target)| Some((id, node.whole_ancestor(name, target.entity)?));
        let (target, (route, entity)) = self.change.targets().find_map(ancestor)?;
        self.choose_parent(node, target, &route);
        Some(Scope { holder: Holder { target, route }, entity })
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
    /// The target that a struct of this name stands for. Among several, `NewOrderLine` is the line and not the order.
    fn whole_target(&self, node: &Node<'_>, struct_name: &str) -> Option<(TargetId, &Target)> {
        let schema = self.context.schema;
        let is_meant = |(_, target): &(TargetId, &Target)| {
            let entity = schema.type_name(target.entity);
            let is_its_type =
                same_name(entity, struct_name) || (self.change.targets.len() > 1 && struct_name.ends_with(entity));
            is_its_type && target.label.as_ref().is_none_or(|label| node.is_called(label))
        };
        let likeliest = self.change.targets().filter(is_meant);
        let (id, target) = likeliest
            .max_by_key(|(id, one)| (one.label.is_some(), schema.type_name(one.entity).len(), Reverse(*id)))?;
        // `parent: &Folder` is not the folder itself.
        let mut references = schema.atlas.parents(target.entity).iter();
        let is_its_parent = references.any(|&(reference, parent)| parent == target.entity && node.names(reference));
        (!is_its_parent).then_some((id, target))
    }
}
