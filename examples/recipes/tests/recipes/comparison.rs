//! An application that tidies what it is given.

use crate::table::Table;
use edcyt::{Entity, crud};
use serde::Serialize;

#[derive(Clone, Serialize, Entity)]
pub struct Photo {
    id: u64,
    #[edcyt(normalize = tidy)]
    caption: String,
    #[edcyt(unordered)]
    people: Vec<String>,
}

fn tidy(caption: String) -> String {
    caption.trim().to_uppercase()
}

#[crud(create(Photo))]
fn upload_photo(photos: &mut Table<Photo>, caption: String, mut people: Vec<String>) -> u64 {
    people.sort();
    photos.insert(|id| Photo { id, caption: tidy(caption), people })
}

#[crud(read(Photo))]
fn photo(photos: &Table<Photo>, id: u64) -> Option<Photo> {
    photos.get(id)
}

#[edcyt::fixture]
fn photos() -> Table<Photo> {
    Table::new()
}
