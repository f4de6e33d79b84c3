//! Puts a cause of failure into words.

mod diagnosis;
mod hint;
mod scene;
mod summary;

use super::causes::Cause;
use crate::outcome::Failure;
use crate::registry::Application;
use scene::Scene;

pub(super) fn explain(app: &Application, cause: &Cause, command: String) -> Failure {
    let (matrix, fault, trace) = (&app.matrix, &cause.fault, &cause.run.trace);
    let scene = Scene::of(app, cause);
    Failure {
        summary: summary::of(&scene),
        change: fault.change.map(|change| matrix.name_of(change).to_owned()),
        read: fault.read.map(|read| matrix.name_of(read).to_owned()),
        entity: scene.spoilt_entity().map(|entity| matrix[entity].name.clone()),
        attribute: fault.attribute.map(|attribute| matrix[attribute].name.clone()),
        expected: fault.expected.as_deref().map(|text| trace.presentable(text)),
        actual: fault.actual.as_deref().map(|text| trace.presentable(text)),
        steps: trace.calls.iter().map(|made| trace.record(app, made)).collect(),
        diagnosis: diagnosis::of(&scene, &cause.recurrence),
        places: scene.places(),
        hint: hint::of(&scene).filter(|_| cause.is_repeatable()),
        command,
    }
}
