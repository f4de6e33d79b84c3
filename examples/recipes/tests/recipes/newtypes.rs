//! Newtypes, one of which accepts only certain text.

use crate::table::Table;
use edcyt::{Entity, crud};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Serialize, Deserialize)]
struct ParcelId(u64);

#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "String")]
struct Postcode(String);

impl TryFrom<String> for Postcode {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let valid = text.len() == 5 && text.bytes().all(|byte| byte.is_ascii_digit());
        if valid { Ok(Self(text)) } else { Err("a postcode is five digits") }
    }
}

#[derive(Clone, Serialize, Entity)]
pub struct Parcel {
    id: ParcelId,
    #[edcyt(values = (10_000..99_999).map(|code| code.to_string()))]
    postcode: Postcode,
    priority: u8,
}

#[crud(update(Parcel: priority), values(priority = 1..=3))]
fn prioritise(parcels: &mut Table<Parcel>, id: ParcelId, priority: u8) -> bool {
    (1..=3).contains(&priority) && parcels.edit(id.0, |parcel| parcel.priority = priority)
}

#[crud(create(Parcel: priority = 1))]
fn send_parcel(parcels: &mut Table<Parcel>, postcode: Postcode) -> ParcelId {
    ParcelId(parcels.insert(|id| Parcel { id: ParcelId(id), postcode, priority: 1 }))
}

#[crud(read(Parcel))]
fn parcel(parcels: &Table<Parcel>, id: ParcelId) -> Option<Parcel> {
    parcels.get(id.0)
}

#[edcyt::fixture]
fn parcels() -> Table<Parcel> {
    Table::new()
}
