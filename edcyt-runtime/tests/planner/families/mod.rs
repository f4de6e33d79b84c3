//! Each family of `FULL` does what it is for, shown on a small shop. The submodules have what the shop lacks.

mod combinations;
mod deletes;
mod inputs;
mod neighbours;
mod reads;
mod refusals;
mod successions;
mod walks;

use std::collections::BTreeSet;
use std::sync::LazyLock;

use edcyt_runtime::matrix::{GuardKind, Matrix};
use edcyt_runtime::plan::{self, Choice, Family, Level, Moment, ObjectId, Options, Role};
use edcyt_runtime::value::Value;

use crate::model::{Held, Model, NONE, Objection};
use crate::trace::{Event, events};
use crate::{entity, matrix, plan_at};

static SHOP: LazyLock<Matrix> = LazyLock::new(|| matrix(include_str!("../shop.toml")));

/// The changes of an entity's cases in one family, all in a row.
fn family(name: &str, family: Family) -> Vec<Event<'static>> {
    let cases = plan_at(&SHOP, entity(&SHOP, name), Level::Full).cases;
    cases.iter().filter(|case| case.family == family).flat_map(|case| events(&SHOP, case)).collect()
}

fn calls<'e>(events: &'e [Event<'static>], name: &str) -> impl Iterator<Item = &'e Event<'static>> {
    events.iter().filter(move |event| event.name() == name && event.step.role != Role::Setup)
}

fn is_read(event: &Event<'_>, object: ObjectId) -> bool {
    !event.reads_of(object).is_empty()
}

#[test]
fn bystanders_are_alike_just_before_each_change_and_are_read_after_it() {
    let events = family("Order", Family::Bystanders);
    for name in ["annotate", "pay", "ship", "cancel", "discard"] {
        let event = calls(&events, name).next().expect(name);
        let (before, order) = (&event.before, event.object());
        let mut alike = before.living(order.entity);
        let agrees = |other, name| before.held(other, name) == before.held(order, name);
        alike.retain(|other| *other != order && agrees(*other, "status") && agrees(*other, "note"));
        let same_customer: BTreeSet<_> = alike.iter().map(|other| agrees(*other, "customer_id")).collect();
        assert_eq!(same_customer, [false, true].into(), "{name}");
        assert!(alike.iter().all(|other| is_read(event, *other)), "{name}");
    }
}

#[test]
fn bystanders_have_keys_that_nearly_match_whether_given_or_serial() {
    let events = family("Product", Family::Bystanders);
    let product = calls(&events, "reprice").next().unwrap().object();
    assert!(events.iter().any(|event| event.step.choices.first() == Some(&Choice::Near(product))));
    let events = family("Order", Family::Bystanders);
    let eleventh = |event: &Event<'_>| ObjectId { number: 11, ..event.object() };
    assert!(calls(&events, "discard").any(|event| event.object().number == 1 && is_read(event, eleventh(event))));
}

#[test]
fn relatives_get_every_read_after_each_change() {
    let events = family("Line", Family::Relatives);
    for name in ["add_line", "set_quantity", "remove_line"] {
        let event = calls(&events, name).next().expect(name);
        let order = event.after.parent(event.object(), "order_id").unwrap();
        assert_eq!(event.reads_of(order), ["order", "orders_of"]);
        assert_eq!(event.reads_of(event.after.parent(order, "customer_id").unwrap()).len(), 3);
    }
}

#[test]
fn pairs_of_unguarded_updates_share_one_object() {
    let events = family("Customer", Family::Pairs);
    let first: Vec<_> = events.iter().filter(|event| event.object().number == 1).map(Event::name).collect();
    let pairs: BTreeSet<_> = first.windows(2).collect();
    for pair in [["change_email", "edit_profile"], ["edit_profile", "change_email"], ["change_email"; 2]] {
        assert!(pairs.contains(&pair[..]), "{pair:?} in {first:?}");
    }
}

#[test]
fn each_change_of_an_object_also_comes_after_each_change_that_influences_it() {
    let names: Vec<_> =
        family("Order", Family::Pairs).iter().map(|event| (event.step.serial, event.name().to_owned())).collect();
    let cases: Vec<_> = names.chunk_by(|earlier, later| earlier.0 < later.0).collect();
    for first in ["add_line", "set_quantity", "remove_line"] {
        for second in ["annotate", "pay", "ship", "cancel", "discard"] {
            let follows =
                |case: &&[(_, String)]| case.iter().skip_while(|one| one.1 != first).any(|one| one.1 == second);
            assert!(cases.iter().any(follows), "{second} after {first}");
        }
    }
}

