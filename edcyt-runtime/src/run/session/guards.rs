//! Whether a condition holds, by the shadow's values.

use super::{Flow, Session};
use crate::matrix::{Condition, Operand, Way};
use crate::plan::ObjectId;
use crate::registry::Supplies;
use crate::run::shadow::{Reach, Shadow};
use crate::value::Value;

/// The call that a condition belongs to.
#[derive(Clone, Copy)]
pub(super) struct Occasion<'o> {
    pub way: Way,
    pub supplies: &'o Supplies,
    /// What `old` is.
    pub own: ObjectId,
    /// Has the function's own object even if the call is to create it.
    pub draft: Option<&'o Shadow<'o>>,
}

impl Session<'_> {
    /// `None` if it cannot be told. It holds if the route reaches nothing.
    pub(super) fn holds(&mut self, condition: &Condition, reach: &Reach, occasion: Occasion<'_>) -> Flow<Option<bool>> {
        let mut verdict = reach.is_complete.then_some(true);
        for &object in &reach.objects {
            let Some(held) = self.known(object, condition.attribute)? else {
                verdict = None;
                continue;
            };
            let mut matches = Some(false);
            for operand in &condition.allowed {
                match self.operand(operand, occasion)? {
                    Some(value) if self.app.codec(condition.attribute).same(&value, &held.value) => {
                        matches = Some(true);
                        break;
                    }
                    Some(_) => {}
                    None => matches = None,
                }
            }
            match matches {
                Some(true) => {}
                Some(false) => return Ok(Some(false)),
                None => verdict = None,
            }
        }
        Ok(verdict)
    }

    fn operand(
        &mut self,
        operand: &Operand,
        Occasion { way, supplies, own, draft }: Occasion<'_>,
    ) -> Flow<Option<Value>> {
        let datum = match operand {
            Operand::Constant(value) => return Ok(Some(value.clone())),
            Operand::Own(attribute) if attribute.entity != own.entity => None,
            Operand::Own(attribute) if self.shadow.get(own).is_none() => {
                draft.and_then(|draft| draft.value(own, *attribute))
            }
            Operand::Own(attribute) => self.known(own, *attribute)?,
            Operand::Computed(formula) => self.evaluate(way, *formula, supplies, own)?,
        };
        Ok(datum.map(|datum| datum.value))
    }
}
