//! Guards and filters.

use super::Context;
use crate::matrix::{Aggregate, Condition, EntityId, GuardKind, Operand, Route};
use crate::registry::binding::{Binding, FormulaOrigin};
use crate::registry::declared::{Clause, Expression, Item, Verb};
use crate::registry::mistake::Result;
use crate::value::Value;

pub(super) fn guard_kind(verb: Verb) -> Option<GuardKind> {
    match verb {
        Verb::When => Some(GuardKind::When),
        Verb::Assume => Some(GuardKind::Assume),
        _ => None,
    }
}

impl Context<'_> {
    /// The way from an object to the one that a guard or a filter speaks of.
    pub(super) fn subject_of(&self, clause: &Clause, entity: EntityId) -> Result<Route> {
        if clause.verb == Verb::Count || (self.schema.named(clause)? == entity && clause.via.is_none()) {
            return Ok(Route::new());
        }
        self.schema.route_up(entity, clause)
    }

    /// `own` is the entity of the function's own object, which is what `old` means here.
    pub(super) fn condition(
        &self,
        (clause, item): (&Clause, &Item),
        route: Route,
        own: EntityId,
        binding: &mut Binding,
    ) -> Result<Condition> {
        let attribute = self.schema.item(clause, item)?;
        // The planner knows a sum of nothing as 0, however its type spells that.
        let is_empty_sum = |value: &Value| {
            let derivation = self.schema.attribute(attribute).derivation.as_ref();
            derivation.is_some_and(|derivation| matches!(derivation.aggregate, Aggregate::Sum(_)))
                && guard_kind(clause.verb).is_some()
                && self.schema.codec(attribute).same(value, &Value::Int(0))
        };
        let operand = |expression: &Expression| {
            let olds = self.schema.olds(own, expression)?;
            Ok(match (expression.constant(), &olds[..]) {
                (Some(value), _) if is_empty_sum(&value) => Operand::Constant(Value::Int(0)),
                (Some(value), _) => Operand::Constant(value),
                (None, [attribute]) if !expression.path.is_empty() => Operand::Own(*attribute),
                (None, _) => Operand::Computed(binding.formula(expression, olds, FormulaOrigin::Clause)),
            })
        };
        let allowed = item.expressions().iter().map(operand).collect::<Result<_>>()?;
        Ok(Condition { route, attribute, allowed })
    }
}