#[test]
fn values_gives_every_input_each_edge_and_a_blank_one_only_over_a_value() {
    let events = family("Customer", Family::Values);
    for name in ["register", "change_email", "edit_profile"] {
        let change = &SHOP[calls(&events, name).next().expect(name).step.change];
        for (id, input) in change.inputs() {
            assert!(!input.edges.is_empty());
            for edge in &input.edges {
                let choice = Choice::Exact { value: edge.value.clone(), awkward: edge.awkward };
                let event = calls(&events, name).find(|event| event.step.choices[id.0] == choice).expect(&input.name);
                let overwrites = matches!(event.before.held(event.object(), &input.name), Held::Generated(..));
                assert!(name == "register" || overwrites || !edge.value.is_blank());
                assert!(event.reads_of(event.object()).contains(&"customer"));
            }
        }
    }
}

#[test]
fn values_sends_patch_fields_alone_together_and_not_at_all() {
    let events = family("Customer", Family::Values);
    let sent = |event: &Event<'_>| Vec::from_iter(event.step.choices.iter().map(|choice| *choice != Choice::Omit));
    assert_eq!(calls(&events, "edit_profile").map(sent).collect::<BTreeSet<_>>().len(), 4);
}

#[test]
fn repeats_write_the_current_value_the_same_value_twice_and_an_earlier_one() {
    let events = family("Customer", Family::Repeats);
    let calls: Vec<_> = calls(&events, "change_email").collect();
    let emails: Vec<_> = calls.iter().map(|event| event.after.held(event.object(), "email")).collect();
    let [current, a, a_again, b, a_once_more] = &emails[..] else { panic!("{emails:?}") };
    assert_eq!(*current, calls[0].before.held(calls[0].object(), "email"));
    assert!(a != current && a == a_again && b != a && a_once_more == a);
    assert_eq!(Vec::from_iter(calls.iter().map(|event| event.step.repeat)), [true, false, true, false, true]);
}

#[test]
fn keeping_a_unique_value_beside_a_changed_one_is_an_ordinary_call() {
    let matrix = matrix(
        "entity.User = { attributes = ['id', 'login', 'name'], attribute.login.unique = true }
         function = { add.User.create = true, edit.User.update = true }",
    );
    let user = entity(&matrix, "User");
    let cases = plan_at(&matrix, user, Level::Full).cases;
    let mut calls = cases.iter().filter(|case| case.family == Family::Repeats).flat_map(|case| events(&matrix, case));
    assert!(calls.any(|call| !call.step.repeat && call.step.choices == [Choice::HeldBy(call.object()), Choice::Fresh]));
}

#[test]
fn a_former_value_is_looked_up_and_then_given_to_another_object() {
    let events = family("Customer", Family::FormerValues);
    let change = calls(&events, "change_email").next().unwrap();
    assert!(change.reads.iter().any(|read| read.moment == Moment::Former && SHOP.name_of(read.read) == "by_email"));
    for name in ["register", "change_email"] {
        let is_taken_over = |event: &Event<'_>| {
            let email = event.after.held(event.object(), "email");
            event.before.rows.iter().any(|(other, row)| *other != event.object() && row.former.contains(&email))
        };
        assert!(calls(&events, name).any(|event| event.objections.is_empty() && is_taken_over(event)), "{name}");
    }
}

#[test]
fn a_move_reads_both_parents_and_goes_on_to_no_parent_and_back_home() {
    let events = family("Product", Family::Moves);
    let category = |model: &Model<'_>, event: &Event<'_>| model.parent(event.object(), "category_id");
    let moves: Vec<_> = calls(&events, "recategorize").collect();
    let (home, away) = (category(&moves[0].before, moves[0]).unwrap(), category(&moves[0].after, moves[0]).unwrap());
    assert_ne!(home, away);
    // The list of all categories shows both, and the old shelf is asked for by the former value.
    assert!(is_read(moves[0], home) || is_read(moves[0], away));
    assert!(moves[0].reads.iter().any(|read| read.moment == Moment::Former && SHOP.name_of(read.read) == "shelf"));
    assert!(moves.iter().any(|event| event.after.held(event.object(), "category_id") == NONE));
    assert_eq!(moves.last().and_then(|last| category(&last.after, last)), Some(home));
}

