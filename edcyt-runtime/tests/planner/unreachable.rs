//! A function that no sequence reaches is an error that says why.

use edcyt_runtime::matrix::{Check, Problem};
use edcyt_runtime::plan;

use crate::{entity, matrix};

/// The one problem of the entity `E`.
fn problem(text: &str) -> Problem {
    let matrix = matrix(text);
    let [problem] = plan::unreached(&matrix, entity(&matrix, "E")).try_into().expect("one problem");
    assert_eq!(problem.check, Check::UnreachableFunction);
    problem
}

#[track_caller]
fn assert_says(text: &str, cause: &str, remedy: &str) {
    let problem = problem(text);
    assert_eq!(problem.message, format!("No sequence of calls reaches `stuck`: {cause}."));
    assert!(problem.remedy.contains(remedy), "{}", problem.remedy);
}

const LIFECYCLE: &str = "
    entity.E.attributes = ['id', 'open', 'paid']
    [function]
    make.E = { create = true, sets = { open = true, paid = false } }
";

#[test]
fn the_one_guard_that_never_holds_is_named() {
    let text = format!("{LIFECYCLE}stuck.E = {{ update = [], when = {{ open = true, paid = true }} }}");
    assert_says(&text, "`when(E: paid = true)` never holds", "`create(E: paid = …)`");
}

#[test]
fn guards_that_hold_only_apart_are_named_together() {
    let functions = "
        pay.E = { update = true, sets = { open = false, paid = true } }
        stuck.E = { update = [], when = { open = true, paid = true } }";
    let cause = "`when(E: open = true)` and `when(E: paid = true)` never hold together";
    assert_says(&format!("{LIFECYCLE}{functions}"), cause, "correct the guard");
}

#[test]
fn a_singleton_whose_start_is_unstated_is_told_where_to_state_it() {
    let text = "
        entity.E = { singleton = true, attributes = ['open'] }
        function.stuck.E = { update = [], when.open = true }";
    assert_says(text, "`when(E: open = true)` never holds", "`#[edcyt(singleton(open = …))]`");
}

#[test]
fn a_seed_row_is_never_changed_so_its_update_lacks_a_create() {
    let text =
        "entity.E.attributes = ['id', 'a']\n[function]\nlist.E = { read = true, by = [] }\nstuck.E.update = true";
    assert_says(text, "it needs a `E` that the case has created, and no function creates one", "`create(E)`");
}

#[test]
fn the_parent_that_cannot_be_had_is_named_and_not_one_that_may_be_left_out() {
    let text = "
        entity.Extra.attributes = ['id']
        entity.Parent.attributes = ['id', 'boss']
        entity.Parent.attribute.boss.references = 'Parent'
        entity.E.attributes = ['id', 'extra', 'parent']
        entity.E.attribute = { extra = { references = 'Extra', optional = true }, parent.references = 'Parent' }
        [function]
        hire.Parent.create = true
        stuck.E.create = true";
    assert_says(text, "it needs a `Parent`, and `hire` cannot make one first", "needs no other `Parent`");
}

#[test]
fn a_call_that_fails_without_its_guards_too_does_not_blame_them() {
    let text = "
        entity.E.attributes = ['id', 'open']
        entity.Log = { attributes = ['id', 'e'], attribute.e.references = 'E' }
        [function]
        make.E = { create = true, sets.open = true, position = 1 }
        make.Log = { create = true, links.e = 'E', position = 2 }
        stuck.E.delete = true
    ";
    for guard in ["", "stuck.E.when.open = true"] {
        assert_says(&format!("{text}{guard}"), "the objects that it needs cannot be set up together", "`on_delete`");
    }
}
