//! `parent-deletes` and `re-creation`.

use edcyt_runtime::plan::{self, Choice, Family, Options, Role, Step};

use crate::model::Objection;
use crate::small::{assert_tells, calls, cases, stories};
use crate::{entity, matrix};

/// Folders, their files and the files' notes, with these rules on a delete.
fn folders(files: &str, notes: &str) -> String {
    format!(
        "entity.Folder = {{ attributes = ['id', 'name'], attribute.name.unique = true }}
        entity.File.attributes = ['id', 'folder', 'path', 'locked']
        entity.File.attribute = {{ folder = {{ references = 'Folder', on_delete = '{files}' }}, path.unique = true }}
        entity.Note = {{ attributes = ['id', 'file'], attribute.file = {{ references = 'File', on_delete = '{notes}' }} }}
        [function]
        make.Folder.create = true
        drop.Folder.delete = true
        add.File = {{ create = true, sets.locked = false }}
        file.File.read = true
        write.Note.create = true
        note.Note.read = true
        "
    )
}

const LOCK: &str = "lock.File = { update = ['locked'], when.locked = false, sets.locked = true }\n";

#[test]
fn a_deleted_parent_has_grandchildren_and_a_child_that_has_moved_on_but_not_away() {
    let others = "rename.File.update = ['path']\nstash.File = { update = ['folder', 'locked'], sets.locked = false }";
    let text = folders("cascade", "cascade") + LOCK + others;
    assert_tells(&stories(&text, "Folder", Family::ParentDeletes), "+add1 +write1 +add2 +lock2 +add3");
    let drop = &calls(&text, "Folder", Family::ParentDeletes, "drop")[0];
    assert!(
        drop.before
            .rows
            .keys()
            .filter(|one| one.entity != drop.object().entity)
            .all(|one| !drop.reads_of(*one).is_empty())
    );
}

#[test]
fn a_tree_is_deleted_with_two_generations_below_it() {
    let text = "
        entity.Leaf = { attributes = ['id', 'node'], attribute.node = { references = 'Node', on_delete = 'cascade' } }
        entity.Node.attributes = ['id', 'up']
        entity.Node.attribute.up = { references = 'Node', optional = true, on_delete = 'cascade' }
        function = { add.Node.create = true, drop.Node.delete = true, grow.Leaf.create = true }";
    let drop = &calls(text, "Node", Family::ParentDeletes, "drop")[0];
    let is_grandchild =
        |node| drop.before.parent(node, "up").and_then(|up| drop.before.parent(up, "up")) == Some(drop.object());
    assert!(drop.before.living(drop.object().entity).into_iter().any(is_grandchild));
}

#[test]
fn a_grandchild_that_restricts_is_challenged_through_a_cascade() {
    assert_tells(&stories(&folders("cascade", "restrict"), "Folder", Family::ParentDeletes), "+add1 +write1 !drop1");
}

#[test]
fn a_restrict_is_challenged_with_the_child_in_another_state_and_beside_children_that_would_go() {
    let tag =
        "entity.Tag = { attributes = ['id', 'of'], attribute.of = { references = 'Folder', on_delete = 'cascade' } }\n";
    let text = tag.to_owned() + &folders("restrict", "cascade") + LOCK + "tag.Tag.create = true";
    let stories = stories(&text, "Folder", Family::ParentDeletes);
    assert_tells(&stories, "+add1 +tag1 !drop1");
    assert_tells(&stories, "+add1 +lock1 !drop1");
}

#[test]
fn an_object_that_went_with_its_parent_gives_up_its_unique_value() {
    let adds = calls(&folders("cascade", "cascade"), "File", Family::ReCreation, "add");
    let [first, second] = &adds[..] else { panic!() };
    assert!(!second.before.lives(first.object()));
    assert_eq!(second.after.held(second.object(), "path"), first.after.held(first.object(), "path"));
}

#[test]
fn an_object_is_created_after_an_older_one_has_gone_and_while_a_younger_one_lives() {
    assert_tells(&stories(&folders("cascade", "cascade"), "Folder", Family::ReCreation), "+make1 +make2 drop1 make3");
}

#[test]
fn children_that_could_return_are_there_at_the_delete_unless_they_are_meant_to_stay() {
    let with = |rule| stories(&folders(rule, "cascade"), "Folder", Family::ReCreation).remove(0);
    assert_eq!(with("cascade"), "make1 +add1 drop1 make2 +add2 drop2 make3");
    assert!(with("keep").starts_with("make1 drop1 make2"), "{}", with("keep"));
}

