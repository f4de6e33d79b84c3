//! `bystanders`, `relatives` and `moves`: the objects around the one that changes.

use edcyt_runtime::plan::Family;

use crate::small::{assert_tells, calls, cases, stories};

const ORDERS: &str = "
    entity.Shop.attributes = ['id']
    entity.Customer.attributes = ['id', 'shop', 'spent']
    entity.Customer.attribute = { shop.references = 'Shop', spent.sum = 'Order.total' }
    entity.Order.attributes = ['id', 'customer', 'number', 'total', 'note']
    entity.Order.attribute = { customer.references = 'Customer', number.unique = ['customer'] }
    entity.Line = { attributes = ['id', 'order'], attribute.order = { references = 'Order', on_delete = 'cascade' } }
    [function]
    build.Shop.create = true
    join.Customer.create = true
    place.Order.create = true
    annotate.Order.update = ['note']
    reprice.Order.update = ['total']
    transfer.Order.update = ['customer']
    add.Line.create = true
    line.Line.read = true
    lines.Line = { read = true, by = ['order'] }
";

#[test]
fn a_lookalike_under_another_parent_shares_even_what_is_unique_within_a_parent() {
    let call = &calls(ORDERS, "Order", Family::Bystanders, "annotate")[0];
    let agrees = |other, name| call.before.held(other, name) == call.before.held(call.object(), name);
    let mut others = call.before.living(call.object().entity).into_iter();
    assert!(others.any(|other| !agrees(other, "customer") && agrees(other, "number")));
}

#[test]
fn lookalikes_that_are_moved_stay_under_different_parents() {
    let text = ORDERS.replace(", number.unique = ['customer']", "");
    let moves = calls(&text, "Order", Family::Bystanders, "transfer");
    let (first, cousin) = (&moves[0], &moves[2]);
    assert_ne!(first.step.choices, cousin.step.choices);
}

#[test]
fn a_move_has_weight_and_children_and_goes_to_a_parent_with_other_ancestors() {
    let case = &cases(ORDERS, "Order", Family::Moves)[0];
    let before: Vec<_> = case.iter().map(|event| event.name()).take_while(|name| *name != "transfer").collect();
    assert!(before.contains(&"reprice") && before.contains(&"add") && !before.contains(&"annotate"), "{before:?}");
    let shops = case.iter().filter(|event| event.name() == "transfer").map(|event| {
        let customer = event.after.parent(event.object(), "customer").unwrap();
        event.after.parent(customer, "shop").unwrap().number
    });
    assert_eq!(Vec::from_iter(shops), [1, 2, 1]);
}

#[test]
fn a_parent_with_other_ancestors_is_new_all_the_way_up() {
    let text = "entity.Mall.attributes = ['id']\nentity.Shop.attribute.mall.references = 'Mall'".to_owned()
        + &ORDERS.replace("Shop.attributes = ['id']", "Shop.attributes = ['id', 'mall']")
        + "erect.Mall.create = true";
    assert_tells(&stories(&text, "Order", Family::Moves), "+erect2 +build2 +join3 transfer1");
}

#[test]
fn children_come_before_the_first_update_and_get_every_read_at_once_and_after_each() {
    let case = &cases(ORDERS, "Order", Family::Relatives)[0];
    let from_the_child: Vec<_> = case.iter().skip_while(|event| event.name() != "add").collect();
    assert!(
        ["annotate", "reprice", "transfer"].iter().all(|name| from_the_child.iter().any(|one| one.name() == *name))
    );
    let mut events = from_the_child.iter().filter(|event| event.name() != "join");
    assert!(events.all(|event| event.reads_of(from_the_child[0].object()).len() == 2));
}

#[test]
fn a_child_is_added_only_once_it_needs_no_repair_of_its_parent_and_leaves_the_cycle_possible() {
    let text = "
        entity.Order.attributes = ['id', 'paid', 'note']
        entity.Receipt = { attributes = ['id', 'order'], attribute.order = { references = 'Order', on_delete = 'keep' } }
        [function]
        place.Order = { create = true, sets.paid = false }
        annotate.Order.update = ['note']
        pay.Order = { update = ['paid'], sets.paid = true }
        discard.Order.delete = true
        issue = { Receipt.create = true, Order.when.paid = true }";
    assert_eq!(stories(text, "Order", Family::Relatives)[0], "place1 annotate1 pay1 +issue1 discard1");
    assert_eq!(
        stories(&text.replace("keep", "restrict"), "Order", Family::Relatives)[0],
        "place1 annotate1 pay1 discard1"
    );
}

#[test]
fn an_update_that_influences_children_is_also_made_with_two() {
    let text = format!("{ORDERS}annotate.Line.influenced_by = 'Order'");
    assert_tells(&stories(&text, "Order", Family::Relatives), "+add1 +add2 annotate1");
}

#[test]
fn relatives_apply_to_an_entity_with_a_parent_a_child_or_an_influence_and_to_no_other() {
    let text = "
        entity.Child = { attributes = ['id', 'parent'], attribute.parent.references = 'Parent' }
        entity.Parent.attributes = ['id']
        entity.Cause.attributes = ['id']
        entity.Loner.attributes = ['id']
        [function]
        a.Parent.create = true
        b.Child.create = true
        c = { Cause.create = true, Loner.influenced_by = 'Cause' }
        d.Loner.create = true";
    let applies = ["Parent", "Child", "Cause", "Loner"].map(|name| !cases(text, name, Family::Relatives).is_empty());
    assert_eq!(applies, [true, true, true, false]);
}

#[test]
fn an_object_with_a_lifecycle_gets_a_child_that_none_of_its_changes_influences() {
    let text = "
        entity.Order.attributes = ['id', 'paid']
        entity.Line = { attributes = ['id', 'order'], attribute.order.references = 'Order' }
        [function]
        place.Order = { create = true, sets.paid = false }
        pay.Order = { update = true, when.paid = false, sets.paid = true }
        add.Line.create = true";
    assert_eq!(stories(text, "Order", Family::Relatives), ["place1 +add1 pay1"]);
}
