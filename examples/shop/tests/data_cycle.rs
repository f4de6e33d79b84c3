//! All of the shop's tests. The cases, their data and their checks come from the annotations.

use edcyt::crud;
use shop::{Category, Customer, Order, OrderLine, Product, Shop};

#[edcyt::fixture]
fn empty_shop() -> shop::Result<Shop> {
    Shop::in_memory()
}

/// Keeps the database and loses everything else.
#[edcyt::reopen]
fn restart(old: Shop) -> Shop {
    Shop::open(old.close()).expect("the shop starts over its own database")
}

/// The shop has no read for one line, so the tests go straight to the table.
#[crud(read(OrderLine), best)]
fn stored_line(shop: &Shop, id: i64) -> rusqlite::Result<OrderLine> {
    let query = "SELECT order_id, product_id, quantity, unit_price_cents, amount_cents FROM order_lines WHERE id = ?1";
    let (order_id, product_id, quantity, unit_price_cents, amount_cents) =
        shop.db().query_row(query, [id], |row| row.try_into())?;
    Ok(OrderLine { id, order_id, product_id, quantity, unit_price_cents, amount_cents })
}

#[edcyt::invariant]
fn every_amount_is_quantity_times_price(shop: &Shop) -> bool {
    let query = "SELECT count(*) FROM order_lines WHERE amount_cents <> quantity * unit_price_cents";
    shop.db().query_row(query, [], |row| row.get(0)) == Ok(0)
}

edcyt::tests!(Customer, Category, Product, Order, OrderLine);
