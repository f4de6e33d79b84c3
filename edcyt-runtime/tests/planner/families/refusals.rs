//! `refusals`, beyond those of the shop.

use edcyt_runtime::matrix::GuardKind;
use edcyt_runtime::plan::{Choice, Family, Role};

use crate::model::Objection;
use crate::small::{assert_tells, calls, cases_of, lasting, stories, story};

const OUTSIDE: Objection = Objection::Guard(GuardKind::When);

const ORDERS: &str = "
    entity.Order.attributes = ['id', 'status', 'rush']
    entity.Line = { attributes = ['id', 'order'], attribute.order = { references = 'Order', on_delete = 'cascade' } }
    [function]
    place.Order = { create = true, sets = { status = 'open', rush = false } }
    lose.Order = { update = ['status'], sets.status = 'lost' }
    discard.Order = { delete = true, when.status = 'open' }
    add.Line.create = true
";

#[test]
fn a_delete_is_refused_with_children_present_in_a_state_that_no_guard_mentions() {
    assert_tells(&stories(ORDERS, "Order", Family::Refusals), "~lose1 +add1 !discard1");
}

#[test]
fn no_child_is_added_that_would_give_a_refused_delete_a_second_reason() {
    let text = ORDERS.replace("cascade", "restrict");
    assert!(calls(&text, "Order", Family::Refusals, "!discard").iter().all(|call| call.objections.len() == 1));
}

#[test]
fn where_one_guard_cannot_be_broken_alone_the_others_go_with_it_but_never_an_assume() {
    let functions = "
        hurry.Order = { update = ['status', 'rush'], sets = { status = 'late', rush = true } }
        edit.Order = { update = [], when.status = ['open', 'lost'], KIND.rush = false }";
    let when_late = |kind| {
        let stories = stories(&format!("{ORDERS}{}", functions.replace("KIND", kind)), "Order", Family::Refusals);
        stories.iter().filter(|story| story.contains("~hurry1 !edit1")).count()
    };
    assert_eq!((when_late("when"), when_late("assume")), (1, 0));
}

#[test]
fn a_deleted_object_gets_each_call_before_and_after_a_restart_unless_an_assume_excludes_it() {
    let functions = "
        find.Order = { update = [], when.status = 'lost' }
        mourn.Order = { update = [], assume.status = 'lost' }
        note.Order = { update = [], assume.status = 'open' }";
    let stories = stories(&format!("{ORDERS}{functions}"), "Order", Family::Refusals);
    let refused = "!discard1 !find1 !lose1 !note1";
    assert_eq!(stories[stories.len() - 1], format!("+place1 +place2 discard1 {refused} {refused}"));
}

#[test]
fn a_guard_on_a_count_of_zero_is_broken_by_one_child() {
    let text = "
        entity.Team = { attributes = ['id', 'size'], attribute.size.count = 'Player' }
        entity.Player = { attributes = ['id', 'team'], attribute.team.references = 'Team' }
        [function]
        found.Team.create = true
        reset.Team = { update = [], when.size = 0 }
        join.Player.create = true";
    assert_eq!(stories(text, "Team", Family::Refusals)[0], "+found1 ~join1 !reset1 !reset1");
}

#[test]
fn a_guard_that_compares_with_the_object_itself_is_kept_and_then_broken_by_a_stranger() {
    let text = "
        entity.Board.attributes = ['id']
        entity.Sprint = { attributes = ['id', 'board'], attribute.board.references = 'Board' }
        entity.Card.attributes = ['id', 'board', 'sprint']
        entity.Card.attribute = { board.references = 'Board', sprint = { references = 'Sprint', optional = true } }
        [function]
        open.Board.create = true
        plan.Sprint.create = true
        file.Card.create = ['board']
        schedule.Card.update = ['sprint']
        schedule.Sprint.when.board = [{ old = 'board' }]";
    let refused = calls(text, "Card", Family::Refusals, "!schedule");
    assert_eq!(Vec::from_iter(refused.iter().map(|call| &call.objections[..])), [[OUTSIDE]; 2]);
}

