//! Evaluates the expressions and conditions of annotations on the shadow's values.

use super::{Flow, Session};
use crate::matrix::{Condition, FormulaId, Operand, Way};
use crate::plan::ObjectId;
use crate::registry::{FormulaOrigin, Supplies};
use crate::run::shadow::{Datum, Grade, Reach, Shadow};
use crate::value::Value;

/// The call that an expression belongs to.
#[derive(Clone, Copy)]
pub(super) struct Occasion<'o> {
    pub way: Way,
    pub supplies: &'o Supplies,
    /// What `old` is.
    pub own: ObjectId,
    /// Has the function's own object even if the call is to create it.
    pub draft: Option<&'o Shadow<'o>>,
}

impl<'o> Occasion<'o> {
    pub fn new(way: impl Into<Way>, supplies: &'o Supplies, own: ObjectId) -> Self {
        Self { way: way.into(), supplies, own, draft: None }
    }
}

impl Session<'_> {
    /// Supplies with the values of the function's `args`, each evaluated once for a call, and nothing else yet.
    pub(super) fn given(&self, way: impl Into<Way>) -> Supplies {
        let (way, mut supplies) = (way.into(), Supplies::default());
        for formula in &self.app.binding(way).formulas {
            supplies.formulas.push(match formula.origin {
                FormulaOrigin::Clause => None,
                _ => self.driver.evaluate(way, formula, &Supplies::default(), Vec::new()),
            });
        }
        supplies
    }

    /// `None` if the expression panics, or needs a value that no read shows.
    pub(super) fn evaluate(&mut self, id: FormulaId, occasion: Occasion<'_>) -> Flow<Option<Datum>> {
        let Occasion { way, supplies, own, .. } = occasion;
        let formula = &self.app.binding(way).formulas[id.0];
        if formula.origin != FormulaOrigin::Clause {
            return Ok(supplies.formulas[id.0].clone().map(Datum::stated));
        }
        let (mut olds, mut grade) = (Vec::new(), Grade::Stated);
        for &attribute in &formula.olds {
            let Some(old) = self.known(own, attribute)? else { return Ok(None) };
            if old.is_awkward() {
                grade = Grade::Awkward;
            }
            olds.push(old.value);
        }
        Ok(self.driver.evaluate(way, formula, supplies, olds).map(|value| Datum { value, grade }))
    }

    /// Whether every object that is reached meets the condition. `None` if that cannot be told.
    pub(super) fn holds(&mut self, condition: &Condition, reach: &Reach, occasion: Occasion<'_>) -> Flow<Option<bool>> {
        let mut is_certain = reach.is_complete;
        for &object in &reach.objects {
            match self.meets(object, condition, occasion)? {
                Some(true) => {}
                Some(false) => return Ok(Some(false)),
                None => is_certain = false,
            }
        }
        Ok(is_certain.then_some(true))
    }

    fn meets(&mut self, object: ObjectId, condition: &Condition, occasion: Occasion<'_>) -> Flow<Option<bool>> {
        // A password that no read shows is passed as it was written, and so is judged by that.
        let is_argument = matches!(condition.allowed[..], [Operand::Computed(_)]);
        let known = self.known(object, condition.attribute)?;
        let written = || self.shadow.secret(object, condition.attribute).filter(|_| is_argument);
        let Some(held) = known.or_else(written) else { return Ok(None) };
        let mut is_certain = true;
        for operand in &condition.allowed {
            match self.operand(operand, occasion)? {
                Some(value) if self.app.codec(condition.attribute).same(&value, &held.value) => return Ok(Some(true)),
                Some(_) => {}
                None => is_certain = false,
            }
        }
        Ok(is_certain.then_some(false))
    }

    fn operand(&mut self, operand: &Operand, occasion: Occasion<'_>) -> Flow<Option<Value>> {
        let own = occasion.own;
        let datum = match *operand {
            Operand::Constant(ref value) => return Ok(Some(value.clone())),
            Operand::Own(attribute) if attribute.entity != own.entity => None,
            Operand::Own(attribute) if self.shadow.has(own) => self.known(own, attribute)?,
            Operand::Own(attribute) => occasion.draft.and_then(|draft| draft.value(own, attribute)),
            Operand::Computed(formula) => self.evaluate(formula, occasion)?,
        };
        Ok(datum.map(|datum| datum.value))
    }
}
