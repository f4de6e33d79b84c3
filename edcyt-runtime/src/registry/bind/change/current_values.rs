//! The arguments of a change that take what an existing object holds: its key, or another attribute.

use super::ChangeBinder;
use super::new_values::placeholder;
use super::sinks::Owner;
use crate::matrix::{Aggregate, AttributeId, Derivation, Effect, Hop, Source, Target, TargetId};
use crate::registry::bind::conditions::guard_kind;
use crate::registry::bind::node::Node;
use crate::registry::binding::Holder;
use crate::registry::declared::Verb;
use crate::registry::fill::Fill;
use crate::registry::patch::Patch;

impl ChangeBinder<'_> {
    /// The existing objects that a node may speak of. Within a struct that stands for one, its label has been matched.
    fn existing(&self, node: &Node<'_>) -> Vec<(TargetId, Target)> {
        let targets =
            self.change.targets().filter(|(id, target)| target.effect != Effect::Create && node.may_speak_of(*id));
        let unlabelled = |target: &Target| Target { label: None, ..target.clone() };
        targets
            .map(|(id, target)| (id, if node.scope.is_some() { unlabelled(target) } else { target.clone() }))
            .collect()
    }

    /// The key of an existing target, or a part of it.
    pub(super) fn key(&mut self, node: &Node<'_>) -> Option<Fill> {
        let existing = self.existing(node);
        for (id, target) in &existing {
            if let Some(key) = node.key_tuple(target.entity, target.label.as_deref()) {
                self.supplied.extend(key.iter().map(|part| (*id, *part)));
                return Some(node.current_tuple(&mut self.binding, &Holder::own(*id), &key));
            }
        }
        let (target, part) =
            existing.iter().find_map(|(id, one)| Some((*id, node.key_part(one.entity, one.label.as_deref())?)))?;
        // `update(Tag: name = new.name)` takes that field for a new name, though it is called like the key.
        if self.sinks.iter().any(|sink| sink.attribute == part && sink.expressions().len() == 1 && sink.is_fed_by(node))
        {
            return None;
        }
        // The same argument may be what another target refers to.
        for sink in &mut self.sinks {
            let refers_to_it = self.context.schema.parent(sink.attribute) == Some(part.entity);
            if refers_to_it && sink.owner != Owner::Target(target) && sink.is_fed_by(node) {
                sink.source = Some(Source::Target(target));
            }
        }
        self.supplied.push((target, part));
        Some(node.current(&mut self.binding, Holder::own(target), part))
    }

    /// For a node that names what the change does not write.
    pub(super) fn current_value(&mut self, node: &Node<'_>) -> Option<Fill> {
        self.guarded_value(node).or_else(|| self.own_value(node)).or_else(|| self.related_value(node))
    }

    /// `when(Doc: version = expected)` holds if `expected` is the current version.
    fn guarded_value(&mut self, node: &Node<'_>) -> Option<Fill> {
        let mut guards = self.context.function.clauses.iter().filter(|clause| guard_kind(clause.verb).is_some());
        let (clause, item) = guards.find_map(|clause| {
            Some((clause, clause.items.iter().find(|item| item.input_path().is_some_and(|path| node.is_at(path)))?))
        })?;
        let attribute = self.context.schema.item(clause, item).ok()?;
        let holder = self.subjects_of(clause).ok()?.into_iter().next()?;
        let declared = self.context.schema.attribute(attribute);
        // `rename(old_name, new_name)` finds its object by the guarded value, and `log_in(email)` its parent.
        if holder.route.is_empty() {
            self.supplied.push((holder.target, attribute));
        }
        let finds_a_parent = declared.unique_within.as_ref().is_some_and(Vec::is_empty)
            && self.change.targets[holder.target.0].effect == Effect::Create;
        if finds_a_parent {
            self.choose_parent(node, holder.target, &holder.route);
        } else if clause.verb == Verb::When && !declared.key {
            self.binding.guarded.push(self.binding.currents.len());
        }
        Some(node.current(&mut self.binding, holder, attribute))
    }

    /// An attribute of an existing target. A patch field for it says that it is left alone.
    fn own_value(&mut self, node: &Node<'_>) -> Option<Fill> {
        let (id, attribute) =
            self.existing(node).iter().find_map(|(id, one)| Some((*id, node.attribute(one.entity)?)))?;
        if let Some((patch, _)) = Patch::of_enum(node.shape)
            && self.context.schema.codec(attribute).shape.core() != node.shape.core()
        {
            return Some(patch.render(None).map_or(Fill::Nothing, Fill::Fixed));
        }
        if node.optional && node.scope.is_none() && self.context.clauses(Verb::Patch).next().is_some() {
            return Some(Fill::Nothing);
        }
        self.supplied.push((id, attribute));
        Some(node.current(&mut self.binding, Holder::own(id), attribute))
    }

    /// A dependent attribute of a new object, or what identifies an ancestor of any target.
    fn related_value(&mut self, node: &Node<'_>) -> Option<Fill> {
        for id in (0..self.change.targets.len()).map(TargetId) {
            let Target { entity, effect, .. } = self.change.targets[id.0];
            if let Some(dependent) =
                node.attribute(entity).filter(|_| effect == Effect::Create && node.may_speak_of(id))
            {
                return self.dependent_value(node, id, dependent);
            }
            if let Some(fill) = self.ancestor_value(node, id) {
                return Some(fill);
            }
        }
        None
    }

    /// A copy is given what it copies. Counts, sums and embedded objects have no value before their object has.
    fn dependent_value(&mut self, node: &Node<'_>, target: TargetId, attribute: AttributeId) -> Option<Fill> {
        match &self.context.schema.attribute(attribute).derivation {
            Some(Derivation { route, aggregate: Aggregate::Copy(copied), .. }) => {
                Some(node.current(&mut self.binding, Holder { target, route: route.clone() }, *copied))
            }
            // The items of an embedded list may be the inputs of a second `create`.
            None if self.change.targets.len() > 1 => None,
            _ => Some(placeholder(node)),
        }
    }

    /// A parent that a unique value names stands in for the reference to it.
    fn ancestor_value(&mut self, node: &Node<'_>, target: TargetId) -> Option<Fill> {
        let (route, attribute) = node.ancestor_identifier(self.change.targets[target.0].entity)?;
        if self.change.targets.iter().any(|other| other.entity == attribute.entity && other.effect == Effect::Create) {
            return None;
        }
        if let [Hop::Up(reference)] = route[..] {
            self.supplied.push((target, reference));
            self.choose_parent(node, target, &route);
        }
        Some(node.current(&mut self.binding, Holder { target, route }, attribute))
    }
}
