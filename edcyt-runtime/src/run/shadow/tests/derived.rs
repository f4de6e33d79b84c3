use super::{CHANGE, Sheet, value};
use crate::run::shadow::{Datum, Grade, Slot, Write};

const ORDERS: &str = "
    entity.Customer = { attributes = ['id', 'spent'], attribute.spent.sum = 'Order.total' }
    [entity.Order]
    attributes = ['id', 'customer', 'state', 'lines', 'urgent', 'total']
    attribute.customer = { references = 'Customer', on_delete = 'cascade' }
    attribute.lines.count = 'Line'
    attribute.urgent = { count = 'Line', only = { rush = 1, kind = ['food', 'flowers'] } }
    attribute.total.sum = 'Line.amount'
    [entity.Line]
    attributes = ['id', 'order', 'amount', 'rush', 'kind', 'state', 'maybe_state']
    attribute.order = { references = 'Order', optional = true, on_delete = 'keep' }
    attribute.state.copy = 'Order.state'
    attribute.maybe_state = { copy = 'Order.state', optional = true }";

fn orders() -> Sheet {
    let mut sheet = Sheet::new(ORDERS);
    sheet.write("Customer1; Order1 id=1 customer=Customer1 state=open; Order2 id=2 customer=Customer1 state=paid");
    sheet.write("Line1 order=Order1 amount=3; Line2 order=Order1 amount=4; Line3 order=Order2 amount=10");
    sheet
}

#[test]
fn counts_and_sums_follow_the_living_children_through_moves_and_deletes() {
    let mut sheet = orders();
    let figures = |sheet: &Sheet| ["Order1.lines", "Order1.total", "Customer1.spent"].map(|cell| sheet.get(cell));
    assert_eq!(figures(&sheet), ["2", "7", "17"]);
    sheet.write("Line1 order=Order2");
    assert_eq!(figures(&sheet), ["1", "4", "17"]);
    sheet.write("Line3 order=none");
    sheet.delete("Line2");
    assert_eq!(figures(&sheet), ["0", "0", "3"]);
}

#[test]
fn a_filtered_count_takes_the_children_that_meet_every_condition_once_all_are_known() {
    let mut sheet = orders();
    sheet.write("Line1 rush=1 kind=food; Line2 rush=0");
    assert_eq!(sheet.get("Order1.urgent"), "?");
    for (second, count) in [("kind=flowers", "1"), ("rush=1", "2"), ("kind=tools", "1")] {
        sheet.write(&format!("Line2 {second}"));
        assert_eq!(sheet.get("Order1.urgent"), count, "{second}");
    }
}

#[test]
fn a_figure_is_unknown_while_a_part_is_or_while_some_child_may_belong_to_it() {
    let mut sheet = orders();
    sheet.write("Line4 order=Order1");
    assert_eq!([sheet.get("Order1.lines"), sheet.get("Order1.total")], ["3", "?"]);
    sheet.write("Line5");
    assert_eq!(sheet.get("Order1.lines"), "?");
    // The key of a row from before the case.
    sheet.learn("Line5.order", "99");
    assert_eq!(sheet.get("Order1.lines"), "3");
}

#[test]
fn a_figure_that_had_to_be_learned_holds_only_until_the_next_change() {
    let mut sheet = orders();
    sheet.write("Line4 order=Order1");
    sheet.learn("Order1.total", "9");
    assert_eq!([sheet.get("Order1.total"), sheet.get("Customer1.spent")], ["9", "19"]);
    sheet.write("Line1 amount=5");
    assert_eq!(sheet.get("Order1.total"), "?");
}

#[test]
fn a_figure_that_can_be_computed_is_not_taken_from_what_was_once_stored_for_it() {
    let mut sheet = orders();
    sheet.write("Order1 lines=0");
    let (order, lines) = sheet.cell("Order1.lines");
    assert_eq!(["0", "2"].map(|count| sheet.shadow.is(order, lines, &value(count))), [false, true]);
}

#[test]
fn a_sum_is_awkward_if_one_of_its_parts_is() {
    let mut sheet = orders();
    let is_awkward = |sheet: &Sheet, cell| {
        let (object, attribute) = sheet.cell(cell);
        sheet.shadow.value(object, attribute).unwrap().is_awkward()
    };
    let ((object, attribute), slot) =
        (sheet.cell("Line1.amount"), Slot::Is(Datum { value: value("-1"), grade: Grade::Awkward }));
    sheet.shadow.write(CHANGE, &[Write { object, attribute, slot }]);
    assert_eq!(
        ["Order1.total", "Customer1.spent", "Order2.total"].map(|cell| is_awkward(&sheet, cell)),
        [true, true, false]
    );
}

#[test]
fn the_first_sight_of_a_seed_rows_figure_tells_what_older_rows_add_to_it() {
    let mut sheet = orders();
    sheet.shadow.adopt(sheet.id("Order3"));
    sheet.write("Line4 order=Order3 amount=5");
    assert_eq!(sheet.get("Order3.total"), "?");
    sheet.learn("Order3.total", "105");
    sheet.write("Line4 amount=6");
    assert_eq!(sheet.get("Order3.total"), "106");
}

#[test]
fn a_copy_follows_its_source_on_a_seed_row_too() {
    let mut sheet = orders();
    sheet.shadow.adopt(sheet.id("Line4"));
    sheet.write("Line4 order=Order1; Order1 state=shipped; Line2 order=Order2");
    assert_eq!(
        ["Line1.state", "Line4.state", "Line2.state"].map(|cell| sheet.get(cell)),
        ["shipped", "shipped", "paid"]
    );
}

#[test]
fn a_copy_without_a_source_is_none_if_it_can_be_and_is_open_if_the_source_is_deleted_or_foreign() {
    let mut sheet = orders();
    sheet.write("Line1 order=none; Line2 order=99");
    sheet.delete("Order2");
    let cells = ["Line1.maybe_state", "Line1.state", "Line2.maybe_state", "Line3.maybe_state"];
    assert_eq!(cells.map(|cell| sheet.get(cell)), ["none", "?", "?", "?"]);
}

#[test]
fn a_deleted_object_keeps_the_figures_that_it_had_before_the_cascade() {
    let mut sheet = orders();
    sheet.delete("Customer1");
    sheet.write("Line1 amount=50");
    assert_eq!([sheet.get("Customer1.spent"), sheet.get("Order1.total")], ["17", "7"]);
}

#[test]
fn an_object_with_the_key_of_a_deleted_one_has_no_known_figures_while_orphans_hold_that_key() {
    let mut sheet = orders();
    sheet.delete("Order2");
    sheet.write("Order3 customer=Customer1");
    assert_eq!(sheet.get("Order3.lines"), "?");
    for (key, count) in [("3", "0"), ("2", "?")] {
        sheet.write(&format!("Order3 id={key}"));
        assert_eq!(sheet.get("Order3.lines"), count, "{key}");
    }
    sheet.delete("Line3");
    assert_eq!(sheet.get("Order3.lines"), "0");
}

#[test]
fn a_circle_of_derivations_is_unknown_and_ends() {
    let mut sheet = Sheet::new(
        "entity.E.attributes = ['id', 'next', 'root']
        entity.E.attribute.next.references = 'E'
        entity.E.attribute.root = { references = 'E', copy = 'E.root', via = ['up E.next'] }",
    );
    sheet.write("E1 next=E2; E2 next=E1");
    let (first, root) = sheet.cell("E1.root");
    assert_eq!((sheet.get("E1.root"), sheet.shadow.parent(first, root)), ("?".into(), None));
}
