//! Puts a cause of failure into words.

use super::causes::Cause;
use super::fault::{Activity, Fault, Involvement, Kind};
use crate::matrix::{Effect, Matrix, Place, ReadId, Way};
use crate::outcome::Failure;
use crate::registry::Application;
use crate::registry::declared::Duty;
use crate::text::indefinite;

pub(super) fn explain(app: &Application, cause: &Cause, command: String) -> Failure {
    let (matrix, fault, trace) = (&app.matrix, &cause.fault, &cause.run.trace);
    let is_delete = |way: &Way| matches!(way, Way::Change(change) if matrix[*change].targets.iter().any(|one| one.effect == Effect::Delete));
    let mut earlier = trace.calls.iter().rev().skip(1).filter_map(|made| made.way);
    let delete = earlier.find(is_delete).filter(|_| fault.kind == Kind::Refused && cause.is_repeatable);
    let words = Words { matrix, fault, witnesses: &cause.run.witnesses, delete };
    let entity = fault.object.map(|object| object.entity).or(fault.read.map(|read| matrix[read].entity));
    Failure {
        summary: words.summary(),
        change: fault.change.map(|change| matrix.name_of(change).to_owned()),
        read: fault.read.map(|read| matrix.name_of(read).to_owned()),
        entity: entity.map(|entity| matrix[entity].name.clone()),
        attribute: fault.attribute.map(|attribute| matrix[attribute].name.clone()),
        expected: fault.expected.as_deref().map(|text| trace.presentable(text)),
        actual: fault.actual.as_deref().map(|text| trace.presentable(text)),
        steps: trace.calls.iter().map(|made| trace.record(app, made)).collect(),
        diagnosis: words.diagnosis(cause),
        places: words.places(),
        hint: words.hint().filter(|_| cause.is_repeatable),
        command,
    }
}

pub(super) struct Words<'w> {
    pub matrix: &'w Matrix,
    pub fault: &'w Fault,
    pub witnesses: &'w [(ReadId, bool)],
    /// A delete without which the refused call succeeds.
    pub delete: Option<Way>,
}

