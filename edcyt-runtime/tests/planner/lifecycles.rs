//! The cycles of hand-written matrices. In an outline, `+` marks set-up and `~` a repair.

use edcyt_runtime::matrix::Check;
use edcyt_runtime::plan::Level;

use crate::soundness::sound;
use crate::trace::outline;
use crate::{entity, matrix, plan_at};

fn cycles(text: &str, name: &str) -> Vec<String> {
    let matrix = matrix(text);
    let entity = entity(&matrix, name);
    plan_at(&matrix, entity, Level::Full).cases.iter().for_each(|case| sound(&matrix, case).unwrap());
    let plan = plan_at(&matrix, entity, Level::AllReadsInfluenced);
    assert_eq!(plan.problems, []);
    plan.cases.iter().map(|case| outline(&matrix, case)).collect()
}

const ORDER: &str = "
    entity.Order.attributes = ['id', 'status']
    [entity.Child]
    attributes = ['id', 'order', 'done']
    attribute.order = { references = 'Order', on_delete = 'restrict' }
    [function]
    place.Order = { create = true, sets.status = 'open' }
";

#[test]
fn exclusive_branches_give_one_case_each_with_influenced_objects_set_up() {
    let line = "+add_category +add_product +add_line";
    assert_eq!(
        cycles(include_str!("shop.toml"), "Order"),
        [format!("+register place {line} annotate pay ship discard"), format!("+register place {line} cancel discard")]
    );
}

#[test]
fn a_child_is_made_before_its_parent_moves_on_if_only_the_child_can_move_it_further() {
    let functions = "
        pack.Child.create = ['order']
        pack.Order.when.status = 'open'
        ship.Order = { update = true, when.status = 'open', sets.status = 'shipped' }
        deliver.Child.update = ['done']
        deliver.Order = { influenced_by = 'Child', when.status = 'shipped', sets.status = 'delivered' }
        close.Order = { update = true, when.status = 'delivered', sets.status = 'closed' }";
    assert_eq!(cycles(&format!("{ORDER}{functions}"), "Order"), ["place ship", "place ~pack ~ship ~deliver close"]);
}

#[test]
fn a_child_is_made_in_the_branch_of_its_parent_that_its_updates_need() {
    let functions = "
        cancel.Order = { update = true, when.status = 'open', sets.status = 'cancelled' }
        send_back.Order = { update = true, when.status = 'open', sets.status = 'returned' }
        refund.Child.create = ['order']
        refund.Order.when.status = ['cancelled', 'returned']
        restock.Child.update = ['done']
        restock.Order.when.status = 'returned'";
    assert_eq!(cycles(&format!("{ORDER}{functions}"), "Child"), ["+place ~send_back refund restock"]);
}

#[test]
fn a_child_that_restricts_is_moved_away_where_nothing_deletes_it() {
    let functions = "
        add.Child.create = ['order']
        transfer.Child.update = ['order']
        confirm.Child.update = ['done']
        confirm.Order = { influenced_by = 'Child', sets.status = 'confirmed' }
        archive.Order = { delete = true, when.status = 'confirmed' }";
    assert_eq!(cycles(&format!("{ORDER}{functions}"), "Order"), ["place +add ~confirm +place +transfer archive"]);
}

#[test]
fn a_guard_on_a_parent_that_the_create_leaves_out_is_reached_by_assigning_one() {
    let text = "
        entity.Sprint.attributes = ['id', 'active']
        entity.Task.attributes = ['id', 'sprint', 'done']
        entity.Task.attribute.sprint = { references = 'Sprint', optional = true }
        [function]
        plan.Sprint = { create = true, sets.active = false }
        start.Sprint = { update = true, sets.active = true }
        file.Task.create = ['done']
        schedule.Task.update = ['sprint']
        finish.Task.update = ['done']
        finish.Sprint.when.active = true";
    assert_eq!(cycles(text, "Task"), ["file +plan schedule ~start finish"]);
}

#[test]
fn a_guard_that_the_first_parent_can_never_meet_is_reached_by_a_move() {
    let text = "
        entity.List.attributes = ['id', 'kind']
        entity.Task = { attributes = ['id', 'list', 'done'], attribute.list.references = 'List' }
        [function]
        backlog.List = { create = true, sets.kind = 'backlog' }
        sprint.List = { create = true, sets.kind = 'sprint' }
        file.Task.create = true
        file.List.when.kind = 'backlog'
        finish.Task.update = ['done']
        finish.List.when.kind = 'sprint'
        transfer.Task.update = ['list']";
    assert_eq!(cycles(text, "Task"), ["+backlog file +sprint transfer finish"]);
}

#[test]
fn a_guard_on_a_count_is_reached_by_making_that_many_children() {
    let text = "
        entity.Team = { attributes = ['id', 'size', 'name'], attribute.size.count = 'Player' }
        entity.Player = { attributes = ['id', 'team'], attribute.team = { references = 'Team', on_delete = 'restrict' } }
        [function]
        found.Team.create = true
        enter.Team = { update = ['name'], when.size = 3 }
        disband.Team = { delete = true, when.size = 0 }
        join.Player.create = true
        leave.Player.delete = true";
    assert_eq!(cycles(text, "Team"), ["found ~join ~join ~join enter +leave +leave +leave disband"]);
}

#[test]
fn an_unreachable_function_is_reported_with_the_guard_that_never_holds() {
    let matrix = matrix(&format!("{ORDER}ship.Order = {{ update = true, when.status = 'paid' }}"));
    let problems = plan_at(&matrix, entity(&matrix, "Order"), Level::Full).problems;
    let found: Vec<_> = problems.iter().map(|problem| (problem.check, problem.message.as_str())).collect();
    let message = "No sequence of calls reaches `ship`: `when(Order: status = \"paid\")` never holds.";
    assert_eq!(found, [(Check::UnreachableFunction, message)]);
}
