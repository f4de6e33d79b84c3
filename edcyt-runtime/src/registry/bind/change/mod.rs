//! Binds a function that creates, updates or deletes.

mod current_values;
mod inputs;
mod new_values;
mod relations;
mod rules;
mod sinks;

use super::Context;
use super::walk::walk;
use crate::matrix::{Assignment, AttributeId, Change, Effect, Target, TargetId};
use crate::registry::binding::Binding;
use crate::registry::declared::{Clause, Verb};
use crate::registry::mistake::{Mistake, Result};
use sinks::{Owner, Sink, effect_of};

#[derive(Clone)]
struct ChangeBinder<'a> {
    context: Context<'a>,
    change: Change,
    binding: Binding,
    sinks: Vec<Sink<'a>>,
    /// The attributes of existing targets that arguments hold, and so may identify them by.
    supplied: Vec<(TargetId, AttributeId)>,
    /// The parts of keys that `args` gives.
    given_keys: Vec<(TargetId, AttributeId)>,
    /// A bare `update` takes its unique values to find its object.
    finds_by_unique_value: bool,
    /// The positions of the function's `values` that have found their input.
    used_values: Vec<usize>,
}

/// The function's changes: two for an upsert, and otherwise one.
pub(in crate::registry) fn bind_changes(context: Context<'_>) -> Result<Vec<(Change, Binding)>> {
    let clauses: Vec<_> = context.function.clauses.iter().filter(|clause| effect_of(clause.verb).is_some()).collect();
    let is_half_of_an_upsert = |clause: &Clause, own: Effect, other: Effect| {
        let has = |clause: &Clause, effect| effect_of(clause.verb) == Some(effect) && clause.via.is_none();
        has(clause, own) && clauses.iter().any(|one| one.entity == clause.entity && has(one, other))
    };
    let (mut creating, mut updating) = (clauses.clone(), clauses.clone());
    creating.retain(|clause| !is_half_of_an_upsert(clause, Effect::Update, Effect::Create));
    updating.retain(|clause| !is_half_of_an_upsert(clause, Effect::Create, Effect::Update));
    if creating.len() == clauses.len() {
        return Ok(vec![ChangeBinder::new(context, &clauses, false)?.bind()?]);
    }
    [creating, updating].iter().map(|half| ChangeBinder::new(context, half, true)?.bind()).collect()
}

impl<'a> ChangeBinder<'a> {
    /// With the targets that the clauses name, and the attributes that they may write.
    fn new(context: Context<'a>, clauses: &[&'a Clause], upsert: bool) -> Result<Self> {
        let Context { schema, function, .. } = context;
        let (mut targets, mut sinks) = (Vec::<Target>::new(), Vec::new());
        for (clause, effect) in clauses.iter().filter_map(|clause| Some((clause, effect_of(clause.verb)?))) {
            let target = Target {
                label: clause.via.map(String::from),
                ..Target::new(schema.named(clause)?, effect, Vec::new())
            };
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
        for (index, clause) in context.clauses(Verb::Influences).enumerate() {
            sinks.extend(sinks::of_clause(schema, Owner::Influence(index), clause)?);
        }

        let change = Change { may_refuse: function.may_refuse, upsert, ..Change::new(context.id, targets) };
        Ok(Self {
            context,
            change,
            binding: Binding::default(),
            sinks,
            supplied: Vec::new(),
            given_keys: Vec::new(),
            finds_by_unique_value: false,
            used_values: Vec::new(),
        })
    }

    /// Without a key, a bare `update` finds its object by a unique value, which it then does not write.
    fn bind(self) -> Result<(Change, Binding)> {
        let mut by_unique_value = Self { finds_by_unique_value: true, ..self.clone() };
        self.fill_in().or_else(|mistake| {
            let schema = by_unique_value.context.schema;
            by_unique_value.sinks.retain(|sink| !sink.may_identify(schema));
            by_unique_value.fill_in().map_err(|_| mistake)
        })
    }

    fn fill_in(mut self) -> Result<(Change, Binding)> {
        let schema = self.context.schema;
        self.link_new_parents();
        walk(self.context, &mut self)?;
        self.check_values_are_used()?;
        self.link_existing_parents();
        for sink in &mut self.sinks {
            sink.conclude(schema, &mut self.binding)?;
        }
        for index in 0..self.change.targets.len() {
            self.change.targets[index].assignments = self.assignments(Owner::Target(TargetId(index)));
        }
        self.identify_targets()?;
        self.spare_identifying_arguments();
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

    /// Of an upsert's two halves, one may have no use for them.
    fn check_values_are_used(&self) -> Result<()> {
        let values = &self.context.function.values;
        match (0..values.len()).find(|position| !self.used_values.contains(position)) {
            Some(unused) if !self.change.upsert => Err(Mistake::invalid(
                format!("`values` names `{}`, which is no input that gets a new value", values[unused].0.join(".")),
                "name a parameter or a field that the function writes or is free to choose",
            )),
            _ => Ok(()),
        }
    }

    fn check_updates_write(&self) -> Result<()> {
        let is_bare = |clause: &Clause| effect_of(clause.verb) == Some(Effect::Update) && clause.items.is_empty();
        let has_other_purpose = self.change.upsert || self.context.clauses(Verb::Influences).next().is_some();
        let idle = self.change.targets.iter().find(|one| one.effect == Effect::Update && one.assignments.is_empty());
        match idle.map(|target| &self.context.schema.entity(target.entity).name) {
            Some(name) if !has_other_purpose && self.context.function.clauses.iter().any(is_bare) => {
                Err(Mistake::invalid(
                    format!("no input is named after an attribute of `{name}`, so `update({name})` writes nothing"),
                    format!("list what it writes, as in `update({name}: attribute = parameter)`"),
                ))
            }
            _ => Ok(()),
        }
    }
}
