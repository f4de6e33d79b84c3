//! The annotation to add if what a failure shows is intended.

use super::explain::Words;
use super::fault::{Involvement, Kind};
use crate::matrix::{AttributeId, Effect};

impl Words<'_> {
    pub fn hint(&self) -> Option<String> {
        let (fault, entity) = (self.fault, self.entity());
        let others_are_right = self.witnesses.iter().any(|(_, agrees)| *agrees);
        let deletes = fault
            .change
            .is_some_and(|change| self.matrix[change].targets.iter().any(|one| one.effect == Effect::Delete));
        let intended = |remedy: String| Some(format!("If this is intended, {remedy}."));
        match (&fault.kind, fault.attribute) {
            (Kind::Untestable { remedy, .. }, _) => Some(format!("To test it, {remedy}.")),
            (Kind::TimedOut { .. }, _) => Some("If it only needs longer, raise `timeout` (seconds) in edcyt.toml.".to_owned()),
            (Kind::NeverSucceeded, _) => Some(
                "State what it needs with `when(…)`, give it inputs that it accepts with `values(…)` or `args(…)`, or let \
                 the fixture prepare for it."
                    .to_owned(),
            ),
            (Kind::Refused, _) if self.delete.is_some() => intended("write `reserved` beside the `unique` or `key` whose value a deleted object keeps".to_owned()),
(Kind::Refused, _) => intended(format!(
                "state the rule: `when({entity}: attribute = value)` for a state, `#[edcyt(unique)]` for a taken value, \
                 `values(…)` for the inputs that it accepts, or else `may_refuse`"
            )),
            (Kind::Panicked(_) | Kind::Failed(_), _) => None,
            (_, _) if fault.bearing.refused => {
                intended("remove the `when`, `unique` or `restrict` that forbids the call, or write `assume` for a guard that callers keep".to_owned())
            }
            (Kind::Mismatch(_), Some(attribute)) if fault.read.is_some() && others_are_right => intended(format!(
                "list what the read does show, as in `read({entity}: a, b)`, without `{}`", self.matrix[attribute].name)),
            (Kind::Mismatch(_), Some(attribute)) => intended(self.for_attribute(attribute)?),
            (Kind::Missing | Kind::Miscount, _) if others_are_right || fault.bearing.involvement != Involvement::Bystander => intended(format!(
                "give the read its filter with `only({entity}: attribute = value)`, or a larger page with `args(limit = …)`"
            )),
            (Kind::Missing, _) if deletes => intended("mark the reference with `on_delete = cascade`".to_owned()),
            (Kind::Lingering, _) if others_are_right => intended("leave this read unannotated, or annotate an adapter that drops deleted rows from its result".to_owned()),
            (Kind::Lingering, _) if fault.bearing.involvement == Involvement::Influenced => intended("write `on_delete = keep` on the reference".to_owned()),
            (Kind::Lingering, _) => intended(format!("the function does not delete: annotate it as `update({entity}: …)`")),
            (Kind::Unwanted, _) => intended("mark the read `search`, or correct its `only`".to_owned()),
            (Kind::Duplicate, _) => {
                intended("mark what makes two objects the same as `unique`; if the result is not the key, add `view = |_| ()`".to_owned())
            }
            _ => None,
        }
    }

    fn for_attribute(&self, attribute: AttributeId) -> Option<String> {
        let (fault, entity, name) = (self.fault, self.entity(), &self.matrix[attribute].name);
        let is_create = fault.change.is_some_and(|change| self.matrix[change].targets[0].effect == Effect::Create);
        let verb = if is_create { "create" } else { "update" };
        let unchecked = format!("or mark `{name}` as `#[edcyt(unchecked)]` if it changes by itself");
        Some(match fault.bearing.involvement {
            _ if self.matrix[attribute].derivation.is_some() => {
                format!("correct the `count`, `sum` or `copy` on `{name}`")
            }
            _ if fault.read.is_none() => "leave the result out of the check with `view = |_| ()`".to_owned(),
            _ if fault.bearing.restarted || fault.change.is_none() => return None,
            Involvement::Written if fault.bearing.awkward => {
                format!("put `#[edcyt(normalize = …)]` on `{name}`, or limit its inputs with `#[edcyt(values = …)]`")
            }
            Involvement::Written => {
                format!(
                    "say what is written, as in `{verb}({entity}: {name} = …)`, or put `normalize` or `unordered` on `{name}`"
                )
            }
            Involvement::Target => {
                format!("add `{name} = …` or `{name} = _` to the function's `{verb}({entity}: …)`, {unchecked}")
            }
            Involvement::Influenced | Involvement::Bystander => {
                format!("add `influences({entity}: {name} = …)` to the function, {unchecked}")
            }
        })
    }
}
