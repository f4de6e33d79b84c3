//! The five entities, and the inputs and rows that go with them.

use edcyt::Entity;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Entity)]
pub struct Customer {
    pub id: i64,
    pub name: String,
    #[edcyt(unique, normalize = |email: String| email.to_lowercase())]
    pub email: String,
    pub phone: Option<String>,
    pub newsletter: bool,
    pub credit_limit_cents: i64,
    #[edcyt(count(Order: status = Status::Open))]
    pub open_orders: i64,
}

/// `None` leaves a field alone, and `Some(None)` clears it.
#[derive(Clone, Debug, Default, Deserialize)]
pub struct ProfilePatch {
    pub name: Option<String>,
    pub phone: Option<Option<String>>,
    pub newsletter: Option<bool>,
    pub credit_limit_cents: Option<i64>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct DirectoryRow {
    pub id: i64,
    pub name: String,
    pub open_orders: i64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Entity)]
pub struct Category {
    pub id: i64,
    #[edcyt(unique)]
    pub name: String,
    #[edcyt(count(Product))]
    pub product_count: i64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Entity)]
pub struct Product {
    pub id: i64,
    #[edcyt(references(Category), on_delete = set_null)]
    pub category_id: Option<i64>,
    #[edcyt(unique)]
    pub sku: String,
    pub name: String,
    pub price_cents: u32,
    pub weight_kg: Option<f64>,
    pub tags: Vec<String>,
    pub stock: i64,
}

#[derive(Clone, Debug, Deserialize)]
pub struct NewProduct {
    pub category_id: Option<i64>,
    pub sku: String,
    pub name: String,
    pub price_cents: u32,
}

/// `None` leaves a field alone, and `Some(None)` clears it.
#[derive(Clone, Debug, Default, Deserialize)]
pub struct ProductPatch {
    pub sku: Option<String>,
    pub name: Option<String>,
    pub price_cents: Option<u32>,
    pub weight_kg: Option<Option<f64>>,
    pub tags: Option<Vec<String>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Open,
    Paid,
    Shipped,
    Cancelled,
}

#[derive(Clone, Debug, PartialEq, Serialize, Entity)]
pub struct Order {
    pub id: i64,
    #[edcyt(references(Customer), on_delete = restrict)]
    pub customer_id: i64,
    pub status: Status,
    pub note: Option<String>,
    pub tracking_code: Option<String>,
    #[edcyt(sum(OrderLine: amount_cents))]
    pub total_cents: i64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Entity)]
pub struct OrderLine {
    pub id: i64,
    #[edcyt(references(Order), on_delete = cascade)]
    pub order_id: i64,
    #[edcyt(references(Product), on_delete = restrict)]
    pub product_id: i64,
    pub quantity: u16,
    /// The product's price when the line was added.
    pub unit_price_cents: i64,
    pub amount_cents: i64,
}
