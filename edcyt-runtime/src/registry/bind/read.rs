//! Binds a function that only reads.

use super::claims::current_tuple;
use super::conditions::guard_kind;
use super::walk::{Binder, Node, walk};
use super::{Argument, Binding, Context, Fill, Holder};
use crate::matrix::{
    AttributeId, Condition, EntityId, FormulaId, Guard, Join, Lookup, Operand, Read, ReadForm, Route, TargetId,
};
use crate::registry::declared::{Clause, Item, ItemValue, Verb};
use crate::registry::mistake::{Mistake, Result};
use crate::value::{Sampler, Shape, same_name};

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
    let schema = context.schema;
    let clauses = context.function.clauses.iter().filter(|clause| matches!(clause.verb, Verb::Read | Verb::Count));
    let clauses: Vec<_> = clauses.map(|clause| Ok((clause, schema.named(clause)?))).collect::<Result<_>>()?;
    let is_beside = |entity, (other, theirs): &(&Clause, EntityId)| {
        let embeds = |id| schema.attribute(id).embeds.iter().any(|embedding| embedding.entity == *theirs);
        other.verb == Verb::Read && (context.subject_of(other, entity).is_ok() || schema.attributes(entity).any(embeds))
    };
    let leads = |(index, (_, entity)): &(usize, &(&Clause, EntityId))| {
        clauses.iter().enumerate().all(|(position, other)| position == *index || is_beside(*entity, other))
    };
    if let Some((index, (clause, entity))) = clauses.iter().enumerate().find(leads) {
        let others = clauses.iter().enumerate().filter(|(position, _)| *position != index).map(|(_, other)| other.0);
        return Ok(vec![bind(context, clause, *entity, &others.collect::<Vec<_>>())?]);
    }
    let reads: Vec<_> =
        clauses.iter().map(|(clause, entity)| bind(context, clause, *entity, &[])).collect::<Result<_>>()?;
    if reads.iter().flat_map(|(_, binding)| &binding.arguments).any(|argument| matches!(argument, Argument::Built(_))) {
        let remedy = "keep the clause for the entity that its rows are, with `embeds` for the others; or annotate one adapter for each";
        return Err(Mistake::invalid("it reads several entities, and its parameters could mean any of them", remedy));
    }
    Ok(reads)
}

fn bind<'a>(
    context: Context<'a>,
    clause: &'a Clause,
    entity: EntityId,
    others: &[&'a Clause],
) -> Result<(Read, Binding)> {
    let function = context.function;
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
        binder.read.shows = binder.shown(clause)?;
    }
    for other in others.iter().filter(|other| !other.items.is_empty()) {
        let Ok(route) = context.subject_of(other, entity) else { continue };
        match (binder.shown(other)?, route.is_empty()) {
            (shows, true) => binder.read.shows.extend(shows),
            (shows, false) => binder.read.joins.push(Join { route, shows }),
        }
    }
    walk(context, &mut binder)?;
    binder.add_conditions()?;
    Ok((binder.read, binder.binding))
}

