use super::Sheet;
use crate::matrix::OnDelete;
use crate::run::shadow::{Life, Shadow};

const USERS: &str = "
    entity.User.attributes = ['id', 'team', 'nick', 'login']
    entity.User.attribute.nick = { unique = ['team'], optional = true }
    entity.User.attribute.login = { unique = true, reserved = true }";

#[test]
fn two_objects_collide_only_if_every_part_is_known_to_be_the_same_and_none_is_none() {
    for (first, second, collides) in [
        ("team=1 nick=ann", "team=1 nick=ann", true),
        ("team=1 nick=ann", "team=2 nick=ann", false),
        ("team=1 nick=ann", "team=1 nick=bob", false),
        ("team=1 nick=none", "team=1 nick=none", false),
        ("team=1 nick=ann", "nick=ann", false),
        ("nick=ann", "team=1 nick=ann", false),
        ("id=1", "id=1", true),
    ] {
        let mut sheet = Sheet::new(USERS);
        sheet.write(&format!("User1 {first}; User2 {second}"));
        assert_eq!(sheet.says(Shadow::collides, "User2"), collides, "{first}; {second}");
    }
}

#[test]
fn a_deleted_object_keeps_only_what_is_reserved_and_one_that_was_refused_keeps_nothing() {
    for (life, values, collides) in [
        (Life::Deleted, "login=ann", true),
        (Life::Deleted, "id=1 team=1 nick=ann", false),
        (Life::Unborn, "login=ann", false),
    ] {
        let mut sheet = Sheet::new(USERS);
        sheet.write(&format!("User1 {values}; User2 {values}"));
        sheet.shadow.set_life(sheet.id("User1"), life);
        assert_eq!(sheet.says(Shadow::collides, "User2"), collides, "{life:?} {values}");
    }
}

#[test]
fn a_dead_object_is_succeeded_while_a_living_one_has_its_key() {
    let mut sheet = Sheet::new(USERS);
    sheet.write("User1 id=1; User2 id=1");
    assert!(!sheet.says(Shadow::is_succeeded, "User1"));
    sheet.delete("User1");
    assert!(sheet.says(Shadow::is_succeeded, "User1"));
    sheet.delete("User2");
    assert!(!sheet.says(Shadow::is_succeeded, "User1"));
}

/// Two folders with a file each. A pin is in a folder, and refers to a file under this rule.
fn folders(rule: &str) -> Sheet {
    let mut sheet = Sheet::new(&format!(
        "entity.Folder.attributes = ['id']
        entity.File = {{ attributes = ['id', 'folder'], attribute.folder = {{ references = 'Folder', on_delete = 'cascade' }} }}
        entity.Pin.attributes = ['id', 'folder', 'file']
        entity.Pin.attribute.folder = {{ references = 'Folder', on_delete = 'cascade' }}
        entity.Pin.attribute.file = {{ references = 'File', optional = true{rule} }}"
    ));
    sheet.write("Folder1; Folder2; File1 id=1 folder=Folder1; File2 id=2 folder=Folder2");
    sheet
}

#[test]
fn a_delete_reaches_the_children_of_what_it_cascades_to_and_no_others() {
    for (rule, living, file) in [
        ("cascade", "File2 Folder2 Pin2", "1"),
        ("set_null", "File2 Folder2 Pin1 Pin2", "none"),
        ("keep", "File2 Folder2 Pin1 Pin2", "1"),
    ] {
        let mut sheet = folders(&format!(", on_delete = '{rule}'"));
        sheet.write("Pin1 folder=Folder2 file=File1; Pin2 folder=Folder2 file=File2");
        assert_eq!(sheet.shadow.blockers(&[sheet.id("Folder1")]), []);
        sheet.delete("Folder1");
        assert_eq!(sheet.names(sheet.shadow.population()), living, "{rule}");
        assert_eq!([sheet.get("Pin1.file"), sheet.get("Pin2.file")], [file, "2"], "{rule}");
    }
}

#[test]
fn only_a_living_child_that_the_same_delete_does_not_remove_stands_in_its_way() {
    for (rule, blocker) in [(", on_delete = 'restrict'", Some(OnDelete::Restrict)), ("", None)] {
        let mut sheet = folders(rule);
        let blockers = |sheet: &Sheet| sheet.shadow.blockers(&[sheet.id("Folder1")]);
        sheet.write("Pin1 folder=Folder1 file=File1");
        assert_eq!(blockers(&sheet), []);
        sheet.write("Pin2 folder=Folder2 file=File1");
        assert_eq!(blockers(&sheet), [blocker]);
        sheet.delete("Pin2");
        assert_eq!(blockers(&sheet), []);
    }
}

const GRAPH: &str = "
    entity.Owner.attributes = ['id']
    entity.Node.attributes = ['id', 'up', 'owner']
    entity.Node.attribute.up = { references = 'Node', optional = true, on_delete = 'cascade' }
    entity.Node.attribute.owner.references = 'Owner'
    entity.Edge.attributes = ['id', 'from', 'to', 'owner']
    entity.Edge.attribute = { from.references = 'Node', to.references = 'Node', owner.references = 'Owner' }";

#[test]
fn an_object_is_circular_if_it_is_on_a_circle_and_not_if_it_only_hangs_from_one() {
    let mut sheet = Sheet::new(GRAPH);
    sheet.write("Node1 up=none; Node2 up=Node1; Node3 up=Node2");
    assert!(!sheet.says(Shadow::is_circular, "Node3"));
    sheet.write("Node1 up=Node3");
    assert!(sheet.says(Shadow::is_circular, "Node3"));
    sheet.write("Node4 up=Node3");
    assert!(!sheet.says(Shadow::is_circular, "Node4"));
    sheet.delete("Node2");
    assert_eq!(sheet.shadow.population(), []);
}

#[test]
fn a_link_closes_a_loop_if_its_ends_are_one_object_or_are_connected_by_other_living_links() {
    let mut sheet = Sheet::new(GRAPH);
    sheet.write("Owner1; Node1; Node2; Node3; Node4");
    sheet.write("Edge1 from=Node2 to=Node3 owner=Owner1; Edge2 from=Node1 to=Node2 owner=Owner1");
    for (to, closes) in [("Node1", true), ("Node4", false), ("Node3", true)] {
        sheet.write(&format!("Edge3 from=Node1 to={to} owner=Owner1"));
        assert_eq!(sheet.says(Shadow::closes_a_loop, "Edge3"), closes, "{to}");
    }
    sheet.delete("Edge1");
    assert!(!sheet.says(Shadow::closes_a_loop, "Edge3"));
}

#[test]
fn a_same_is_broken_only_by_a_living_object_whose_two_ancestors_are_known_and_differ() {
    let mut sheet = Sheet::new(
        "entity.Board.attributes = ['id']
        entity.Sprint = { attributes = ['id', 'board'], attribute.board.references = 'Board' }
        entity.Card.attributes = ['id', 'board', 'sprint']
        entity.Card.attribute = { board.references = 'Board', sprint = { references = 'Sprint', optional = true, same = ['Board'] } }",
    );
    sheet.write("Board1; Board2; Sprint1 board=Board1; Card1 board=Board1 sprint=Sprint1");
    sheet.write("Card2 board=Board2 sprint=none; Card3 sprint=Sprint1");
    assert!(sheet.shadow.is_coherent());
    sheet.write("Sprint1 board=Board2");
    assert!(!sheet.shadow.is_coherent());
    sheet.delete("Card1");
    assert!(sheet.shadow.is_coherent());
}
