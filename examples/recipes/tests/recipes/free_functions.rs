//! Free functions with the handle as an argument, and borrowed inputs.

use crate::table::Table;
use edcyt::{Entity, crud};
use serde::Serialize;

#[derive(Clone, Serialize, Entity)]
pub struct Note {
    id: u64,
    title: String,
    body: Option<String>,
}

#[crud(create(Note))]
fn add_note(notes: &mut Table<Note>, title: &str, body: Option<&str>) -> u64 {
    notes.insert(|id| Note { id, title: title.into(), body: body.map(String::from) })
}

#[crud(update(Note: title))]
fn retitle_note(notes: &mut Table<Note>, id: u64, title: &str) -> bool {
    notes.edit(id, |note| note.title = title.into())
}

#[crud(delete(Note))]
fn delete_note(notes: &mut Table<Note>, id: u64) -> bool {
    notes.remove(id)
}

#[crud(read(Note))]
fn note(notes: &Table<Note>, id: u64) -> Option<Note> {
    notes.get(id)
}

#[edcyt::fixture]
fn notes() -> Table<Note> {
    Table::new()
}