#[test]
fn a_parent_is_deleted_with_two_children_beside_another_whose_children_stay() {
    for (name, delete) in [("Customer", "close_account"), ("Category", "drop_category")] {
        let events = family(name, Family::ParentDeletes);
        let event = calls(&events, delete).next().expect(delete);
        let (own, other) = (event.before.children(event.object()), event.after.living(event.object().entity)[0]);
        let others = event.after.children(other);
        assert!(own.len() >= 2 && !others.is_empty());
        assert!(own.iter().chain(&others).all(|(_, child)| is_read(event, *child)));
    }
}

#[test]
fn a_restricted_delete_is_refused_and_succeeds_once_the_child_is_gone() {
    let events = family("Product", Family::ParentDeletes);
    let deletes: Vec<_> =
        calls(&events, "drop_product").map(|event| (event.step.role, &event.objections[..])).collect();
    assert!(deletes.ends_with(&[(Role::Refusal, &[Objection::Restricted]), (Role::Change, &[])]), "{deletes:?}");
}

#[test]
fn re_creation_takes_a_deleted_key_or_unique_value_unless_it_is_reserved() {
    for (name, create, attribute, role) in [
        ("Product", "add_product", "sku", Role::Change),
        ("Customer", "register", "email", Role::Change),
        ("Category", "add_category", "title", Role::Refusal),
    ] {
        let events = family(name, Family::ReCreation);
        let takes_over = |event: &&Event<'_>| {
            let (made, _) = event.before.attempt(&event.step);
            let mut dead = event
                .before
                .rows
                .keys()
                .filter(|one| one.entity == event.object().entity && !event.before.lives(**one));
            dead.any(|dead| made.held(*dead, attribute) == made.held(event.object(), attribute))
        };
        assert_eq!(calls(&events, create).find(takes_over).map(|event| event.step.role), Some(role), "{name}");
    }
}

#[test]
fn refusals_try_each_reason_alone_and_carry_new_values() {
    let (lines, customers) = (family("Line", Family::Refusals), family("Customer", Family::Refusals));
    let outside = Objection::Guard(GuardKind::When);
    for (events, name, reasons) in [
        (&lines, "add_line", &[outside, Objection::DeadParent, Objection::Taken][..]),
        (&lines, "set_quantity", &[outside, Objection::Dead]),
        (&lines, "remove_line", &[Objection::Dead]),
        (&customers, "change_email", &[Objection::Taken, Objection::Dead]),
    ] {
        for reason in reasons {
            assert!(calls(events, name).any(|event| event.objections == [*reason]), "{name}: {reason:?}");
        }
    }
    assert!(calls(&lines, "set_quantity").all(|event| event.step.choices == [Choice::Fresh]));
}

#[test]
fn a_guard_is_challenged_in_every_state_outside_it_and_in_one_again_after_a_restart() {
    let events = family("Order", Family::Refusals);
    let refused =
        calls(&events, "ship").filter(|event| event.step.role == Role::Refusal && event.before.lives(event.object()));
    let states: Vec<_> = refused.map(|event| event.before.held(event.object(), "status")).collect();
    assert_eq!(states, ["open", "open", "shipped", "cancelled"].map(|state| Held::Constant(Value::text(state))));
}

#[test]
fn every_changing_function_is_followed_directly_by_a_restart_if_there_can_be_one() {
    let events = family("Order", Family::Reopening);
    let restarted: BTreeSet<_> = events.iter().filter(|event| event.reopens).map(Event::name).collect();
    assert_eq!(restarted, ["annotate", "cancel", "discard", "pay", "place", "ship"].into());
    let plan = plan::plan(&SHOP, entity(&SHOP, "Order"), &Options::default());
    assert_eq!(plan.inapplicable, [Family::FormerValues, Family::Moves, Family::Reopening]);
}

#[test]
fn walks_mix_many_objects_of_related_entities_and_follow_the_seed() {
    let walks = |walks, seed| {
        let mut cases = plan::plan(&SHOP, entity(&SHOP, "Order"), &Options { walks, seed, ..Options::default() }).cases;
        cases.retain(|case| case.family == Family::Walks);
        cases
    };
    assert_eq!(walks(5, 1)[..2], walks(2, 1));
    assert_ne!(walks(1, 1), walks(1, 2));
    let events: Vec<_> = walks(3, 0).iter().flat_map(|case| events(&SHOP, case)).collect();
    let changed: BTreeSet<_> =
        events.iter().filter(|event| event.step.role == Role::Change).map(Event::object).collect();
    for name in ["Customer", "Order", "Line"] {
        assert!(changed.iter().filter(|object| object.entity == entity(&SHOP, name)).count() > 1, "{name}");
    }
}
