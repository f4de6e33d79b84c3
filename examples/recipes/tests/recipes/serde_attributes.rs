//! Inputs and rows that serde reshapes.

use crate::table::Table;
use edcyt::{Entity, crud};
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Entity)]
#[serde(rename_all = "camelCase")]
pub struct Venue {
    id: u64,
    #[serde(rename = "type")]
    kind: String,
    street_name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    floor: Option<i8>,
    #[serde(skip)]
    #[edcyt(unchecked)]
    door_code: String,
}

#[derive(Deserialize)]
struct NewVenue {
    kind: String,
    #[serde(flatten)]
    address: Address,
}

#[derive(Deserialize)]
struct Address {
    street_name: String,
    floor: Option<i8>,
}

#[crud(create(Venue))]
fn add_venue(venues: &mut Table<Venue>, new: NewVenue, door_code: String) -> u64 {
    let NewVenue { kind, address: Address { street_name, floor } } = new;
    venues.insert(|id| Venue { id, kind, street_name, floor, door_code })
}

#[crud(update(Venue: door_code))]
fn change_door_code(venues: &mut Table<Venue>, id: u64, door_code: String) -> bool {
    venues.edit(id, |venue| venue.door_code = door_code)
}

#[crud(read(Venue))]
fn venue(venues: &Table<Venue>, id: u64) -> Option<Venue> {
    venues.get(id)
}

#[edcyt::fixture]
fn venues() -> Table<Venue> {
    Table::new()
}
