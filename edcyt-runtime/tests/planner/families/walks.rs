//! `walks`: what thirty random histories hold between them.

use std::collections::BTreeSet;

use edcyt_runtime::matrix::{Edge, Input};
use edcyt_runtime::plan::{self, Choice, Family, Options, Role};
use edcyt_runtime::value::Value;

use crate::entity;
use crate::model::NONE;
use crate::small::{Events, lasting, with_edges};
use crate::soundness::sound;
use crate::trace::{Event, events};

const NOTES: &str = "
    entity.Note.attributes = ['id', 'up', 'link', 'slug', 'text']
    entity.Note.attribute.up = { references = 'Note', optional = true, on_delete = 'set_null' }
    entity.Note.attribute.link = { references = 'Note', optional = true, on_delete = 'set_null' }
    entity.Note.attribute.slug.unique = true
    [function]
    write.Note.create = true
    edit.Note = { update = ['slug', 'text'], input.text.omittable = true }
    file.Note.update = ['up', 'link']
    drop.Note.delete = true
    note.Note.read = true";

fn walks() -> Vec<Events> {
    let edge = |input: &Input| match input.nullable {
        true => Edge { value: Value::Null, awkward: false },
        false => Edge { value: Value::text("%"), awkward: true },
    };
    let notes = with_edges(NOTES, |input| vec![edge(input)]);
    let options = Options { walks: 30, reopens: true, ..Options::default() };
    let mut cases = plan::plan(notes, entity(notes, "Note"), &options).cases;
    cases.retain(|case| case.family == Family::Walks);
    cases.iter().for_each(|case| sound(notes, case).unwrap());
    cases.iter().map(|case| events(notes, case)).collect()
}

fn changes(walk: &Events) -> Vec<&Event<'static>> {
    walk.iter().filter(|event| event.step.role == Role::Change).collect()
}

#[test]
fn a_walk_makes_thirty_changes_of_every_kind_among_a_few_living_objects() {
    let walks = walks();
    assert!(walks.iter().all(|walk| changes(walk).len() == 30));
    let calls = || walks.iter().flat_map(changes);
    let living = |name| {
        BTreeSet::from_iter(
            calls().filter(|call| call.name() == name).map(|call| call.before.living(call.object().entity).len()),
        )
    };
    assert_eq!(living("write"), [0, 1, 2, 3].into());
    assert!(living("drop").is_superset(&[1, 2, 3, 4].into()));
    for name in ["write", "edit", "file", "drop"] {
        assert!(calls().filter(|call| call.name() == name).count() > 30 * 30 / 8, "{name}");
    }
}

#[test]
fn after_every_tenth_change_all_objects_are_read_and_a_restart_may_follow_unless_it_is_the_last() {
    let (walks, mut restarts) = (walks(), Vec::new());
    for (turn, change) in walks.iter().flat_map(|walk| (1..).zip(changes(walk))) {
        let mut living = change.after.living(change.object().entity).into_iter();
        assert!(turn % 10 > 0 || living.all(|note| !change.reads_of(note).is_empty()));
        restarts.extend(change.reopens.then_some(turn));
    }
    assert!(restarts.len() < 2 * 30);
    assert_eq!(BTreeSet::from_iter(restarts), [10, 20].into());
}

#[test]
fn an_input_is_now_and_then_none_left_out_or_a_neighbours_where_that_is_an_ordinary_call() {
    let walks = walks();
    let kinds = |name: &str, input: usize| {
        let calls = walks.iter().flatten().filter(|call| call.name() == name);
        BTreeSet::from_iter(calls.map(|call| match &call.step.choices[input] {
            Choice::Fresh => "new",
            Choice::Omit => "left out",
            Choice::HeldBy(_) => "shared",
            Choice::Object(_) => "parent",
            Choice::Exact { value, .. } if value.is_null() => "none",
            other => panic!("{other:?}"),
        }))
    };
    assert_eq!(kinds("edit", 0), ["new"].into());
    assert_eq!(kinds("edit", 1), ["left out", "new", "shared"].into());
    assert_eq!(kinds("file", 0), ["none", "parent"].into());
    assert_eq!(kinds("write", 0), ["none", "parent"].into());
}

#[test]
fn no_object_is_put_below_itself_or_given_one_parent_twice() {
    for call in walks().iter().flatten().filter(|call| call.name() != "drop") {
        let (note, model) = (call.object(), &call.after);
        let mut above = std::iter::successors(model.parent(note, "up"), |up| model.parent(*up, "up")).take(50);
        assert!(above.all(|ancestor| ancestor != note));
        assert!(model.held(note, "up") == NONE || model.held(note, "up") != model.held(note, "link"));
    }
}

#[test]
fn walks_prefer_the_successions_that_no_walk_has_had() {
    let functions: String = (0..12).map(|n| format!("function.set{n}.E.update = true\n")).collect();
    let matrix = lasting(&format!("entity.E = {{ singleton = true, attributes = ['a'] }}\n{functions}"));
    let cases = plan::plan(matrix, entity(matrix, "E"), &Options { walks: 5, ..Options::default() }).cases;
    let mut successions = BTreeSet::new();
    for case in cases.iter().filter(|case| case.family == Family::Walks) {
        successions.extend(events(matrix, case).windows(2).map(|pair| (pair[0].step.change, pair[1].step.change)));
    }
    // Chance alone would have about 92 of the 144.
    assert!(successions.len() > 105, "{}", successions.len());
}
