//! The attributes that a change writes, and where each gets its value.

use crate::matrix::{AttributeId, Effect, Source, TargetId};
use crate::registry::bind::node::Node;
use crate::registry::binding::{Binding, FormulaOrigin};
use crate::registry::declared::{Call, Clause, Expression, Item, ItemValue, Verb};
use crate::registry::mistake::{Mistake, Result};
use crate::registry::schema::Schema;
use crate::value::Value;

/// An attribute that a clause may write.
#[derive(Clone)]
pub(super) struct Sink<'a> {
    pub owner: Owner,
    pub verb: Verb,
    pub attribute: AttributeId,
    /// `None` if the clause does not list it.
    pub item: Option<&'a Item>,
    pub source: Option<Source>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Owner {
    Target(TargetId),
    /// By the clause's position among the function's influences.
    Influence(usize),
}

pub(super) fn effect_of(verb: Verb) -> Option<Effect> {
    match verb {
        Verb::Create => Some(Effect::Create),
        Verb::Update | Verb::Patch => Some(Effect::Update),
        Verb::Delete => Some(Effect::Delete),
        _ => None,
    }
}

/// What the clause lists, and what it may write without listing it.
pub(super) fn of_clause<'a>(schema: &Schema, owner: Owner, clause: &'a Clause) -> Result<Vec<Sink<'a>>> {
    let (verb, is_bare) = (clause.verb, clause.items.is_empty());
    let mut sinks = Vec::new();
    for attribute in schema.attributes(schema.named(clause)?) {
        let declared = schema.attribute(attribute);
        let item = clause.items.iter().find(|item| item.attribute == declared.name);
        let is_implied = match verb {
            Verb::Create => true,
            Verb::Delete => false,
            Verb::Influences => is_bare && !declared.key && declared.reference.is_none(),
            _ => is_bare && !declared.key,
        };
        if (item.is_some() || is_implied) && !declared.is_dependent() {
            // A bare influence may change anything, so everything is learned anew.
            let source = (verb == Verb::Influences && is_bare).then_some(Source::Chosen);
            sinks.push(Sink { owner, verb, attribute, item, source });
        }
    }
    Ok(sinks)
}

impl Sink<'_> {
    pub fn is_named_by(&self, node: &Node<'_>) -> bool {
        let in_scope = node.scope.as_ref().is_none_or(|scope| self.owner == Owner::Target(scope.holder.target));
        let is_listed = self.item.is_some() || self.verb != Verb::Influences;
        in_scope && is_listed && node.attribute(self.attribute.entity) == Some(self.attribute)
    }

    /// Whether the attribute takes the node's value as it is.
    pub fn is_fed_by(&self, node: &Node<'_>) -> bool {
        match self.item {
            None | Some(Item { value: ItemValue::Plain, .. }) => self.is_named_by(node),
            Some(item) => item.input_path().is_some_and(|path| node.is_at(path)) && node.can_hold(self.attribute),
        }
    }

    /// Whether an update that does not list the attribute may take it to find its object: it is unique, or in the
    /// scope of one that is.
    pub fn may_identify(&self, schema: &Schema) -> bool {
        let is_part_of = |unique: AttributeId| {
            let scope = schema.attribute(unique).unique_within.as_ref();
            scope.is_some_and(|scope| unique == self.attribute || scope.contains(&self.attribute))
        };
        self.item.is_none()
            && effect_of(self.verb) == Some(Effect::Update)
            && schema.attributes(self.attribute.entity).any(is_part_of)
    }

    pub fn expressions(&self) -> &[Expression] {
        self.item.map_or(&[], Item::expressions)
    }

    /// Gives a listed attribute that no input feeds the source that its item states.
    pub fn conclude(&mut self, schema: &Schema, binding: &mut Binding) -> Result<()> {
        let Some(item) = self.item.filter(|_| self.source.is_none()) else { return Ok(()) };
        self.source = Some(match (&item.value, item.expressions()) {
            (ItemValue::Chosen, _) => Source::Chosen,
            (_, [expression]) => match expression.constant() {
                Some(value) => Source::Constant(value),
                None => self.computed(schema, expression, binding)?,
            },
            (ItemValue::Equals(alternatives), _) => {
                let values: Option<Vec<_>> = alternatives.iter().map(Expression::constant).collect();
                binding.alternatives.extend(values.map(|values| (self.attribute, values)));
                Source::Chosen
            }
            _ => {
                let (name, qualified) = (item.attribute, schema.qualified(self.attribute));
                return Err(Mistake::invalid(
                    format!("it writes `{qualified}`, but no parameter or field is called `{name}`"),
                    format!(
                        "say where the value comes from: `{name} = a_parameter`, `{name} = an_expression`, or \
                         `{name} = _` if the function chooses it"
                    ),
                ));
            }
        });
        Ok(())
    }

    fn computed(&self, schema: &Schema, expression: &Expression, binding: &mut Binding) -> Result<Source> {
        let olds = schema.olds(self.attribute.entity, expression)?;
        if self.verb == Verb::Create && !olds.is_empty() {
            return Err(Mistake::invalid(
                "a `create` uses `old`, but there is no object before it",
                "write the value itself",
            ));
        }
        let is_toggle = expression.parameters.is_empty() && olds == [self.attribute];
        let states = if is_toggle { schema.codec(self.attribute).shape.core().options() } else { Vec::new() };
        let transition = |before: Value| {
            let after = expression.value(&Call { olds: vec![before.clone()], ..Call::default() })?;
            Some((before, after))
        };
        let table = states.into_iter().filter_map(transition).collect();
        Ok(Source::Computed { formula: binding.formula(expression, olds, FormulaOrigin::Clause), table })
    }
}
