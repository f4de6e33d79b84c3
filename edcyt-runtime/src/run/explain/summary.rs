//! A failure's first sentence: which change, which attribute, which read.

use super::scene::Scene;
use crate::matrix::{ReadId, Way};
use crate::registry::declared::Duty;
use crate::run::fault::{Activity, Involvement, Kind};
use crate::text::indefinite;

pub(super) fn of(scene: &Scene<'_>) -> String {
    let (fault, entity) = (scene.fault, scene.entity());
    let (after, reader, attribute, an_entity) = (after(scene), reader(scene), attribute(scene), indefinite(entity));
    let change = fault.change.map_or("a change".to_owned(), |change| scene.named(change));
    match &fault.kind {
        Kind::Mismatch(teacher) => mismatch(scene, *teacher),
        Kind::Missing if fault.bearing.involvement == Involvement::Bystander && fault.change.is_some() => {
            format!("{after}, {reader} no longer shows {an_entity} that the call should have left alone.")
        }
        Kind::Missing => format!("{after}, {reader} does not show the `{entity}`."),
        Kind::Lingering if fault.bearing.refusal.is_some() => {
            format!("{after}, {reader} shows {an_entity} that should not exist.")
        }
        Kind::Lingering => format!("{after}, {reader} still shows a deleted `{entity}`."),
        Kind::Unwanted if fault.attribute.is_some() => {
            format!("{after}, {reader} shows {an_entity} whose {attribute} does not match.")
        }
        Kind::Unwanted => format!("{after}, {reader} shows {an_entity} that does not belong there."),
        Kind::Stranger => format!("{after}, {reader} shows {an_entity} that nothing created."),
        Kind::Repeated => format!("{after}, {reader} shows one `{entity}` twice."),
        Kind::Miscount => format!("{after}, {reader} gives the wrong number of `{entity}` objects."),
        Kind::SeedChanged => {
            format!("{after}, {reader} shows that {an_entity} from before the case has changed or gone.")
        }
        Kind::Duplicate => format!("{after}, two living objects have the same {attribute}."),
        Kind::Refused(_) => format!("{change} refused an ordinary call."),
        Kind::NeverSucceeded => format!("No call of {change} succeeded, so nothing that it writes was checked."),
        Kind::Panicked(running) => format!("{} panicked.", activity(scene, *running)),
        Kind::TimedOut { activity: running, .. } => {
            format!("{} did not return within the time limit.", activity(scene, *running))
        }
        Kind::Failed(running @ Activity::Routine(Duty::Invariant, _)) => {
            format!("{} does not hold.", activity(scene, *running))
        }
        Kind::Failed(running) => format!("{} failed.", activity(scene, *running)),
        Kind::Untestable { way, cause, .. } => format!("{} cannot be tested: {cause}.", scene.named(*way)),
    }
}

/// `teacher` is the read from which the expected value was learned.
fn mismatch(scene: &Scene<'_>, teacher: Option<ReadId>) -> String {
    let (fault, after, reader, attribute) = (scene.fault, after(scene), reader(scene), attribute(scene));
    let is_derived = fault.attribute.is_some_and(|one| scene.matrix[one].derivation.is_some());
    match (fault.bearing.involvement, teacher.filter(|teacher| Some(*teacher) != fault.read)) {
        (Involvement::Written, Some(teacher)) => {
            format!("{after}, {reader} and {} disagree on {attribute}.", scene.named(teacher))
        }
        _ if fault.change.is_none() => format!("{after}, {reader} shows a wrong {attribute}."),
        _ if is_derived && fault.bearing.refusal.is_none() => {
            format!("{after}, {reader} shows that {attribute} does not follow from the related objects.")
        }
        (Involvement::Written, None) => format!("{after}, {reader} does not show the {attribute} that was written."),
        (Involvement::Influenced, _) => format!("{after}, {reader} shows a wrong {attribute} on a related object."),
        (Involvement::Target, _) if fault.bearing.refusal.is_some() => {
            format!("{after}, {reader} shows that {attribute} has changed.")
        }
        (Involvement::Target, _) => {
            format!("{after}, which does not write {attribute}, {reader} shows that it has changed.")
        }
        (Involvement::Bystander, _) => {
            format!("{after}, {reader} shows that {attribute} of another object has changed.")
        }
    }
}

fn after(scene: &Scene<'_>) -> String {
    let Some(change) = scene.fault.change.map(|change| scene.named(change)) else {
        return "On a fresh fixture".to_owned();
    };
    let restart = if scene.fault.bearing.restarted { " and a restart" } else { "" };
    if scene.fault.bearing.refusal.is_some() {
        format!("After a call of {change} that must change nothing{restart}")
    } else {
        format!("After {change}{restart}")
    }
}

fn reader(scene: &Scene<'_>) -> String {
    let reader = scene.fault.read.map_or("its own result".to_owned(), |read| scene.named(read));
    match scene.fault.within {
        Some(embedding) => format!("{reader} (in `{}`)", scene.matrix.qualified(embedding)),
        None => reader,
    }
}

fn attribute(scene: &Scene<'_>) -> String {
    scene.fault.attribute.map(|attribute| format!("`{}`", scene.matrix.qualified(attribute))).unwrap_or_default()
}

/// The subject of a sentence about code that was running.
fn activity(scene: &Scene<'_>, activity: Activity) -> String {
    match activity {
        Activity::Call(way @ Way::Read(_)) => format!("{}, {}", after(scene), scene.named(way)),
        Activity::Call(way) => scene.named(way),
        Activity::Routine(Duty::Invariant, origin) => format!("{}, the invariant `{}`", after(scene), origin.name),
        Activity::Routine(Duty::Reopen, origin) => format!("The restart `{}`", origin.name),
        Activity::Routine(_, origin) => format!("The fixture `{}`", origin.name),
        Activity::Drop(origin) => format!("Dropping what `{}` made", origin.name),
        Activity::Start => "The thread of the case".to_owned(),
    }
}
