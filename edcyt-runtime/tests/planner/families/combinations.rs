//! What a refusal or a change is combined with: influenced objects, optional parents, restarts and cousins.

use edcyt_runtime::plan::Family;

use crate::model::Objection;
use crate::small::{assert_tells, calls, cases, cases_of, lasting, stories};

const LOANS: &str = "
    entity.Book.attributes = ['id', 'out']
    entity.Loan = { attributes = ['id', 'book', 'open'], attribute.book.references = 'Book' }
    [function]
    buy.Book = { create = true, sets.out = false }
    lend.Loan = { create = true, sets.open = true }
    lend.Book = { influenced_by = 'Loan', sets.out = true, when.out = false }
    take_back.Loan = { update = ['open'], sets.open = false, when.open = true }
    take_back.Book = { influenced_by = 'Loan', sets.out = false }
";

#[test]
fn an_influence_that_an_earlier_call_has_had_is_undone_before_the_refusal() {
    assert_tells(&stories(LOANS, "Loan", Family::Refusals), "~take_back1 +lend2 !take_back1");
}

#[test]
fn an_influence_is_left_hidden_where_showing_it_would_lift_the_guard() {
    let calls = calls(LOANS, "Loan", Family::Refusals, "!lend");
    assert!(calls.iter().all(|call| matches!(call.objections[..], [Objection::Guard(_)])));
}

const FOLDERS: &str = "
    entity.Disk.attributes = ['id', 'full']
    entity.Label.attributes = ['id']
    entity.Folder.attributes = ['id', 'disk', 'up', 'label', 'name']
    entity.Folder.attribute.disk.references = 'Disk'
    entity.Folder.attribute.up = { references = 'Folder', optional = true, on_delete = 'cascade' }
    entity.Folder.attribute.label = { references = 'Label', optional = true }
    entity.Folder.attribute.name.unique = ['up']
    [function]
    mount.Disk = { create = true, sets.full = false }
    fill.Disk = { update = ['full'], sets.full = true }
    print.Label.create = true
    make = { Folder.create = true, Disk.when.full = false }
    rename.Folder.update = ['name']
    remove.Folder.delete = true
";

#[test]
fn a_guard_is_broken_with_each_optional_parent_and_without() {
    let mut refused = calls(FOLDERS, "Folder", Family::Refusals, "!make");
    refused.retain(|call| matches!(call.objections[..], [Objection::Guard(_)]));
    let given = refused.iter().map(|call| call.step.choices.iter().filter_map(|one| one.object()).count());
    assert_eq!(Vec::from_iter(given), [2, 2, 3, 1], "as usual, after a restart, with `up`, and without `label`");
}

#[test]
fn a_value_that_is_unique_within_an_optional_parent_is_taken_under_one() {
    for name in ["!make", "!rename"] {
        let refused = calls(FOLDERS, "Folder", Family::Refusals, name);
        assert!(refused.iter().any(|call| call.objections == [Objection::Taken]), "{name}");
    }
}

#[test]
fn the_calls_on_a_deleted_object_come_again_after_a_restart() {
    let case = cases(FOLDERS, "Folder", Family::Refusals).pop().unwrap();
    let refused = case.iter().filter(|event| !event.objections.is_empty());
    assert_eq!(
        Vec::from_iter(refused.map(|event| (event.name(), event.reopens))),
        [("remove", false), ("rename", true), ("remove", false), ("rename", false)]
    );
}

#[test]
fn an_update_and_a_delete_have_two_siblings_under_another_parent() {
    for (family, name) in
        [(Family::Bystanders, "rename"), (Family::Bystanders, "remove"), (Family::ReCreation, "remove")]
    {
        let has_cousins = calls(FOLDERS, "Folder", family, name).iter().any(|call| {
            let disk = |folder| call.before.parent(folder, "disk");
            let folders = call.before.living(call.object().entity);
            let is_shared = |one| folders.iter().filter(|other| disk(**other) == disk(one)).count() > 1;
            folders.iter().any(|one| disk(*one) != disk(call.object()) && is_shared(*one))
        });
        assert!(has_cousins, "{name} in {family:?}");
    }
}

#[test]
fn siblings_share_a_parent_that_has_two_parents_of_one_entity() {
    let text = "
        entity.Team.attributes = ['id']
        entity.Game.attributes = ['id', 'home', 'away']
        entity.Game.attribute = { home.references = 'Team', away.references = 'Team' }
        entity.Goal = { attributes = ['id', 'game', 'minute'], attribute.game.references = 'Game' }
        function = { found.Team.create = true, fix.Game.create = true, score.Goal.create = true, void.Goal.delete = true }";
    let case = cases(text, "Goal", Family::ReCreation).pop().unwrap();
    let goals = case.iter().filter(|event| event.name() == "score");
    let games = goals.map(|event| event.after.parent(event.object(), "game").unwrap().number);
    assert_eq!(Vec::from_iter(games), [1, 1, 2, 2, 1]);
}

#[test]
fn a_guard_on_a_computed_state_is_broken_again_after_a_restart() {
    let text = "
        entity.Order.attributes = ['id', 'state']
        [function]
        place.Order = { create = true, sets.state = 'open' }
        ship.Order = { update = ['state'], computes = ['state'], when.state = 'open' }";
    let case = cases_of(lasting(text), "Order", Family::Refusals).pop().unwrap();
    let [.., before, after] = &case[..] else { panic!() };
    assert_eq!([before, after].map(|one| (one.marked(), one.reopens)), [true, false].map(|one| ("!ship".into(), one)));
}

#[test]
fn a_repair_gets_few_reads_whether_one_read_shows_the_object_or_many_do() {
    let partial: String = (0..8).map(|at| format!("show{at}.E.read = ['id', 'a{at}']\n")).collect();
    for (reads, most) in [(partial.clone(), 2), (format!("{partial}show.E.read = true"), 1)] {
        let text = format!(
            "entity.E.attributes = ['id', 'state', 'a0', 'a1', 'a2', 'a3', 'a4', 'a5', 'a6', 'a7']
             [function]
             add.E = {{ create = true, sets.state = 0 }}
             start.E = {{ update = ['state'], sets.state = 1, when.state = 0 }}
             {reads}"
        );
        for repair in calls(&text, "E", Family::Refusals, "~start") {
            assert!((1..=most).contains(&repair.reads_of(repair.object()).len()), "{reads}");
        }
    }
}
