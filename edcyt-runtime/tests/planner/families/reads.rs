//! The reads after each change of a family: enough to see a fault, and few, since calls are the cost.

use std::collections::BTreeSet;

use edcyt_runtime::plan::{Family, Level, Moment, ObjectId, Role};

use crate::generate::Shape;
use crate::small::{Events, calls};
use crate::trace::{Event, events, spell};
use crate::{ensure, for_all, plan_at};

const USERS: &str = "
    entity.Team = { attributes = ['id', 'name', 'points'], attribute.points.sum = 'User.score' }
    entity.User = { attributes = ['id', 'team', 'email', 'score'], attribute.team.references = 'Team' }
    [function]
    found.Team.create = true
    team.Team = { read = ['id', 'name'], best = true }
    badge.Team.read = ['id']
    league.Team.read = ['points']
    table.Team.read = ['points']
    join.User.create = true
    change_email.User.update = ['email']
    rate.User.update = ['score']
    user.User.best = true
    by_email.User = { read = ['id'], by = ['email'] }
    card.User.read = ['id']
    rank.User.read = ['score']
";

fn names<'e>(event: &'e Event<'_>) -> Vec<&'e str> {
    event.reads_of(event.object())
}

fn all_names(events: &Events, object: impl Fn(&Event<'_>) -> ObjectId) -> BTreeSet<&str> {
    events.iter().flat_map(|event| event.reads_of(object(event))).collect()
}

#[test]
fn a_change_gets_the_best_read_the_look_ups_by_what_it_wrote_and_one_more_in_rotation() {
    let (changes, rates) =
        (calls(USERS, "User", Family::Pairs, "change_email"), calls(USERS, "User", Family::Pairs, "rate"));
    assert!(changes.iter().all(|event| matches!(names(event)[..], ["user", "by_email", "card" | "rank"])));
    assert!(rates.iter().all(|event| matches!(names(event)[..], ["user", _])));
    assert_eq!(all_names(&changes, |event| event.object()).len(), 4);
}

#[test]
fn an_influenced_object_gets_its_best_read_and_in_rotation_one_that_shows_the_influence() {
    let rates = calls(USERS, "User", Family::Pairs, "rate");
    let team = |event: &Event<'_>| event.after.parent(event.object(), "team").unwrap();
    assert!(rates.iter().all(|event| matches!(event.reads_of(team(event))[..], ["team", "league" | "table"])));
    assert_eq!(all_names(&rates, team).len(), 3);
}

#[test]
fn set_up_is_read_just_until_all_of_it_has_been_seen() {
    assert!(matches!(names(&calls(USERS, "User", Family::Pairs, "+found")[0])[..], ["team", "league" | "table"]));
    assert!(calls(USERS, "User", Family::Repeats, "+join").iter().all(|event| event.reads.len() == 1));
}

#[test]
fn a_repeat_is_followed_by_every_read_that_shows_or_filters_by_what_it_wrote() {
    let reads = "
        stars.User = { read = ['id'], by = [], only.score = 5 }
        zeros.User = { read = ['id'], by = [], only.score = 0 }
        tally.User.read = ['score']
        staff.User = { read = ['id'], by = [], only.email = 'a' }
        admins.User = { read = ['id'], by = [], only.email = 'b' }";
    for repeat in
        calls(&format!("{USERS}{reads}"), "User", Family::Repeats, "rate").iter().filter(|one| one.step.repeat)
    {
        let names = names(repeat);
        assert!(["user", "rank", "tally", "stars", "zeros"].iter().all(|read| names.contains(read)), "{names:?}");
        assert_eq!(names.len(), 6, "one more in rotation: {names:?}");
    }
}

#[test]
fn a_refusal_is_followed_by_every_look_up_by_a_key_that_it_writes() {
    let text = "
        entity.E = { attributes = ['code', 'open'], key = ['code'] }
        [function]
        make.E.create = ['code', 'open']
        recode.E.update = ['code']
        remove.E.delete = true
        get.E.best = true
        a.E.read = ['open']
        b.E.read = ['open']
        c.E.read = ['open']";
    for refusal in ["!make", "!recode"].iter().flat_map(|name| calls(text, "E", Family::Refusals, name)) {
        assert_eq!(names(&refusal).len(), 4, "{}", refusal.name());
    }
}

/// With this read beside the best, how many objects are asked for by key once a crowd has lost one.
fn asked_one_by_one(read: &str) -> usize {
    let text = format!(
        "entity.E.attributes = ['id', 'kind']
        [function]
        make.E = {{ create = true, sets.kind = 'a' }}
        drop.E.delete = true
        get.E.best = true
        other.E = {{ read = true, {read} }}"
    );
    let drop = calls(&text, "E", Family::Bystanders, "drop").pop().unwrap();
    drop.after.living(drop.object().entity).into_iter().filter(|one| drop.reads_of(*one).contains(&"get")).count()
}

#[test]
fn one_list_stands_for_the_reads_of_all_bystanders_only_if_it_shows_everyone() {
    assert_eq!(asked_one_by_one("by = []"), 0);
    for partial in
        ["by = ['kind']", "by = [], only.kind = 'a'", "by = [], when.kind = 'a'", "by = [], returns = 'count'"]
    {
        assert_eq!(asked_one_by_one(partial), 10, "{partial}");
    }
}

#[test]
fn a_list_of_everyone_is_read_after_each_change_among_bystanders() {
    let text = format!("{USERS}everyone.User = {{ read = true, by = [] }}");
    for name in ["change_email", "rate"] {
        let change = &calls(&text, "User", Family::Bystanders, name)[0];
        assert!(change.reads.iter().any(|read| change.after.matrix.name_of(read.read) == "everyone"), "{name}");
    }
}

#[test]
fn among_bystanders_the_parents_children_and_influenced_entities_are_read_and_no_others() {
    let text = "
        entity.Far.attributes = ['id']
        entity.Parent = { attributes = ['id', 'far'], attribute.far.references = 'Far' }
        entity.E = { attributes = ['id', 'parent', 'a'], attribute.parent.references = 'Parent' }
        entity.Child = { attributes = ['id', 'e', 'a'], attribute.e.references = 'E' }
        [function]
        a.Far.create = true
        b.Parent.create = true
        c.E.create = true
        d.Child.create = true
        first = { E.update = ['a'], Child.influenced_by = 'E' }
        second.E.update = ['a']
        far.Far.read = true
        parent.Parent.read = true
        e.E.read = true
        child.Child.read = true";
    for function in ["first", "second"] {
        let change = &calls(text, "E", Family::Bystanders, function)[0];
        for object in change.after.rows.keys() {
            let name = &change.after.matrix[object.entity].name;
            assert_eq!(change.reads_of(*object).is_empty(), name == "Far", "{name}");
        }
    }
}

#[test]
fn a_list_by_parent_is_read_once_for_each_parent() {
    let text = "
        entity.Team.attributes = ['id']
        entity.User = { attributes = ['id', 'team', 'name'], attribute.team.references = 'Team' }
        [function]
        found.Team.create = true
        join.User.create = true
        rename.User.update = ['name']
        members.User = { read = true, by = ['team'] }";
    let rename = &calls(text, "User", Family::Bystanders, "rename")[0];
    let teams = rename.reads.iter().map(|read| rename.after.parent(read.object, "team").unwrap().number);
    assert_eq!(Vec::from_iter(teams), [1, 2]);
}

#[test]
fn no_read_is_made_twice_in_a_row_and_a_former_value_is_looked_up_only_after_an_update_of_it() {
    for_all(Shape::Application, 8, |matrix, entity| {
        for case in plan_at(matrix, entity, Level::Full).cases.iter().filter(|case| case.family != Family::Cycle) {
            for event in events(matrix, case).iter().filter(|event| !event.reopens) {
                let place = || format!("after step {}{}", event.step.serial.0, spell(matrix, case));
                let is_update = event.before.lives(event.object()) && event.after.lives(event.object());
                for (index, read) in event.reads.iter().enumerate() {
                    ensure!(!event.reads[..index].contains(read), "a read recurs {}", place());
                    let may_be_former = is_update && event.step.role != Role::Refusal;
                    ensure!(read.moment == Moment::Present || may_be_former, "nothing was replaced {}", place());
                }
            }
        }
        Ok(())
    });
}