impl ReadBinder<'_> {
    fn shown(&mut self, clause: &Clause) -> Result<Vec<AttributeId>> {
        let (schema, entity) = (self.context.schema, self.context.schema.named(clause)?);
        if clause.items.is_empty() {
            return Ok(schema.attributes(entity).filter(|id| !schema.codec(*id).never_serialized).collect());
        }
        let attribute = |item: &Item| {
            let attribute = schema.item(entity, item)?;
            if let ItemValue::At(position) = item.value {
                self.binding.positions.push((attribute, position));
            }
            Ok(attribute)
        };
        clause.items.iter().map(attribute).collect()
    }

    fn add_conditions(&mut self) -> Result<()> {
        let (context, entity) = (self.context, self.read.entity);
        for (clause, item) in std::mem::take(&mut self.conditions) {
            let route = if clause.verb == Verb::Count { Route::new() } else { context.subject_of(clause, entity)? };
            let condition = context.condition((clause, item), route, entity, &mut self.binding)?;
            match guard_kind(clause.verb) {
                Some(kind) => self.read.guards.push(Guard { kind, target: TargetId(0), condition }),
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
        node.current(&mut self.binding, Holder { target: TargetId(0), route }, attribute)
    }

    /// `only(Order: status = wanted)` makes `wanted` a look-up.
    fn named_by_condition(&mut self, node: &Node<'_>) -> Result<Option<Fill>> {
        let names = |(_, item): &(&Clause, &Item)| item.input_path().is_some_and(|path| node.is_at(path));
        let Some(index) = self.conditions.iter().position(names) else { return Ok(None) };
        let (schema, (clause, item)) = (self.context.schema, self.conditions[index]);
        let attribute = schema.item(schema.named(clause)?, item)?;
        if !node.can_hold(schema, attribute) {
            return Ok(None);
        }
        self.conditions.remove(index);
        // A search may match its text against other attributes too, and may show more in any case.
        self.conditions.retain(|condition| !(self.read.search && names(condition)));
        let route = if clause.verb == Verb::Count {
            Route::new()
        } else {
            self.context.subject_of(clause, self.read.entity)?
        };
        Ok(Some(self.look_up(node, route, attribute)))
    }
}

impl Binder for ReadBinder<'_> {
    fn binding(&mut self) -> &mut Binding {
        &mut self.binding
    }

    fn given(&mut self, node: &Node<'_>, formula: FormulaId) {
        let operand = match self.binding.formulas[formula.0].expression.constant() {
            Some(value) if value.is_null() => return,
            Some(value) => Operand::Constant(value),
            None => Operand::Computed(formula),
        };
        let is_stated = self
            .conditions
            .iter()
            .flat_map(|(_, item)| item.expressions())
            .flat_map(|one| one.words)
            .any(|word| node.is_called(word));
        let attribute =
            self.context.schema.attribute_in(node, self.read.entity).filter(|_| !is_stated && !self.read.search);
        self.read.only.extend(attribute.map(|attribute| Condition {
            route: Route::new(),
            attribute,
            allowed: vec![operand],
        }));
    }

    fn claim(&mut self, node: &Node<'_>) -> Result<Option<Fill>> {
        let (schema, entity, label) = (self.context.schema, self.read.entity, self.clause.via);
        if let Some((holder, entity)) = node.scope.clone() {
            // Of a whole object only the key filters: the rest merely comes along.
            return Ok(schema.attribute_in(node, entity).map(|attribute| match schema.attribute(attribute).key {
                true => self.look_up(node, holder.route, attribute),
                false => node.current(&mut self.binding, holder, attribute),
            }));
        }
        if let Some(fill) = self.named_by_condition(node)? {
            return Ok(Some(fill));
        }
        if let Some(key) = schema.key_tuple(node, entity, label) {
            self.read.lookups.extend(key.iter().map(|part| Lookup { route: Route::new(), attribute: *part }));
            return Ok(Some(current_tuple(
                node,
                &mut self.binding,
                &Holder { target: TargetId(0), route: Route::new() },
                &key,
            )));
        }
        let own = schema.key_in(node, entity, label).or_else(|| schema.attribute_in(node, entity));
        let found = own.map(|attribute| (Route::new(), attribute)).or_else(|| schema.ancestor_in(node, entity));
        Ok(found.map(|(route, attribute)| self.look_up(node, route, attribute)))
    }

    fn scope(&mut self, node: &Node<'_>, name: &str) -> Option<(Holder, EntityId)> {
        let (schema, entity) = (self.context.schema, self.read.entity);
        let own = same_name(schema.type_name(entity), name).then(|| (Route::new(), entity));
        let (route, entity) = own.or_else(|| schema.whole_ancestor(node, name, entity))?;
        Some((Holder { target: TargetId(0), route }, entity))
    }

    fn leftover(&mut self, node: &Node<'_>) -> Result<Fill> {
        if node.optional {
            return Ok(Fill::Nothing);
        }
        let (path, entity) = (node.path(), &self.context.schema.entity(self.read.entity).name);
        if let Some(value) = node
            .shape
            .sample(&mut Sampler::fixed())
            .filter(|_| node.scope.is_some() || matches!(node.shape, Shape::Exactly(_)))
        {
            return Ok(Fill::Fixed(value));
        }
        Err(Mistake::unfillable(
            format!(
                "nothing can fill `{path}`: it is named after no attribute of `{entity}`, and a read cannot take just any value"
            ),
            format!(
                "give it with `args({path} = …)`, or say what it filters with `only({entity}: attribute = {path})`, or \
                 write `read({entity}[{path}])` if it is the key"
            ),
        ))
    }
}
