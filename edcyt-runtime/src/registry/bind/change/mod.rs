//! Binds a function that creates, updates or deletes.

mod fills;
mod relations;

use super::sinks::{self, Owner, Sink, effect_of};
use super::walk::walk;
use super::{Binding, Context, inputs};
use crate::matrix::{Assignment, AttributeId, Change, Effect, Target, TargetId};
use crate::registry::declared::{Clause, Verb};
use crate::registry::mistake::{Mistake, Result};

#[derive(Clone)]
struct ChangeBinder<'a> {
    context: Context<'a>,
    change: Change,
    binding: Binding,
    sinks: Vec<Sink<'a>>,
    /// The attributes of existing targets that arguments hold, and so may identify them by.
    supplied: Vec<(TargetId, AttributeId)>,
    /// The positions of the function's `values` that have found their input.
    used_values: Vec<usize>,
}

/// The function's changes: two for an upsert, and otherwise one.
pub(in crate::registry) fn bind_changes(context: Context<'_>) -> Result<Vec<(Change, Binding)>> {
    let clauses: Vec<_> = context.function.clauses.iter().filter(|clause| effect_of(clause.verb).is_some()).collect();
    let is_half = |clause: &Clause, own, other| {
        let has = |clause: &Clause, effect| effect_of(clause.verb) == Some(effect) && clause.via.is_none();
        has(clause, own) && clauses.iter().any(|one| one.entity == clause.entity && has(one, other))
    };
    let without =
        |own, other| clauses.iter().copied().filter(|clause| !is_half(clause, own, other)).collect::<Vec<_>>();
    let (creating, updating) = (without(Effect::Update, Effect::Create), without(Effect::Create, Effect::Update));
    if creating.len() == clauses.len() {
        return Ok(vec![bind(context, &clauses, false)?]);
    }
    Ok(vec![bind(context, &creating, true)?, bind(context, &updating, true)?])
}

/// Without a key, a bare `update` finds its object by a unique value, which it then does not write.
fn bind<'a>(context: Context<'a>, clauses: &[&'a Clause], upsert: bool) -> Result<(Change, Binding)> {
    let schema = context.schema;
    let identifies = |sink: &Sink<'_>| {
        let mut unique = schema
            .attributes(sink.attribute.entity)
            .filter_map(|id| Some((id, schema.attribute(id).unique_within.as_ref()?)));
        let is_implicit = sink.item.is_none() && effect_of(sink.verb) == Some(Effect::Update);
        is_implicit && unique.any(|(id, scope)| id == sink.attribute || scope.contains(&sink.attribute))
    };
    bind_writing(context, clauses, upsert, |_| true)
        .or_else(|mistake| bind_writing(context, clauses, upsert, |sink| !identifies(sink)).map_err(|_| mistake))
}

fn bind_writing<'a>(
    context: Context<'a>,
    clauses: &[&'a Clause],
    upsert: bool,
    writes: impl Fn(&Sink<'_>) -> bool,
) -> Result<(Change, Binding)> {
    let Context { schema, function, .. } = context;
    let (mut targets, mut sinks) = (Vec::<Target>::new(), Vec::new());
    for (clause, effect) in clauses.iter().filter_map(|clause| Some((clause, effect_of(clause.verb)?))) {
        let target =
            Target { label: clause.via.map(String::from), ..Target::new(schema.named(clause)?, effect, Vec::new()) };
        let name = &schema.entity(target.entity).name;
        if schema.entity(target.entity).singleton && effect != Effect::Update {
            let cause = format!("`{name}` is a singleton, which is never created or deleted");
            return Err(Mistake::invalid(cause, format!("write `update({name}: …)` with the values that it gets")));
        }
        // Two clauses that update one object, such as an `update` and a `patch`, are one target.
        let earlier = targets.iter().position(|one| *one == target && effect == Effect::Update);
        sinks.extend(sinks::of_clause(schema, Owner::Target(TargetId(earlier.unwrap_or(targets.len()))), clause)?);
        targets.extend(earlier.is_none().then_some(target));
    }
    for (index, clause) in function.clauses.iter().filter(|clause| clause.verb == Verb::Influences).enumerate() {
        sinks.extend(sinks::of_clause(schema, Owner::Influence(index), clause)?);
    }
    sinks.retain(writes);
    let change = Change { may_refuse: function.may_refuse, upsert, ..Change::new(context.id, targets) };
    let (binding, supplied, used_values) = Default::default();
    let mut binder = ChangeBinder { context, change, binding, sinks, supplied, used_values };
    binder.link_new_parents();
    walk(context, &mut binder)?;
    binder.finish()
}

impl ChangeBinder<'_> {
    fn finish(mut self) -> Result<(Change, Binding)> {
        let Context { schema, function, .. } = self.context;
        let mut values = function.values.iter().enumerate();
        if let Some((_, (path, _))) = values.find(|(index, _)| !self.used_values.contains(index) && !self.change.upsert)
        {
            let cause = format!("`values` names `{}`, which is no input that gets a new value", path.join("."));
            return Err(Mistake::invalid(
                cause,
                "name a parameter or a field that the function writes or is free to choose",
            ));
        }
        self.link_existing_parents();
        for sink in &mut self.sinks {
            sink.conclude(schema, &mut self.binding)?;
        }
        for index in 0..self.change.targets.len() {
            self.change.targets[index].assignments = self.assignments(Owner::Target(TargetId(index)));
        }
        self.identify_targets()?;
        self.check_updates_write()?;
        self.add_influences()?;
        self.add_guards()?;
        inputs::settle(self.context, &mut self.change, &mut self.binding)?;
        Ok((self.change, self.binding))
    }

    fn assignments(&self, owner: Owner) -> Vec<Assignment> {
        let own = self.sinks.iter().filter(|sink| sink.owner == owner);
        own.filter_map(|sink| Some(Assignment { attribute: sink.attribute, source: sink.source.clone()? })).collect()
    }

    fn check_updates_write(&self) -> Result<()> {
        let is_bare = |clause: &Clause| effect_of(clause.verb) == Some(Effect::Update) && clause.items.is_empty();
        let writes_nothing = |target: &&Target| target.effect == Effect::Update && target.assignments.is_empty();
        let clauses = &self.context.function.clauses;
        let has_purpose = self.change.upsert || clauses.iter().any(|clause| clause.verb == Verb::Influences);
        match self.change.targets.iter().find(writes_nothing).filter(|_| clauses.iter().any(is_bare) && !has_purpose) {
            Some(target) => {
                let name = &self.context.schema.entity(target.entity).name;
                let cause =
                    format!("no input is named after an attribute of `{name}`, so `update({name})` writes nothing");
                Err(Mistake::invalid(
                    cause,
                    format!("list what it writes, as in `update({name}: attribute = parameter)`"),
                ))
            }
            None => Ok(()),
        }
    }
}
