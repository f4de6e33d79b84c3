//! Attributes whose types come from well-known crates.

use edcyt::{Entity, crud};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

#[derive(Clone, Serialize, Deserialize, Entity)]
pub struct Invoice {
    id: uuid::Uuid,
    issued_at: chrono::DateTime<chrono::FixedOffset>,
    due_on: chrono::NaiveDate,
    #[serde(with = "time::serde::rfc3339")]
    remind_at: time::OffsetDateTime,
    period_start: time::Date,
    amount: rust_decimal::Decimal,
    receipt: url::Url,
    metadata: serde_json::Value,
}

#[derive(Default)]
struct Ledger(HashMap<uuid::Uuid, Invoice>);

#[crud]
impl Ledger {
    #[crud(create(Invoice), update(Invoice))]
    fn save(&mut self, invoice: Invoice) {
        self.0.insert(invoice.id, invoice);
    }

    #[crud(read(Invoice))]
    fn invoice(&self, id: uuid::Uuid) -> Option<Invoice> {
        self.0.get(&id).cloned()
    }
}

#[edcyt::fixture]
fn ledger() -> Ledger {
    Ledger::default()
}
