//! The cycles of hand-written matrices. In an outline, `+` marks set-up and `~` a repair.

use edcyt_runtime::plan::{Family, Level};

use crate::small::{cases_of, lasting, story};
use crate::soundness::sound;
use crate::trace::outline;
use crate::{entity, matrix, plan_at};

pub fn cycles(text: &str, name: &str) -> Vec<String> {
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
fn what_may_be_refused_comes_after_the_changes_that_may_allow_it() {
    let text = "
        entity.Account.attributes = ['id', 'balance']
        [function]
        open.Account.create = true
        charge.Account = { update = true, may_refuse = true }
        deposit.Account.update = true";
    assert_eq!(cycles(text, "Account"), ["open deposit charge"]);
}

#[test]
fn a_change_that_keeps_the_state_comes_before_one_that_would_need_a_repair_to_undo() {
    let functions = "
        close.Order = { update = true, when.status = 'open', sets.status = 'closed' }
        reopen.Order = { update = true, when.status = 'closed', sets.status = 'open' }
        view_twice.Order = { update = [], when.status = 'open' }";
    assert_eq!(cycles(&format!("{ORDER}{functions}"), "Order"), ["place view_twice close reopen"]);
}

#[test]
fn the_cases_are_fewest_even_where_the_longest_one_is_not_among_them() {
    // The first create allows four updates, but the two cases of the others make those and two more.
    let text = "
        entity.E.attributes = ['id', 'kind']
        [function]
        make.E = { create = true, input.kind.options = ['most', 'left', 'right'] }
        a.E = { update = [], when.kind = ['most', 'left'] }
        b.E = { update = [], when.kind = ['most', 'left'] }
        c.E = { update = [], when.kind = ['most', 'right'] }
        d.E = { update = [], when.kind = ['most', 'right'] }
        e.E = { update = [], when.kind = 'left' }
        f.E = { update = [], when.kind = 'right' }";
    assert_eq!(cycles(text, "E"), ["make a b e", "make c d f"]);
}

#[test]
fn a_guard_that_only_the_input_of_an_influence_can_meet_is_reached() {
    let functions = "
        add.Child.create = ['order']
        report.Child = { update = [], inputs = ['status'] }
        report.Order = { influenced_by = 'Child', writes = ['status'], takes.status = 'status' }
        close.Order = { update = [], when.status = 'done' }";
    assert_eq!(cycles(&format!("{ORDER}{functions}"), "Order"), ["place +add ~report close"]);
}

#[test]
fn a_guard_is_reached_by_way_of_a_value_that_only_an_expression_tells_from_the_others() {
    let text = "
        entity.E.attributes = ['id', 'size']
        [function]
        make.E = { create = true, sets.size = 0 }
        choose.E = { update = true, input.size.options = [0, 1] }
        grow.E = { update = true, maps.size = [[1, 2]] }
        wear.E = { delete = true, when.size = 2 }";
    assert_eq!(cycles(text, "E"), ["make choose grow wear"]);
}

#[test]
fn a_free_input_is_given_the_value_that_a_guard_asks_for() {
    let functions = "
        set.Order.update = ['status']
        add.Child.create = ['order']
        add.Order.when.status = 'anything'";
    assert_eq!(cycles(&format!("{ORDER}{functions}"), "Child"), ["+place ~set add"]);
}

#[test]
fn a_child_whose_delete_waits_for_its_parent_is_removed_once_the_parent_has_moved_on() {
    let functions = "
        add.Child.create = ['order']
        confirm.Child.update = ['done']
        confirm.Order = { influenced_by = 'Child', sets.status = 'confirmed' }
        remove.Child.delete = true
        remove.Order.when.status = 'void'
        void.Order = { update = true, when.status = 'confirmed', sets.status = 'void' }
        archive.Order = { delete = true, when.status = ['confirmed', 'void'] }";
    let cycles = cycles(&format!("{ORDER}{functions}"), "Order");
    assert_eq!(cycles, ["place +add ~confirm void +remove archive"]);
}

#[test]
fn a_sum_over_no_children_is_known_to_be_zero() {
    let text = "
        entity.Cart = { attributes = ['id', 'total'], attribute.total.sum = 'Item.price' }
        entity.Item = { attributes = ['id', 'cart', 'price'], attribute.cart = { references = 'Cart', on_delete = 'cascade' } }
        [function]
        open.Cart.create = true
        abandon.Cart = { delete = true, when.total = 0 }
        add.Item.create = true
        remove.Item.delete = true";
    assert_eq!(story(&cases_of(lasting(text), "Cart", Family::Cycle)[0]), "open1 abandon1");
}

#[test]
fn a_repair_is_shortest_also_where_one_change_meets_several_guards_after_a_detour() {
    let text = "
        entity.Gate.attributes = ['id', 'a', 'b', 'c', 'd', 'ready']
        entity.Pass = { attributes = ['id', 'gate'], attribute.gate.references = 'Gate' }
        [function]
        build.Gate = { create = true, sets = { a = 0, b = 0, c = 0, d = 0, ready = 0 } }
        ab.Gate = { update = ['a', 'b'], sets = { a = 1, b = 1 } }
        c.Gate = { update = ['c'], sets.c = 1 }
        d.Gate = { update = ['d'], sets.d = 1 }
        prepare.Gate = { update = ['ready'], sets.ready = 1 }
        all.Gate = { update = ['a', 'b', 'c', 'd'], when.ready = 1, sets = { a = 1, b = 1, c = 1, d = 1 } }
        issue = { Pass.create = true, Gate.when = { a = 1, b = 1, c = 1, d = 1 } }";
    assert_eq!(cycles(text, "Pass"), ["+build ~prepare ~all issue"]);
}

#[test]
fn a_guard_on_the_parent_that_a_call_assigns_is_repaired_there_whatever_the_present_one_is_like() {
    let functions = "
        ship.Order = { update = true, when.status = 'open', sets.status = 'shipped' }
        void.Order = { update = true, when.status = 'open', sets.status = 'void' }
        add = { Child.create = ['order'], Order.when.status = 'void' }
        transfer = { Child.update = ['order'], Order.when.status = 'shipped' }";
    assert_eq!(cycles(&format!("{ORDER}{functions}"), "Child"), ["+place ~void add +place ~ship transfer"]);
}
