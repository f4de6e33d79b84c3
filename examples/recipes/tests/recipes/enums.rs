//! Attributes that are enums with data, one of them recursive.

use crate::table::Table;
use edcyt::{Entity, crud};
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
enum Channel {
    Log,
    Pager(u32),
    Chat { room: String, mention: bool },
}

#[derive(Clone, Serialize, Deserialize)]
enum Condition {
    Not(Box<Condition>),
    Any(Vec<Condition>),
    Above(i64),
}

#[derive(Clone, Serialize, Entity)]
pub struct Alert {
    id: u64,
    channel: Channel,
    condition: Condition,
}

#[crud(create(Alert))]
fn add_alert(alerts: &mut Table<Alert>, channel: Channel, condition: Condition) -> u64 {
    alerts.insert(|id| Alert { id, channel, condition })
}

#[crud(update(Alert: channel))]
fn reroute_alert(alerts: &mut Table<Alert>, id: u64, channel: Channel) -> bool {
    alerts.edit(id, |alert| alert.channel = channel)
}

#[crud(read(Alert))]
fn alert(alerts: &Table<Alert>, id: u64) -> Option<Alert> {
    alerts.get(id)
}

#[edcyt::fixture]
fn alerts() -> Table<Alert> {
    Table::new()
}
