//! Binds a function that only reads.

use super::Context;
use super::conditions::guard_kind;
use super::node::{Node, Scope};
use super::walk::{Binder, walk};
use crate::matrix::{
    AttributeId, Condition, EntityId, FormulaId, Guard, Hop, Join, Lookup, Operand, Read, ReadForm, Route, TargetId,
};
use crate::registry::binding::{Argument, Binding, Holder, Position};
use crate::registry::declared::{Clause, Item, ItemValue, Verb};
use crate::registry::fill::Fill;
use crate::registry::mistake::{Mistake, Result};
use crate::value::{Shape, same_name};

/// A read has one object in question, where a change has its targets.
const SUBJECT: TargetId = TargetId(0);

#[derive(Clone)]
struct ReadBinder<'a> {
    context: Context<'a>,
    clause: &'a Clause,
    read: Read,
    binding: Binding,
    /// The conditions that are not yet a look-up.
    conditions: Vec<(&'a Clause, &'a Item)>,
}

/// One read, whose rows may show their parents too, or else one for each of some unrelated entities.
pub(in crate::registry) fn bind_reads(context: Context<'_>) -> Result<Vec<(Read, Binding)>> {
    let clauses = context.function.clauses.iter().filter(|clause| matches!(clause.verb, Verb::Read | Verb::Count));
    let clauses: Vec<_> = clauses.collect();
    for (position, clause) in clauses.iter().enumerate() {
        let (entity, others) =
            (context.schema.named(clause)?, [&clauses[..position], &clauses[position + 1..]].concat());
        if others.iter().all(|other| comes_along(context, other, entity)) {
            return Ok(vec![bind(context, clause, &others)?]);
        }
    }
    let reads: Vec<_> = clauses.iter().map(|clause| bind(context, clause, &[])).collect::<Result<_>>()?;
    let takes_a_value = |binding: &Binding| binding.arguments.iter().any(|one| matches!(one, Argument::Built(_)));
    if reads.iter().any(|(_, binding)| takes_a_value(binding)) {
        return Err(Mistake::invalid(
            "it reads several entities, and its parameters could mean any of them",
            "keep the clause for the entity that its rows are, with `embeds` for the others; or annotate one adapter \
             for each",
        ));
    }
    Ok(reads)
}

/// Whether rows of `entity` can show what another clause reads: a parent, or what they embed.
fn comes_along(context: Context<'_>, other: &Clause, entity: EntityId) -> bool {
    let schema = context.schema;
    let theirs = schema.named(other).ok();
    let embeds = |id| schema.attribute(id).embeds.as_ref().is_some_and(|embedding| Some(embedding.entity) == theirs);
    other.verb == Verb::Read && (context.subject_of(other, entity).is_ok() || schema.attributes(entity).any(embeds))
}

fn bind<'a>(context: Context<'a>, clause: &'a Clause, others: &[&'a Clause]) -> Result<(Read, Binding)> {
    let (function, entity) = (context.function, context.schema.named(clause)?);
    let form = match clause.verb {
        Verb::Count => ReadForm::Count,
        _ if function.is_single => ReadForm::Row,
        _ => ReadForm::Rows,
    };
    let read =
        Read { form, search: function.search, marked_best: function.best, ..Read::new(context.id, entity, Vec::new()) };
    let filters = |one: &&Clause| one.verb == Verb::Only || guard_kind(one.verb).is_some();
    let conditions = function.clauses.iter().filter(filters).chain(Some(clause).filter(|_| form == ReadForm::Count));
    let conditions = conditions.flat_map(|clause| clause.items.iter().map(move |item| (clause, item))).collect();
    let mut binder = ReadBinder { context, clause, read, binding: Binding::default(), conditions };
    if form != ReadForm::Count {
        binder.read.shows = binder.shown(clause, &[])?;
    }
    for other in others.iter().filter(|other| !other.items.is_empty()) {
        let Ok(route) = context.subject_of(other, entity) else { continue };
        match (binder.shown(other, &route)?, route.is_empty()) {
            (shows, true) => binder.read.shows.extend(shows),
            (shows, false) => binder.read.joins.push(Join { route, shows }),
        }
    }
    walk(context, &mut binder)?;
    binder.add_conditions()?;
    Ok((binder.read, binder.binding))
}

