//! The attributes that a change writes, and where each gets its value.

use super::walk::Node;
use super::{Binding, FormulaOrigin};
use crate::matrix::{AttributeId, Effect, EntityId, Source, TargetId};
use crate::registry::declared::{Call, Clause, Expression, Item, ItemValue, Verb};
use crate::registry::mistake::{Mistake, Result};
use crate::registry::schema::Schema;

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

pub(super) fn of_clause<'a>(schema: &Schema, owner: Owner, clause: &'a Clause) -> Result<Vec<Sink<'a>>> {
    let sink = |attribute: AttributeId| {
        let declared = schema.attribute(attribute);
        let item = clause.items.iter().find(|item| item.attribute == declared.name);
        let is_open = match clause.verb {
            Verb::Create => true,
            Verb::Influences => clause.items.is_empty() && !declared.key && declared.reference.is_none(),
            _ => clause.items.is_empty() && !declared.key && clause.verb != Verb::Delete,
        };
        // A bare influence may change anything, so everything is learned anew.
        let source = (clause.verb == Verb::Influences && item.is_none()).then_some(Source::Chosen);
        ((is_open || item.is_some()) && !declared.is_dependent()).then_some(Sink {
            owner,
            verb: clause.verb,
            attribute,
            item,
            source,
        })
    };
    Ok(schema.attributes(schema.named(clause)?).filter_map(sink).collect())
}

impl Sink<'_> {
    pub fn is_named_by(&self, schema: &Schema, node: &Node<'_>) -> bool {
        let in_scope = node.scope.as_ref().is_none_or(|(holder, _)| self.owner == Owner::Target(holder.target));
        let is_listed = self.item.is_some() || self.verb != Verb::Influences;
        in_scope && is_listed && schema.attribute_in(node, self.attribute.entity) == Some(self.attribute)
    }

    /// Whether the attribute takes the node's value as it is.
    pub fn is_fed_by(&self, schema: &Schema, node: &Node<'_>) -> bool {
        match self.item.map(|item| (&item.value, item.input_path())) {
            None | Some((ItemValue::Plain, _)) => self.is_named_by(schema, node),
            Some((_, path)) => path.is_some_and(|path| node.is_at(path) && node.can_hold(schema, self.attribute)),
        }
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
                let name = item.attribute;
                return Err(Mistake::invalid(
                    format!(
                        "it writes `{}`, but no parameter or field is called `{name}`",
                        schema.qualified(self.attribute)
                    ),
                    format!(
                        "say where the value comes from: `{name} = a_parameter`, `{name} = an_expression`, or `{name} = _` if the function chooses it"
                    ),
                ));
            }
        });
        Ok(())
    }

    fn computed(&self, schema: &Schema, expression: &Expression, binding: &mut Binding) -> Result<Source> {
        let olds = olds(schema, self.attribute.entity, expression)?;
        if self.verb == Verb::Create && !olds.is_empty() {
            return Err(Mistake::invalid(
                "a `create` uses `old`, but there is no object before it",
                "write the value itself",
            ));
        }
        let is_toggle = expression.parameters.is_empty() && olds == [self.attribute];
        let after =
            |before| Some((Clone::clone(&before), expression.value(&Call { olds: vec![before], ..Call::default() })?));
        let states = if is_toggle { schema.codec(self.attribute).shape.core().options() } else { Vec::new() };
        let table = states.into_iter().filter_map(after).collect();
        Ok(Source::Computed { formula: binding.formula(expression, olds, FormulaOrigin::Clause), table })
    }
}

pub(super) fn olds(schema: &Schema, entity: EntityId, expression: &Expression) -> Result<Vec<AttributeId>> {
    expression.olds.iter().map(|name| schema.attribute_named(entity, name)).collect()
}
