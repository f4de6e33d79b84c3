//! `values`, `repeats` and `former-values`: what the inputs are given.

use edcyt_runtime::matrix::{Edge, Input};
use edcyt_runtime::plan::{Choice, Family};
use edcyt_runtime::value::Value;

use crate::model::{Held, NONE};
use crate::small::{Events, calls, cases, cases_of, stories, with_edges};

/// The cases of `values` for an entity `E` whose inputs all have these edges.
fn values(text: &str, edges: &[Value], awkward: bool) -> Vec<Events> {
    let edges = |_: &Input| edges.iter().map(|value| Edge { value: value.clone(), awkward }).collect();
    cases_of(with_edges(text, edges), "E", Family::Values)
}

const PAIR: &str = "
    entity.E.attributes = ['id', 'a', 'b']
    [function]
    make.E = { create = true, sets = { a = 0, b = 0 } }
    set.E.update = true
    get.E.best = true
    x.E.read = true
    y.E.read = true
    z.E.read = true
";

#[test]
fn a_blank_value_is_always_written_over_one_that_is_not_with_no_call_to_spare() {
    let cases = values(PAIR, &[Value::text(""), Value::Null, Value::text("%"), Value::text("")], true);
    let firsts = cases[0].iter().filter(|event| event.name() == "set").take(6).map(|event| &event.step.choices[0]);
    let spelt = firsts.map(|choice| match choice {
        Choice::Exact { value, .. } if value.is_blank() => "blank",
        Choice::Exact { .. } => "edge",
        _ => "new",
    });
    assert_eq!(Vec::from_iter(spelt), ["new", "blank", "new", "blank", "edge", "blank"]);
    assert!(cases[0].iter().all(|event| !event.step.choices.contains(&Choice::Omit)));
}

#[test]
fn the_large_numbers_of_two_inputs_never_meet_in_one_case() {
    assert_eq!(values(PAIR, &[Value::Int(1 << 60)], true).len(), 2);
    assert_eq!(values(PAIR, &[Value::Int(2)], false).len(), 1);
    assert_eq!(values(PAIR, &[Value::text("%")], true).len(), 1);
}

#[test]
fn every_read_that_shows_an_attribute_sees_its_edges_from_the_first_function_that_writes_it() {
    let cases = values(&format!("{PAIR}set_again.E.update = true"), &[Value::text("%")], true);
    let reads = |name| cases.iter().flatten().find(|event| event.name() == name).unwrap().reads.len();
    assert_eq!((reads("set"), reads("set_again")), (4, 2));
}

#[test]
fn a_case_creates_no_more_objects_than_a_short_page_shows() {
    let edges: Vec<_> = (1..=20).map(Value::Int).collect();
    let cases = values("entity.E.attributes = ['id', 'a']\nfunction.make.E.create = true", &edges, false);
    assert_eq!(Vec::from_iter(cases.iter().map(Vec::len)), [8, 8, 4]);
}

#[test]
fn each_edge_of_a_patch_field_is_sent_with_the_other_fields_left_out() {
    let patch = PAIR.replace(
        "set.E.update = true",
        "set.E = { update = true, input = { a.omittable = true, b.omittable = true } }",
    );
    let cases = values(&patch, &[Value::text("%")], true);
    let edge = Choice::Exact { value: Value::text("%"), awkward: true };
    for alone in [[edge.clone(), Choice::Omit], [Choice::Omit, edge], [Choice::Fresh, Choice::Omit]] {
        assert!(cases[0].iter().any(|event| event.step.choices == alone), "{alone:?}");
    }
}

#[test]
fn repeats_apply_where_either_the_current_value_or_the_same_call_can_be_repeated() {
    let text = "
        entity.E.attributes = ['id', 'done']
        [function]
        make.E = { create = true, sets.done = false }
        finish.E = { update = true, sets.done = true }
        finish_once.E = { update = true, when.done = false, sets.done = true }
        set_once.E = { update = true, when.done = false, input.done.options = [false, true] }";
    let stories = stories(text, "E", Family::Repeats);
    assert_eq!(stories[0], "+make1 finish1 finish1");
    assert!(stories.len() == 2 && stories[1].starts_with("+make1 set_once1 set_once1"), "{stories:?}");
}

const SCOPED: &str = "
    entity.E.attributes = ['id', 'realm', 'name']
    entity.E.attribute.name = { unique = ['realm'], optional = true }
    function = { make.E.create = true, rename.E.update = ['name'] }";

#[test]
fn a_replaced_or_cleared_value_goes_to_another_object_in_the_same_scope_though_no_read_looks_it_up() {
    let takers = calls(SCOPED, "E", Family::FormerValues, "make");
    let released = takers.iter().map(|taker| {
        let Choice::FormerlyHeldBy(holder) = taker.step.choices[1] else { panic!("{:?}", taker.step) };
        assert_eq!(taker.after.held(taker.object(), "realm"), taker.after.held(holder, "realm"));
        assert!(matches!(taker.after.held(taker.object(), "name"), Held::Generated(..)));
        taker.after.held(holder, "name") == NONE
    });
    assert_eq!(Vec::from_iter(released), [false, true]);
    assert!(cases(&SCOPED.replace("unique = ['realm'], ", ""), "E", Family::FormerValues).is_empty());
}