impl ReadBinder<'_> {
    fn shown(&mut self, clause: &Clause, route: &[Hop]) -> Result<Vec<AttributeId>> {
        let (schema, entity) = (self.context.schema, self.context.schema.named(clause)?);
        if clause.items.is_empty() {
            return Ok(schema.attributes(entity).filter(|id| !schema.codec(*id).never_serialized).collect());
        }
        let attribute = |item: &Item| {
            let attribute = schema.item(clause, item)?;
            if let ItemValue::At(path) = item.value {
                self.binding.positions.push(Position { route: route.to_vec(), attribute, path });
            }
            Ok(attribute)
        };
        clause.items.iter().map(attribute).collect()
    }

    fn add_conditions(&mut self) -> Result<()> {
        let (context, entity) = (self.context, self.read.entity);
        for (clause, item) in std::mem::take(&mut self.conditions) {
            let route = context.subject_of(clause, entity)?;
            let condition = context.condition((clause, item), route, entity, &mut self.binding)?;
            match guard_kind(clause.verb) {
                Some(kind) => self.read.guards.push(Guard { kind, target: SUBJECT, condition }),
                None => self.read.only.push(condition),
            }
        }
        Ok(())
    }

    fn look_up(&mut self, node: &Node<'_>, route: Route, attribute: AttributeId) -> Fill {
        let lookup = Lookup { route: route.clone(), attribute };
        if !self.read.lookups.contains(&lookup) {
            let is_optional = node.shape.is_option() && !self.context.schema.attribute(attribute).key;
            self.binding.optional_filters.extend(is_optional.then_some(self.read.lookups.len()));
            self.read.lookups.push(lookup);
        }
        node.current(&mut self.binding, Holder { target: SUBJECT, route }, attribute)
    }

    /// `only(Order: status = wanted)` makes `wanted` a look-up.
    fn named_by_condition(&mut self, node: &Node<'_>) -> Result<Option<Fill>> {
        let names = |(_, item): &(&Clause, &Item)| item.input_path().is_some_and(|path| node.is_at(path));
        let Some(index) = self.conditions.iter().position(names) else { return Ok(None) };
        let (schema, (clause, item)) = (self.context.schema, self.conditions[index]);
        let attribute = schema.item(clause, item)?;
        if !node.can_hold(attribute) {
            return Ok(None);
        }
        self.conditions.remove(index);
        // A search may match its text against other attributes too, and may show more in any case.
        self.conditions.retain(|condition| !(self.read.search && names(condition)));
        let route = self.context.subject_of(clause, self.read.entity)?;
        Ok(Some(self.look_up(node, route, attribute)))
    }
}

impl Binder for ReadBinder<'_> {
    fn binding(&mut self) -> &mut Binding {
        &mut self.binding
    }

    fn given(&mut self, node: &Node<'_>, formula: FormulaId) {
        let (named, given) = (node.attribute(self.read.entity), &mut self.binding.formulas[formula.0]);
        given.is_secret = named.is_some_and(|attribute| self.context.schema.attribute(attribute).unchecked);
        let operand = match given.public_constant() {
            Some(value) if value.is_null() => return,
            Some(value) => Operand::Constant(value),
            None => Operand::Computed(formula),
        };
        // An argument that is named after an attribute filters by it, unless a condition says what it does.
        let is_stated = self.conditions.iter().any(|(_, item)| node.is_mentioned_in(item));
        if let Some(attribute) = named.filter(|_| !is_stated && !self.read.search) {
            self.read.only.push(Condition { route: Route::new(), attribute, allowed: vec![operand] });
        }
    }

    fn claim(&mut self, node: &Node<'_>) -> Result<Option<Fill>> {
        let (entity, label) = (self.read.entity, self.clause.via);
        if let Some(Scope { holder, entity }) = node.scope.clone() {
            // Of a whole object only the key filters: the rest merely comes along.
            return Ok(match node.attribute(entity) {
                Some(key) if self.context.schema.attribute(key).key => Some(self.look_up(node, holder.route, key)),
                other => other.map(|attribute| node.current(&mut self.binding, holder, attribute)),
            });
        }
        if let Some(fill) = self.named_by_condition(node)? {
            return Ok(Some(fill));
        }
        if let Some(key) = node.key_tuple(entity, label) {
            self.read.lookups.extend(key.iter().map(|part| Lookup { route: Route::new(), attribute: *part }));
            return Ok(Some(node.current_tuple(&mut self.binding, &Holder::own(SUBJECT), &key)));
        }
        let own = node.key_part(entity, label).or_else(|| node.attribute(entity));
        let found = own.map(|attribute| (Route::new(), attribute)).or_else(|| node.ancestor_identifier(entity));
        Ok(found.map(|(route, attribute)| self.look_up(node, route, attribute)))
    }

    fn scope(&mut self, node: &Node<'_>, name: &str) -> Option<Scope> {
        let entity = self.read.entity;
        if same_name(self.context.schema.type_name(entity), name) {
            return Some(Scope { holder: Holder::own(SUBJECT), entity });
        }
        let (route, entity) = node.whole_ancestor(name, entity)?;
        Some(Scope { holder: Holder { target: SUBJECT, route }, entity })
    }

    fn leftover(&mut self, node: &Node<'_>) -> Result<Fill> {
        if node.optional {
            return Ok(Fill::Nothing);
        }
        let is_harmless = node.scope.is_some() || matches!(node.shape, Shape::Exactly(_));
        if let Some(value) = node.sample().filter(|_| is_harmless) {
            return Ok(Fill::Fixed(value));
        }
        let (path, entity) = (node.path(), &self.context.schema.entity(self.read.entity).name);
        Err(Mistake::unfillable(
            format!(
                "nothing can fill `{path}`: it is named after no attribute of `{entity}`, and a read cannot take just \
                 any value"
            ),
            format!(
                "give it with `args({path} = …)`, or say what it filters with `only({entity}: attribute = {path})`, or \
                 write `read({entity}[{path}])` if it is the key"
            ),
        ))
    }
}
