//! Restarts the application directly after each change, before a later one can save what it forgot.

use super::Subject;
use crate::matrix::{Change, Effect, InputId, Matrix, Source};
use crate::plan::Choice;
use crate::plan::cycle::{Goal, Tour};
use crate::plan::request::Request;
use crate::plan::script::{Beat, Script, Scrutiny};
use crate::value::Value;

pub(super) fn plan<'p>(subject: &Subject<'p>) -> Vec<Script<'p>> {
    let tours = || subject.tours.iter().filter(|_| subject.options.reopens);
    let mut cases = subject.each(tours(), with_values);
    cases.extend(subject.each(tours(), with_blanks));
    cases
}

fn with_values(script: &mut Script<'_>, tour: &Tour) -> Option<()> {
    let restart = |script: &mut Script<'_>| {
        // Only what the application chose has to be seen before the restart.
        let is_stated =
            script.changes().next_back().is_some_and(|step| states_everything(&script.matrix()[step.change]));
        script.scrutinize(if is_stated { Scrutiny::Deferred } else { Scrutiny::Glance });
        script.beats.push(Beat::Reopen(Scrutiny::Written));
    };
    let object = tour.begin(script)?;
    restart(script);
    // A counter that the restart resets gives the next object a key that is taken.
    if let Some(create) = &tour.create {
        script.check(&create.clone().near(&[object]), Scrutiny::Bystanders);
    }
    for goal in &tour.goals {
        if script.pursue(goal, object).is_some() && matches!(goal, Goal::Change(_)) {
            restart(script);
        }
    }
    Some(())
}

fn states_everything(change: &Change) -> bool {
    let mut assignments = change.targets.iter().flat_map(|target| &target.assignments);
    !change.has(Effect::Create) && assignments.all(|one| matches!(one.source, Source::Input(_) | Source::Constant(_)))
}

/// The tour with `None` and `false` wherever they fit: a start may take them for missing, and fill them in.
fn with_blanks(script: &mut Script<'_>, tour: &Tour) -> Option<()> {
    let matrix = script.matrix();
    let blanked = |request: &Request| request.clone().with(blanks(matrix, request));
    let restart_if_blank = |script: &mut Script<'_>| {
        let is_blank = |choice: &Choice| matches!(choice, Choice::Exact { awkward: true, .. });
        let has_blanks = script.changes().any(|step| step.choices.iter().any(is_blank));
        has_blanks.then(|| {
            script.scrutinize(Scrutiny::Deferred);
            script.beats.push(Beat::Reopen(Scrutiny::Glance));
        })
    };
    let object = Tour { create: tour.create.as_ref().map(blanked), ..tour.clone() }.begin(script)?;
    let mut restarted = restart_if_blank(script);
    for goal in tour.goals.iter().filter(|goal| !goal.deletes(matrix)) {
        if let Goal::Change(request) = goal
            && script.check(&blanked(request).on(object), Scrutiny::Glance).is_some()
        {
            restarted = restart_if_blank(script);
        }
    }
    restarted
}

/// Each blank is ordinary by itself. They count as awkward here, since a rule may ask for one of two to be given.
fn blanks(matrix: &Matrix, request: &Request) -> Vec<(InputId, Choice)> {
    let open = matrix[request.change].inputs().filter(|(id, _)| request.choice(*id).is_none());
    let blank = open.filter_map(|(id, input)| {
        let edge = input.edges.iter().find(|edge| edge.value.is_blank() && !edge.awkward);
        let value = edge.map(|edge| edge.value.clone()).or(input.nullable.then_some(Value::Null))?;
        Some((id, Choice::Exact { value, awkward: true }))
    });
    blank.collect()
}
