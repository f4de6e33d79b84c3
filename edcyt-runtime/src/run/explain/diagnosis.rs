//! Where to look for a failure's cause: in the write, in a read, or outside the application.

use super::scene::Scene;
use crate::matrix::Effect;
use crate::run::causes::Recurrence;
use crate::run::fault::{Kind, Refusal};

const SHARED_STATE: &str =
    "cases share state, such as a static, a file or one database for all: a fixture must make a store of its own";

pub(super) fn of(scene: &Scene<'_>, recurrence: &Recurrence) -> Vec<String> {
    why_refused(scene).into_iter().chain(culprit(scene, recurrence)).collect()
}

fn why_refused(scene: &Scene<'_>) -> Option<String> {
    let reason = match scene.fault.bearing.refusal? {
        Refusal::Declined => "it reported a failure".to_owned(),
        Refusal::Restricted => "a child with `on_delete = restrict` still refers to what it deletes".to_owned(),
        Refusal::Taken => "it is given a key or a unique value that is taken".to_owned(),
        Refusal::Guard(position) => {
            format!("`{}` does not hold", scene.matrix.spell(&scene.matrix[scene.fault.change?].guards[position]))
        }
        Refusal::DeadParent => "it is given a parent that was deleted".to_owned(),
        Refusal::DeadTarget => "its object was deleted".to_owned(),
    };
    Some(format!("The call must change nothing, since {reason}."))
}

fn culprit(scene: &Scene<'_>, recurrence: &Recurrence) -> Option<String> {
    match (recurrence, &scene.fault.kind) {
        (Recurrence::Wavers, _) => Some(format!(
            "The same calls on a fresh fixture did not fail the same way. Most likely {SHARED_STATE}. Or the store \
             went away, or the application depends on time or chance."
        )),
        (Recurrence::Lapsed(control), _) => Some(format!(
            "`{control}` passed earlier in this run, and now fails too. So the store has gone away, or {SHARED_STATE}."
        )),
        (_, Kind::TimedOut { abandoned: true, .. }) => Some(
            "A blocking call cannot be interrupted: its thread was abandoned, and its fixtures were not dropped."
                .to_owned(),
        ),
        _ => by_witnesses(scene).or_else(|| {
            let delete = scene.named(scene.earlier_delete?);
            Some(format!("It takes the call of {delete} to show this, so that may leave something behind."))
        }),
    }
}

fn by_witnesses(scene: &Scene<'_>) -> Option<String> {
    let names = |agrees: bool| {
        let witnesses = scene.witnesses.iter().filter(|witness| witness.agrees == agrees);
        witnesses.map(|witness| scene.named(witness.read)).collect::<Vec<_>>().join(", ")
    };
    let reader = scene.fault.read.map_or("the result".to_owned(), |read| scene.named(read));
    let write = if scene.effect() == Some(Effect::Delete) { "delete" } else { "write" };
    Some(match (names(true).as_str(), names(false).as_str()) {
        ("", "") => return None,
        ("", wrong) => format!("The other reads are wrong too ({wrong}), so the {write} is at fault."),
        (right, "") => format!(
            "The other reads are right ({right}), so the fault is in {reader}, or in a cache or a copy behind it that \
             the {write} does not refresh."
        ),
        (right, wrong) => format!(
            "Wrong too: {wrong}. Right: {right}. So these reads filter or load differently, or some use a stale copy."
        ),
    })
}
