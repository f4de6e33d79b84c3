//! The plans of matrices that are written for one test. In a story, each change has its mark and its object's number.

use edcyt_runtime::matrix::{Change, Edge, Entity, Input, Matrix};
use edcyt_runtime::plan::{Family, Level};

use crate::soundness::sound;
use crate::trace::{Event, events};
use crate::{entity, matrix, plan_at};

pub type Events = Vec<Event<'static>>;

pub fn lasting(text: &str) -> &'static Matrix {
    Box::leak(Box::new(matrix(text)))
}

/// A matrix with something that no file can state.
pub fn altered(text: &str, alter: impl FnOnce(&mut [Entity], &mut [Change])) -> &'static Matrix {
    let read = matrix(text);
    let mut entities: Vec<_> = read.entities().map(|(_, entity)| entity.clone()).collect();
    let mut changes: Vec<_> = read.changes().map(|(_, change)| change.clone()).collect();
    alter(&mut entities, &mut changes);
    let functions = read.functions().map(|(_, function)| function.clone()).collect();
    let reads = read.reads().map(|(_, read)| read.clone()).collect();
    Box::leak(Box::new(Matrix::new(entities, functions, changes, reads)))
}

/// The edges of an input follow from its type, which a file does not know.
pub fn with_edges(text: &str, edges: impl Fn(&Input) -> Vec<Edge>) -> &'static Matrix {
    altered(text, |_, changes| {
        changes.iter_mut().flat_map(|change| &mut change.inputs).for_each(|input| input.edges = edges(input));
    })
}

/// One family's cases. The whole plan must be sound.
pub fn cases(text: &str, name: &str, family: Family) -> Vec<Events> {
    let matrix = lasting(text);
    let cases = plan_at(matrix, entity(matrix, name), Level::Full).cases;
    cases.iter().for_each(|case| sound(matrix, case).unwrap_or_else(|why| panic!("{why}")));
    cases_of(matrix, name, family)
}

/// As [`cases`], for steps that only a run can judge.
pub fn cases_of(matrix: &'static Matrix, name: &str, family: Family) -> Vec<Events> {
    let plan = plan_at(matrix, entity(matrix, name), Level::Full);
    assert_eq!(plan.problems, []);
    plan.cases.iter().filter(|case| case.family == family).map(|case| events(matrix, case)).collect()
}

/// The calls with this mark and name, in all of one family's cases.
pub fn calls(text: &str, name: &str, family: Family, marked: &str) -> Events {
    let calls: Events = cases(text, name, family).into_iter().flatten().filter(|one| one.marked() == marked).collect();
    assert!(!calls.is_empty(), "{family:?} lacks `{marked}`");
    calls
}

pub fn story(events: &Events) -> String {
    Vec::from_iter(events.iter().map(|event| format!("{}{}", event.marked(), event.object().number))).join(" ")
}

pub fn stories(text: &str, name: &str, family: Family) -> Vec<String> {
    cases(text, name, family).iter().map(story).collect()
}

#[track_caller]
pub fn assert_tells(stories: &[String], passage: &str) {
    let tells = |story: &String| format!(" {story} ").contains(&format!(" {passage} "));
    assert!(stories.iter().any(tells), "`{passage}` is not in {stories:#?}");
}