const USERS: &str = "
    entity.User.attributes = ['id', 'login', 'email']
    entity.User.attribute = { login = { unique = true, reserved = true }, email.unique = true }
    [function]
    join.User.create = true
    rename.User.update = ['login']
    leave.User.delete = true
    user.User.read = true
    everyone.User = { read = true, by = [] }
    by_email.User = { read = true, by = ['email'] }
";

#[test]
fn a_reserved_value_is_refused_to_a_create_and_an_update_across_a_restart_while_a_free_one_is_taken_again() {
    let case = &cases(USERS, "User", Family::ReCreation)[0];
    let refused = case.iter().filter(|event| event.step.role == Role::Refusal);
    let refused: Vec<_> = refused.map(|event| (event.name(), &event.objections[..])).collect();
    assert_eq!(refused, ["rename", "join", "rename", "join"].map(|name| (name, &[Objection::Taken][..])));
    let (first, last) = (&case[0], &case[case.len() - 1]);
    assert_eq!(last.after.held(last.object(), "email"), first.after.held(first.object(), "email"));
    assert_eq!(last.step.choices[0], Choice::Fresh);
}

#[test]
fn after_a_re_creation_the_deleted_object_is_looked_up_by_its_values_alone() {
    let case = &cases(USERS, "User", Family::ReCreation)[0];
    let again = case.iter().filter(|event| event.marked() == "join").nth(1).unwrap();
    assert_eq!(again.reads_of(case[0].object()), ["by_email"]);
}

#[test]
fn the_second_re_creation_follows_a_restart_if_there_can_be_one() {
    let leaves = calls(USERS, "User", Family::ReCreation, "leave");
    assert_eq!([leaves[0].reopens, leaves[1].reopens], [false, true]);
    let matrix = matrix(USERS);
    let plan = plan::plan(&matrix, entity(&matrix, "User"), &Options { reopens: false, ..Options::default() });
    assert!(plan.cases.iter().all(|case| !case.steps.contains(&Step::Reopen)));
}

#[test]
fn a_re_creation_that_cannot_be_repeated_is_made_once_and_one_that_cannot_be_made_is_left_out() {
    let text = "
        entity.Desk = { singleton = true, attributes = ['at'], attribute.at.initial = 0 }
        entity.E = { attributes = ['id', 'name'], attribute.name.unique = true }
        [function]
        make.E.create = true
        drop.E.delete = true
        drop.Desk.influenced_by = 'E'
        drop.Desk.maps.at = [[0, 1], [1, 2]]
    ";
    let first = |guard: &str| stories(&format!("{text}{guard}"), "E", Family::ReCreation).into_iter().next();
    assert_eq!(first("drop.Desk.when.at = 0").as_deref(), Some("make1 drop1 make2"));
    assert_eq!(first("make.Desk.when.at = [0, 1]").as_deref(), Some("make1 drop1 make2 drop2"));
    assert_eq!(first("make.Desk.when.at = 0"), None);
}

#[test]
fn a_grandchild_that_restricts_and_that_nothing_removes_is_left_out_of_the_case_that_deletes() {
    let story = stories(&folders("cascade", "restrict"), "Folder", Family::ParentDeletes).remove(0);
    assert!(story.contains("+add2") && story.ends_with("drop1") && !story.contains("+write1 +add2"), "{story}");
}

#[test]
fn after_a_refused_delete_the_parent_is_brought_to_where_its_child_can_be_removed() {
    let text = "
        entity.Order.attributes = ['id', 'void']
        entity.Line = { attributes = ['id', 'order'], attribute.order = { references = 'Order', on_delete = 'restrict' } }
        [function]
        place.Order = { create = true, sets.void = false }
        void.Order = { update = true, sets.void = true }
        drop.Order.delete = true
        add.Line.create = true
        remove = { Line.delete = true, Order.when.void = true }";
    assert_tells(&stories(text, "Order", Family::ParentDeletes), "!drop1 ~void1 +remove1 drop1");
}

#[test]
fn the_first_child_of_a_re_created_object_gets_every_read_since_old_children_would_show_there() {
    let text = folders("cascade", "cascade") + "files.File = { read = true, by = ['folder'] }";
    let add = &calls(&text, "Folder", Family::ReCreation, "+add")[1];
    assert_eq!(add.reads_of(add.object()), ["file", "files"]);
}
