//! Which change comes next. Tables stay small and values come from small pools, so that changes meet each other.

use proptest::prelude::*;
use proptest::sample::{Select, select};
use proptest::strategy::{LazyJust, Union};
use proptest::{collection, option};
use shop_bugs::Status::{self, Cancelled, Open, Paid};
use shop_bugs::{NewProduct, ProductPatch, ProfilePatch};

use super::model::{Change, Handle, Model, Table};

/// No create has this handle.
const UNKNOWN: Handle = 0;

const PLAIN: &[&str] = &["oak", "ash", "elm", "oak table", "Oak", "ASH"];
const AWKWARD: &[&str] = &[
    "",
    " oak ",
    "o'ak \"x\" \\",
    "%",
    "_ak",
    "<b>a&b</b>",
    "a,b;c|d",
    "two\nlines",
    "007",
    "null",
    "Straße Ж 日本 😀",
];

/// Without arbitrary characters, so that the model can tell what the search makes of it.
fn words() -> impl Strategy<Value = String> {
    prop_oneof![
        10 => select(PLAIN).prop_map(String::from),
        8 => select(AWKWARD).prop_map(String::from),
        1 => LazyJust::new(|| "a long text ".repeat(100)),
    ]
}

thread_local! {
    // Built once, since `transitions` runs at every step.
    static WORDS: BoxedStrategy<String> = words().boxed();
    static TEXT: BoxedStrategy<String> = prop_oneof![7 => words(), 1 => any::<String>()].boxed();
    static PROFILE: BoxedStrategy<Change> = profile_patch().prop_map(Change::EditProfile).boxed();
    static PRODUCT: BoxedStrategy<Change> = product_patch().prop_map(Change::EditProduct).boxed();
}

fn text() -> BoxedStrategy<String> {
    TEXT.with(Clone::clone)
}

fn unsigned() -> impl Strategy<Value = u32> {
    prop_oneof![3 => 1..1000u32, 2 => select(&[0, 1, u32::MAX][..]), 1 => any::<u32>()]
}

fn quantity() -> impl Strategy<Value = u16> {
    prop_oneof![3 => 1..5u16, 1 => select(&[0, u16::MAX][..]), 1 => any::<u16>()]
}

fn profile_patch() -> impl Strategy<Value = ProfilePatch> {
    let limit = prop_oneof![-1000..1000i64, select(&[0, i64::MIN, i64::MAX][..]), any::<i64>()];
    (option::of(text()), option::of(option::of(text())), option::of(any::<bool>()), option::of(limit)).prop_map(
        |(name, phone, newsletter, credit_limit_cents)| ProfilePatch { name, phone, newsletter, credit_limit_cents },
    )
}

fn product_patch() -> impl Strategy<Value = ProductPatch> {
    let weight = option::weighted(0.7, prop_oneof![Just(0.0), -10.0..100.0, any::<f64>()]);
    let tags = collection::vec(text(), 0..4);
    (option::of(text()), option::of(words()), option::of(unsigned()), option::of(weight), option::of(tags))
        .prop_map(|(sku, name, price_cents, weight_kg, tags)| ProductPatch { sku, name, price_cents, weight_kg, tags })
}

/// Mostly a row that suits; sometimes another, a deleted one, or one that never was.
fn pick_if<T>(table: &Table<T>, suits: impl Fn(&T) -> bool) -> Select<Handle> {
    let rows = table.rows.iter().flat_map(|(id, row)| std::iter::repeat_n(*id, if suits(row) { 8 } else { 3 }));
    let last_gone = table.gone.iter().rev().take(2).copied();
    select(rows.chain(last_gone).chain([UNKNOWN]).collect::<Vec<_>>())
}

fn pick<T>(table: &Table<T>) -> Select<Handle> {
    pick_if(table, |_| true)
}

/// The weights of an entity's create and of its other changes.
fn weights<T>(table: &Table<T>, is_possible: bool) -> (u32, u32) {
    let create = [12, 8, 3].get(table.rows.len()).copied().unwrap_or(1);
    (u32::from(is_possible) * create, u32::from(!table.rows.is_empty() || !table.gone.is_empty()))
}

pub fn transitions(model: &Model) -> BoxedStrategy<(Handle, Change)> {
    let Model { customers, categories, products, orders, lines, .. } = model;
    let new = Just(model.highest + 1);
    let category = || option::weighted(0.8, pick(categories));
    let order_in = |allowed: &[Status]| pick_if(orders, |order| allowed.contains(&order.status));
    let open_line = || pick_if(lines, |line| orders.rows[&line.order_id].status == Open);
    let mut options = Vec::new();
    macro_rules! offer {
        ($weight:expr, $id:expr, $change:expr) => {
            if $weight > 0 {
                options.push(($weight, ($id, $change).boxed()));
            }
        };
    }

    offer!(2, Just(UNKNOWN), Just(Change::Restart));

    let (create, other) = weights(customers, true);
    offer!(create, new, (text(), text()).prop_map(|(name, email)| Change::Register { name, email }));
    offer!(3 * other, pick(customers), text().prop_map(Change::SetEmail));
    offer!(5 * other, pick(customers), PROFILE.with(Clone::clone));
    offer!(2 * other, pick(customers), Just(Change::CloseAccount));

    let (create, other) = weights(categories, true);
    offer!(create, new, text().prop_map(Change::AddCategory));
    offer!(2 * other, pick(categories), text().prop_map(Change::RenameCategory));
    offer!(2 * other, pick(categories), Just(Change::RemoveCategory));

    let (create, other) = weights(products, true);
    let product = |(category_id, sku, name, price_cents)| NewProduct { category_id, sku, name, price_cents };
    let fields = (category(), text(), WORDS.with(Clone::clone), unsigned());
    offer!(create, new, fields.prop_map(product).prop_map(Change::AddProduct));
    offer!(6 * other, pick(products), PRODUCT.with(Clone::clone));
    offer!(2 * other, pick(products), unsigned().prop_map(Change::Restock));
    offer!(3 * other, pick(products), category().prop_map(Change::MoveProduct));
    offer!(2 * other, pick(products), Just(Change::RemoveProduct));

    let (create, other) = weights(orders, !customers.rows.is_empty());
    let has_open_order = orders.having(|order| order.status == Open).next().is_some();
    offer!(if has_open_order { create } else { 3 * create }, new, pick(customers).prop_map(Change::OpenOrder));
    offer!(3 * other, pick(orders), option::weighted(0.7, text()).prop_map(Change::SetNote));
    offer!(3 * other, order_in(&[Open, Paid]), pick(customers).prop_map(Change::TransferOrder));
    offer!(3 * other, order_in(&[Open]), Just(Change::Pay));
    offer!(2 * other, order_in(&[Paid]), text().prop_map(Change::Ship));
    offer!(2 * other, order_in(&[Open, Paid]), Just(Change::Cancel));
    offer!(2 * other, order_in(&[Open, Cancelled]), Just(Change::DiscardOrder));

    let (create, other) = weights(lines, !orders.rows.is_empty() && !products.rows.is_empty());
    let line = |(order, product, quantity)| Change::AddLine { order, product, quantity };
    offer!(create, new, (order_in(&[Open]), pick(products), quantity()).prop_map(line));
    offer!(4 * other, open_line(), quantity().prop_map(Change::SetQuantity));
    offer!(2 * other, open_line(), Just(Change::RemoveLine));

    Union::new_weighted(options).boxed()
}