impl Words<'_> {
    pub fn named(&self, way: impl Into<Way>) -> String {
        format!("`{}`", self.matrix.name_of(way))
    }

    pub fn entity(&self) -> &str {
        let Fault { object, read, change, .. } = self.fault;
        let of_change = || change.map(|change| self.matrix[change].targets[0].entity);
        let entity = object.map(|one| one.entity).or(read.map(|read| self.matrix[read].entity)).or_else(of_change);
        entity.map_or("object", |entity| &self.matrix[entity].name)
    }

    fn summary(&self) -> String {
        let (fault, entity) = (self.fault, self.entity());
        let change = fault.change.map_or("a change".to_owned(), |change| self.named(change));
        let reader = fault.read.map_or("its own result".to_owned(), |read| self.named(read));
        let attribute = fault.attribute.map(|one| format!("`{}`", self.matrix.qualified(one))).unwrap_or_default();
        let (after, an_entity) = (self.after(), indefinite(entity));
        match &fault.kind {
            Kind::Mismatch(teacher) => self.mismatch(&reader, &attribute, *teacher),
            Kind::Missing if fault.bearing.involvement == Involvement::Bystander && fault.change.is_some() => {
                format!("{after}, {reader} no longer shows {an_entity} that the call should have left alone.")
            }
            Kind::Missing => format!("{after}, {reader} does not show the `{entity}`."),
            Kind::Lingering if fault.bearing.refused => {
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
            Kind::Refused => format!("{change} refused an ordinary call."),
            Kind::NeverSucceeded => format!("No call of {change} succeeded, so nothing that it writes was checked."),
            Kind::Panicked(activity) => format!("{} panicked.", self.activity(*activity)),
            Kind::TimedOut { activity, .. } => {
                format!("{} did not return within the time limit.", self.activity(*activity))
            }
            Kind::Failed(Activity::Routine(Duty::Invariant, origin)) => {
                format!("{after}, the invariant `{}` does not hold.", origin.name)
            }
            Kind::Failed(activity) => format!("{} failed.", self.activity(*activity)),
            Kind::Untestable { way, cause, .. } => format!("{} cannot be tested: {cause}.", self.named(*way)),
        }
    }

    fn after(&self) -> String {
        let Some(change) = self.fault.change.map(|change| self.named(change)) else {
            return "On a fresh fixture".to_owned();
        };
        let restart = if self.fault.bearing.restarted { " and a restart" } else { "" };
        match self.fault.bearing.refused {
            true => format!("After a call of {change} that must change nothing{restart}"),
            false => format!("After {change}{restart}"),
        }
    }

    fn mismatch(&self, reader: &str, attribute: &str, teacher: Option<ReadId>) -> String {
        let (fault, after) = (self.fault, self.after());
        let is_derived = fault.attribute.is_some_and(|one| self.matrix[one].derivation.is_some());
        match (fault.bearing.involvement, teacher.filter(|teacher| Some(*teacher) != fault.read)) {
            (Involvement::Written, Some(teacher)) => {
                format!("{after}, {reader} and {} disagree on {attribute}.", self.named(teacher))
            }
            _ if fault.change.is_none() => format!("{after}, {reader} shows a wrong {attribute}."),
            _ if is_derived && !fault.bearing.refused => {
                format!("{after}, {reader} shows that {attribute} does not follow from the related objects.")
            }
            (Involvement::Written, None) => {
                format!("{after}, {reader} does not show the {attribute} that was written.")
            }
            (Involvement::Influenced, _) => format!("{after}, {reader} shows a wrong {attribute} on a related object."),
            (Involvement::Target, _) if fault.bearing.refused => {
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

    fn activity(&self, activity: Activity) -> String {
        match activity {
            Activity::Call(way @ Way::Read(_)) => format!("{}, {}", self.after(), self.named(way)),
            Activity::Call(way) => self.named(way),
            Activity::Routine(Duty::Invariant, origin) => format!("{}, the invariant `{}`", self.after(), origin.name),
            Activity::Routine(Duty::Reopen, origin) => format!("The restart `{}`", origin.name),
            Activity::Routine(_, origin) => format!("The fixture `{}`", origin.name),
            Activity::Drop(origin) => format!("Dropping what `{}` made", origin.name),
            Activity::Start => "The thread of the case".to_owned(),
        }
    }

    fn diagnosis(&self, cause: &Cause) -> Vec<String> {
        let names = |agree: bool| {
            let reads = self.witnesses.iter().filter(|(_, agrees)| *agrees == agree);
            reads.map(|(read, _)| self.named(*read)).collect::<Vec<_>>().join(", ")
        };
        let (right, wrong) = (names(true), names(false));
        let reader = self.fault.read.map_or("the result".to_owned(), |read| self.named(read));
        let deletes = self.fault.change.is_some_and(|change| self.matrix[change].targets[0].effect == Effect::Delete);
        let write = if deletes { "delete" } else { "write" };
        Vec::from_iter(match (right.is_empty(), wrong.is_empty()) {
            _ if !cause.is_repeatable => Some(
                "The same calls on a fresh fixture did not fail the same way. Most likely cases share state, such as a static, \
                 a file or one database for all: a fixture must make a store of its own. Or the store went away, or the application depends on time or chance."
                    .to_owned(),
            ),
            _ if matches!(self.fault.kind, Kind::TimedOut { abandoned: true, .. }) => {
                Some("A blocking call cannot be interrupted: its thread was abandoned, and its fixtures were not dropped.".to_owned())
            }
            (true, true) => self.delete.map(|delete| format!("It takes the call of {} to show this, so that may leave something behind.", self.named(delete))),
            (true, false) => Some(format!("The other reads are wrong too ({wrong}), so the {write} is at fault.")),
            (false, true) => Some(format!("The other reads are right ({right}), so the fault is in {reader}, or in a cache or a copy behind it that the {write} does not refresh.")),
            (false, false) => Some(format!("Wrong too: {wrong}. Right: {right}. So these reads filter or load differently, or some use a stale copy.")),
        })
    }

    fn places(&self) -> Vec<(String, Place)> {
        let ways =
            self.fault.change.map(Way::from).into_iter().chain(self.fault.read.map(Way::from)).chain(self.delete);
        let functions = ways.map(|way| &self.matrix[self.matrix.function_of(way)]);
        let routine = self.fault.activity().and_then(|activity| match activity {
            Activity::Routine(_, origin) | Activity::Drop(origin) => Some((origin.name.to_owned(), origin.place())),
            Activity::Call(_) | Activity::Start => None,
        });
        functions.filter_map(|function| Some((function.name.clone(), function.place.clone()?))).chain(routine).collect()
    }
}
