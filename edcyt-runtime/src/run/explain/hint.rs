//! The annotation to add if what a failure shows is intended.

use super::scene::Scene;
use crate::matrix::{AttributeId, Effect};
use crate::run::fault::{Denial, Involvement, Kind, Refusal};

pub(super) fn of(scene: &Scene<'_>) -> Option<String> {
    match &scene.fault.kind {
        Kind::Untestable { remedy, .. } => Some(format!("To test it, {remedy}.")),
        Kind::TimedOut { .. } => Some("If it only needs longer, raise `timeout` (seconds) in edcyt.toml.".to_owned()),
        Kind::NeverSucceeded => Some(
            "State what it needs with `when(…)`, give it inputs that it accepts with `values(…)` or `args(…)`, or let \
             the fixture prepare for it."
                .to_owned(),
        ),
        Kind::Panicked(_) | Kind::Failed(_) => None,
        Kind::Refused(_) => Some(for_a_missing_reference(scene).unwrap_or_else(|| intended(&for_refusal(scene)))),
        _ if scene.fault.bearing.restarted && scene.spoilt_entity().is_some_and(|one| scene.matrix[one].singleton) => {
            Some(intended("let the `#[edcyt::reopen]` function restore what a restart resets, such as a session"))
        }
        _ if scene.fault.bearing.refusal.is_some() => Some(intended(for_changes_despite(scene)?)),
        Kind::Mismatch(_) => Some(intended(&for_value(scene, scene.fault.attribute?)?)),
        _ => Some(intended(&for_row(scene)?)),
    }
}

fn intended(remedy: &str) -> String {
    format!("If this is intended, {remedy}.")
}

fn others_are_right(scene: &Scene<'_>) -> bool {
    scene.witnesses.iter().any(|witness| witness.agrees)
}

/// For a call that changed something though it must not.
fn for_changes_despite(scene: &Scene<'_>) -> Option<&'static str> {
    match scene.fault.bearing.refusal? {
        Refusal::Restricted => Some("write `on_delete = cascade`, `set_null` or `keep` on the reference"),
        Refusal::Taken => Some("remove the `unique`, or annotate an upsert with both `create` and `update`"),
        Refusal::Guard(_) => Some("remove the `when`, or write `assume` for a guard that callers keep"),
        Refusal::DeadParent => Some("annotate an adapter that refuses a parent that is not there, as its callers do"),
        Refusal::Declined | Refusal::DeadTarget => None,
    }
}

/// An input that is named after another entity, and was given a made-up value.
fn for_a_missing_reference(scene: &Scene<'_>) -> Option<String> {
    let (change, entity) = (&scene.matrix[scene.fault.change?], scene.entity());
    change.inputs.iter().filter(|input| input.refers_to.is_none() && input.options.is_empty()).find_map(|input| {
        let parent = &scene.matrix.suggested_by(input.name.rsplit('.').next()?).filter(|one| one.name != entity)?.name;
        Some(format!(
            "`{}` was given a made-up value. If it holds a key, mark the field of `{entity}` that keeps it with \
             `#[edcyt(references({parent}))]`. Otherwise {}.",
            input.name,
            for_refusal(scene)
        ))
    })
}

fn for_refusal(scene: &Scene<'_>) -> String {
    if scene.earlier_delete.is_some() {
        return "write `reserved` beside the `unique` or `key` whose value a deleted object keeps".to_owned();
    }
    let if_no_refusal = match scene.fault.kind {
        Kind::Refused(Denial::False) => "; if `false` is no refusal here, add `view = |_| ()`",
        Kind::Refused(Denial::None) => "; if `None` is no refusal here, add `view = |_: Option<_>| ()`",
        _ => "",
    };
    format!(
        "state the rule: `when({}: attribute = value)` for a state, `#[edcyt(unique)]` for a taken value, \
         `values(…)` for the inputs that it accepts, or else `may_refuse`{if_no_refusal}",
        scene.entity()
    )
}

/// For a row that is missing, or that should be.
fn for_row(scene: &Scene<'_>) -> Option<String> {
    let (fault, entity, involvement) = (scene.fault, scene.entity(), scene.fault.bearing.involvement);
    let deletes = fault.change.is_some_and(|change| scene.matrix[change].has(Effect::Delete));
    Some(match fault.kind {
        Kind::Missing | Kind::Miscount if others_are_right(scene) || involvement != Involvement::Bystander => format!(
            "give the read its filter with `only({entity}: attribute = value)`, or a larger page with `args(limit = …)`"
        ),
        Kind::Missing if deletes => "mark the reference with `on_delete = cascade`".to_owned(),
        Kind::Lingering if others_are_right(scene) => {
            "leave this read unannotated, or annotate an adapter that drops deleted rows from its result".to_owned()
        }
        Kind::Lingering if involvement == Involvement::Influenced => {
            "write `on_delete = keep` on the reference".to_owned()
        }
        Kind::Lingering => format!("the function does not delete: annotate it as `update({entity}: …)`"),
        Kind::Unwanted => "mark the read `search`, or correct its `only`".to_owned(),
        Kind::Duplicate => "mark what makes two objects the same as `unique`; if the result is not the key, add \
                            `view = |_| ()`"
            .to_owned(),
        _ => return None,
    })
}

fn for_value(scene: &Scene<'_>, attribute: AttributeId) -> Option<String> {
    let (fault, entity, name) = (scene.fault, scene.entity(), &scene.matrix[attribute].name);
    let verb = if scene.effect() == Some(Effect::Create) { "create" } else { "update" };
    let unchecked = format!("or mark `{name}` as `#[edcyt(unchecked)]` if it changes by itself");
    Some(match fault.bearing.involvement {
        _ if fault.read.is_some() && others_are_right(scene) => {
            format!("list what the read does show, as in `read({entity}: a, b)`, without `{name}`")
        }
        _ if scene.matrix[attribute].derivation.is_some() => {
            format!("correct the `count`, `sum` or `copy` on `{name}`")
        }
        _ if fault.read.is_none() && scene.witnesses.iter().all(|witness| witness.agrees) => {
            "leave the result out of the check with `view = |_| ()`".to_owned()
        }
        _ if fault.bearing.restarted || fault.change.is_none() => return None,
        Involvement::Written if fault.bearing.awkward => {
            format!("put `#[edcyt(normalize = …)]` on `{name}`, or limit its inputs with `#[edcyt(values = …)]`")
        }
        Involvement::Written => {
            let loosening = if scene.is_a_list(attribute) { "unordered" } else { "normalize = …" };
            format!(
                "say what is written, as in `{verb}({entity}: {name} = …)`; write `{name} = _` if the function chooses; \
                 or put `#[edcyt({loosening})]` on `{name}`"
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
