//! `pairs` and `attempts`: which change comes after which.

use edcyt_runtime::plan::{self, Family};

use crate::entity;
use crate::small::{assert_tells, cases, lasting, stories, story};
use crate::trace::events;

#[test]
fn the_pairs_of_many_updates_take_about_one_call_each_in_cases_that_stay_short() {
    let functions: String = (0..14).map(|n| format!("set{n}.E.update = true\n")).collect();
    let text = format!("entity.E.attributes = ['id', 'a']\n[function]\nmake.E.create = true\n{functions}");
    let cases = cases(&text, "E", Family::Pairs);
    let (pairs, calls) = (15 * 14, cases.iter().map(Vec::len).sum::<usize>());
    assert!(calls <= pairs * 6 / 5 && cases.len() <= 5, "{calls} calls in {} cases", cases.len());
    assert!(cases.iter().all(|case| case.len() <= 155 && case[case.len() - 1].after.rows.len() <= 6));
}

#[test]
fn a_pair_that_a_singleton_no_longer_allows_gets_a_new_case() {
    let text = "
        entity.E = { singleton = true, attributes = ['at'], attribute.at.initial = 0 }
        [function]
        begin.E = { update = true, when.at = 0, sets.at = 1 }
        left.E = { update = true, when.at = 1, sets.at = 2 }
        right.E = { update = true, when.at = 1, sets.at = 3 }";
    assert_eq!(stories(text, "E", Family::Pairs), ["begin1 left1", "begin1 right1"]);
}

const TASKS: &str = "
    entity.List.attributes = ['id', 'open']
    entity.Task = { attributes = ['id', 'list', 'ready', 'title'], attribute.list.references = 'List' }
    [function]
    start.List = { create = true, sets.open = false }
    open.List = { update = true, sets.open = true }
    file.Task = { create = true, sets.ready = false }
";

#[test]
fn what_the_second_of_a_pair_needs_is_set_up_and_repaired_before_the_first() {
    for (functions, pair) in [
        (
            "b.Task = { update = ['ready'], sets.ready = true }\nc.Task = { delete = true, when.ready = true }",
            ["a", "c"],
        ),
        ("c = { Task.delete = true, List.when.open = true }", ["file", "c"]),
        ("c.Task.update = ['list']", ["a", "c"]),
        (
            "b = { Task.update = [], List = { influenced_by = 'Task', when.open = false, sets.open = true } }\nc = { Task.delete = true, List.when.open = true }",
            ["b", "c"],
        ),
    ] {
        let cases = cases(&format!("{TASKS}a.Task.update = ['title']\n{functions}"), "Task", Family::Pairs);
        let mut neighbours = cases.iter().flat_map(|case| case.windows(2));
        assert!(neighbours.any(|both| both.iter().map(|one| one.marked()).eq(pair)), "{pair:?} with {functions}");
    }
}

#[test]
fn a_guarded_read_comes_after_each_change_although_the_cycle_has_it_before() {
    let functions = "
        a.Task = { update = ['ready'], sets.ready = true }
        b.Task = { update = ['ready', 'title'], when.ready = true, sets.ready = false }
        report.Task = { read = true, when.ready = true }";
    let cases = cases(&format!("{TASKS}{functions}"), "Task", Family::Pairs);
    let last = &cases[cases.len() - 1];
    assert!(story(last).ends_with("b1 ~a1"), "{}", story(last));
    assert_eq!(last[last.len() - 1].reads.len(), 1);
}

#[test]
fn every_update_follows_a_toggle_both_ways() {
    let functions = "
        rename.Task.update = ['title']
        toggle.Task = { update = ['ready'], maps.ready = [[false, true], [true, false]] }";
    assert_tells(&stories(&format!("{TASKS}{functions}"), "Task", Family::Pairs), "toggle1 rename1 toggle1 rename1");
}

#[test]
fn an_influence_of_a_parent_comes_before_each_function_and_one_that_moves_the_object_on_has_its_own_case() {
    let functions = "
        rename.Task = { update = ['title'], when.ready = [false, true] }
        prepare = { List.update = [], Task = { influenced_by = 'List', sets.ready = true } }
        retitle = { List.update = [], Task = { influenced_by = 'List', writes = ['title'] } }
        touch = { List.update = [], Task.influenced_by = 'List' }";
    let stories = stories(&format!("{TASKS}{functions}"), "Task", Family::Pairs);
    assert_eq!(stories[1..], ["+start1 +file1 retitle1 touch1 rename1", "+start1 +file1 prepare1 rename1"]);
}

#[test]
fn an_influence_that_closes_the_way_to_a_function_is_not_made_before_it() {
    let functions = "
        rename.Task = { update = ['title'], when.ready = false }
        prepare = { List.update = [], Task = { influenced_by = 'List', sets.ready = true } }";
    assert_eq!(stories(&format!("{TASKS}{functions}"), "Task", Family::Pairs).len(), 1);
}

#[test]
fn a_stubborn_change_is_tried_after_all_other_changes_of_its_objects_and_after_each_alone() {
    let matrix = lasting(
        "entity.Account.attributes = ['id', 'balance']
        entity.Pledge = { attributes = ['id', 'account'], attribute.account.references = 'Account' }
        [function]
        open.Account.create = true
        deposit.Account.update = true
        pledge.Pledge.create = true
        withdraw.Account = { update = true, may_refuse = true }",
    );
    let withdraw = matrix.changes().map(|(id, _)| id).find(|id| matrix.name_of(*id) == "withdraw").unwrap();
    let attempts = plan::attempts(matrix, entity(matrix, "Account"), withdraw);
    let (deposits, pledges) = ("+deposit1 +deposit1 +deposit1", "+pledge1 +pledge2 +pledge3");
    let expected = [&format!("{deposits} {pledges}"), deposits, pledges];
    assert_eq!(
        Vec::from_iter(attempts.iter().map(|case| story(&events(matrix, case)))),
        expected.map(|history| format!("+open1 {history} withdraw1 withdraw1 withdraw1"))
    );
}
