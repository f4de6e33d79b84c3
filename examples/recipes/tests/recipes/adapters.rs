//! Adapters for a store that is generic and has no entity type.

use edcyt::{Entity, crud};
use std::collections::BTreeMap;

#[derive(Entity)]
pub struct Score {
    #[edcyt(key)]
    pub player: String,
    pub points: i64,
}

#[crud(create(Score), update(Score: points))]
fn record_score(store: &mut BTreeMap<String, i64>, player: String, points: i64) {
    store.insert(player, points);
}

#[crud(read(Score: points))]
fn score_of(store: &BTreeMap<String, i64>, player: &str) -> Option<i64> {
    store.get(player).copied()
}

#[crud(delete(Score))]
fn erase_score(store: &mut BTreeMap<String, i64>, player: &str) -> Option<i64> {
    store.remove(player)
}

#[edcyt::fixture]
fn store() -> BTreeMap<String, i64> {
    BTreeMap::new()
}