#[test]
fn a_taken_value_is_tried_within_its_scope_also_where_the_update_does_not_write_that() {
    let text = "
        entity.E = { attributes = ['id', 'realm', 'name'], attribute.name.unique = ['realm'] }
        function = { make.E.create = true, rename.E.update = ['name'] }";
    assert_eq!(calls(text, "E", Family::Refusals, "!rename")[0].objections, [Objection::Taken]);
}

const ACCOUNTS: &str = "
    entity.Account.attributes = ['id', 'balance', 'frozen']
    [function]
    open.Account = { create = true, sets = { balance = 0, frozen = false } }
    charge.Account = { update = ['balance'], computes = ['balance'], may_refuse = true, when.frozen = false }
    deposit.Account.update = ['balance']
    deposit.Account.computes = ['balance']
    freeze.Account = { update = ['frozen'], sets.frozen = true }
";

fn refusals(text: &str) -> Vec<String> {
    cases_of(lasting(text), "Account", Family::Refusals).iter().map(story).collect()
}

#[test]
fn a_call_that_may_refuse_is_first_provided_for_so_that_only_its_guard_is_in_the_way() {
    assert_tells(&refusals(ACCOUNTS), "+deposit1 ~freeze1 !charge1");
    assert_tells(&refusals(&ACCOUNTS.replace("may_refuse = true,", "")), "+open1 ~freeze1 !charge1");
}

#[test]
fn a_call_on_a_deleted_object_has_only_its_other_objects_provided_for() {
    let functions = "
        close.Account.delete = true
        [function.transfer.Account]
        update = ['balance']
        computes = ['balance']
        may_refuse = true
        also = [{ update = ['balance'], computes = ['balance'] }]";
    let cases = cases_of(lasting(&format!("{ACCOUNTS}{functions}")), "Account", Family::Refusals);
    let provided =
        cases[cases.len() - 1].iter().filter(|event| event.step.role == Role::Setup && event.name() == "deposit");
    assert_eq!(Vec::from_iter(provided.map(|event| event.object().number)), [2, 2]);
}

#[test]
fn a_guarded_amount_is_taken_past_each_of_its_constants() {
    let functions = "close.Account = { delete = true, when = { balance = [0, 1], frozen = true } }";
    assert_tells(&refusals(&format!("{ACCOUNTS}{functions}")), "~freeze1 +deposit1 !close1 +deposit1 !close1");
    // What the writer assumes of the amount is never broken, and past the first call it cannot be known.
    let assuming = refusals(&format!("{ACCOUNTS}{functions}\ndeposit.Account.assume.balance = 0"));
    assert!(assuming.iter().all(|story| !story.contains("!close1 +deposit1")), "{assuming:#?}");
}

#[test]
fn an_amount_is_taken_past_a_guard_only_on_the_object_of_the_call() {
    let card = "entity.Card = { attributes = ['id', 'account'], attribute.account.references = 'Account' }";
    let functions = "issue.Card.create = true\nblock = { Card.update = [], Account.when.balance = 0 }";
    let cases = cases_of(lasting(&format!("{card}{ACCOUNTS}{functions}")), "Card", Family::Refusals);
    assert!(cases.iter().flatten().all(|event| event.name() != "deposit"));
}

#[test]
fn a_guard_on_a_free_input_is_broken_by_a_new_value_and_by_no_invented_constant() {
    let text = "
        entity.E.attributes = ['id', 'kind']
        function = { make.E.create = true, send.E = { update = [], when.kind = 'mail' } }";
    assert_eq!(stories(text, "E", Family::Refusals), ["+make1 !send1 !send1"]);
    assert_eq!(calls(text, "E", Family::Refusals, "+make")[0].step.choices, [Choice::Fresh]);
}
