//! The shop's reads: which of them show an object, and what each must answer.

use std::collections::BTreeSet;

use shop_bugs::{Category, Customer, DirectoryRow, Error, Order, OrderLine, Product, Result, Status};

use super::model::{Handle, Model};
use super::system::System;

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Read {
    Customer(Handle),
    CustomerByEmail(String),
    Directory,
    Categories,
    Product(Handle),
    ProductBySku(String),
    ProductsIn(Handle),
    Search(String),
    Order(Handle),
    OrdersOf(Handle),
    OrdersToShip,
    LinesOf(Handle),
}

impl Model {
    /// Adds the reads that show this object, or a count or total that it is part of.
    pub fn reads_about(&self, id: Handle, reads: &mut BTreeSet<Read>) {
        if let Some(customer) = self.customers.rows.get(&id) {
            reads.extend([Read::Customer(id), Read::CustomerByEmail(customer.email.clone()), Read::Directory]);
        } else if self.categories.rows.contains_key(&id) {
            reads.extend([Read::Categories, Read::ProductsIn(id)]);
            reads.extend(self.products.having(|it| it.category_id == Some(id)).map(|it| Read::Product(it.id)));
        } else if let Some(Product { sku, name, category_id, .. }) = self.products.rows.get(&id) {
            reads.extend([Read::Product(id), Read::ProductBySku(sku.clone()), Read::Search(name.clone())]);
            reads.extend(category_id.iter().flat_map(|category| [Read::Categories, Read::ProductsIn(*category)]));
        } else if let Some(order) = self.orders.rows.get(&id) {
            reads.extend([Read::Order(id), Read::OrdersOf(order.customer_id), Read::OrdersToShip]);
            reads.extend([Read::LinesOf(id), Read::Directory]);
        } else if let Some(line) = self.lines.rows.get(&id) {
            reads.extend([Read::LinesOf(line.order_id), Read::Order(line.order_id)]);
        }
    }
}

impl System {
    pub fn check(&self, model: &Model, read: &Read) {
        crate::proptest_runs::count_call();
        let (Model { customers, categories, products, orders, lines, .. }, shop) = (model, &self.shop);
        let customer = |it: &Customer| {
            let open_orders = orders.having(|order| order.customer_id == it.id && order.status == Status::Open).count();
            Customer { id: self.id(it.id), open_orders: open_orders as i64, ..it.clone() }
        };
        let category = |it: &Category| {
            let product_count = products.having(|product| product.category_id == Some(it.id)).count() as i64;
            Category { id: self.id(it.id), product_count, ..it.clone() }
        };
        let product = |it: &Product| {
            let category_id = it.category_id.map(|category| self.id(category));
            Product { id: self.id(it.id), category_id, ..it.clone() }
        };
        let order = |it: &Order| {
            let total_cents = lines.having(|line| line.order_id == it.id).map(|line| line.amount_cents).sum();
            Order { id: self.id(it.id), customer_id: self.id(it.customer_id), total_cents, ..it.clone() }
        };
        let line = |it: &OrderLine| {
            let (order_id, product_id) = (self.id(it.order_id), self.id(it.product_id));
            OrderLine { id: self.id(it.id), order_id, product_id, ..it.clone() }
        };
        match read {
            Read::Customer(id) => assert_eq!(found(shop.customer(self.id(*id))), customers.rows.get(id).map(customer)),
            Read::CustomerByEmail(email) => {
                let expected = customers.having(|it| it.email == *email).next().map(customer);
                assert_eq!(found(shop.customer_by_email(&email.to_ascii_uppercase())), expected);
            }
            Read::Directory => {
                let rows = shop.directory().unwrap();
                assert!(rows.is_sorted_by_key(|row| &row.name));
                let row = |it: Customer| DirectoryRow { id: it.id, name: it.name, open_orders: it.open_orders };
                assert_same_rows(&rows, customers.rows.values().map(customer).map(row));
            }
            Read::Categories => assert_same_rows(&shop.categories(), categories.rows.values().map(category)),
            Read::Product(id) => assert_eq!(found(shop.product(self.id(*id))), products.rows.get(id).map(product)),
            Read::ProductBySku(sku) => {
                assert_eq!(found(shop.product_by_sku(sku)), products.having(|it| it.sku == *sku).next().map(product));
            }
            Read::ProductsIn(id) => {
                let rows = shop.products_in(self.id(*id)).unwrap();
                assert!(rows.is_sorted_by_key(|row| &row.name));
                assert_same_rows(&rows, products.having(|it| it.category_id == Some(*id)).map(product));
            }
            Read::Search(phrase) => {
                let wanted = tokens(phrase);
                let has_it =
                    |name: &str| !wanted.is_empty() && tokens(name).windows(wanted.len()).any(|it| it == wanted);
                let expected = products.having(|it| has_it(&it.name)).map(product);
                assert_same_rows(&shop.search_products(phrase).unwrap(), expected);
            }
            Read::Order(id) => assert_eq!(found(shop.order(self.id(*id))), orders.rows.get(id).map(order)),
            Read::OrdersOf(id) => {
                let expected: Vec<_> =
                    orders.rows.values().rev().filter(|it| it.customer_id == *id).map(order).collect();
                assert_eq!(shop.orders_of(self.id(*id)).unwrap(), expected);
            }
            Read::OrdersToShip => {
                let expected: Vec<_> = orders.having(|it| it.status == Status::Paid).map(order).collect();
                assert_eq!(shop.orders_to_ship().unwrap(), expected);
            }
            Read::LinesOf(id) => {
                let expected: Vec<_> = lines.having(|it| it.order_id == *id).map(line).collect();
                assert_eq!(shop.lines_of(self.id(*id)).unwrap(), expected);
            }
        }
    }
}

fn found<T>(result: Result<T>) -> Option<T> {
    if matches!(result, Err(Error::NotFound)) { None } else { Some(result.unwrap()) }
}

#[track_caller]
fn assert_same_rows<T: PartialEq + std::fmt::Debug>(actual: &[T], expected: impl Iterator<Item = T>) {
    let expected: Vec<_> = expected.collect();
    let are_the_same = actual.len() == expected.len() && expected.iter().all(|row| actual.contains(row));
    assert!(are_the_same, "expected {expected:?} in any order, got {actual:?}");
}

fn tokens(text: &str) -> Vec<String> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}
