//! Faults in upserts, fallbacks, embedded lists and tags.

use std::collections::BTreeMap;

use edcyt::{Entity, crud};
use serde::Serialize;

use crate::{is_planted, summary, test};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    StocksAnyShelf,
    LabelIsAlwaysTheDefault,
    ShelfOmitsEmptyJars,
    RepeatedTagLosesAll,
}

#[derive(Serialize, Entity)]
struct Shelf {
    id: u32,
    #[edcyt(embeds(Jar))]
    jars: Vec<Jar>,
    tags: Vec<String>,
}

#[derive(Clone, Serialize, Entity)]
struct Jar {
    id: u32,
    #[edcyt(references(Shelf))]
    shelf_id: u32,
    #[edcyt(unique(shelf_id))]
    content: String,
    grams: u16,
}

#[derive(Entity)]
struct Label {
    #[edcyt(key)]
    language: String,
    #[edcyt(key)]
    word: String,
    text: String,
}

/// Its `references` is forgotten.
#[derive(Entity)]
struct Hook {
    id: u32,
    shelf_id: u32,
}

#[derive(Default)]
struct Pantry {
    /// The tags of each shelf.
    shelves: BTreeMap<u32, Vec<String>>,
    jars: Vec<Jar>,
    labels: BTreeMap<(String, String), String>,
}

#[crud]
impl Pantry {
    /// Keeps a repeated tag once.
    #[crud(create(Shelf))]
    fn mount(&mut self, mut tags: Vec<String>) -> u32 {
        let given = tags.len();
        tags.dedup();
        if tags.len() < given && is_planted(Fault::RepeatedTagLosesAll) {
            tags.clear();
        }
        let id = self.shelves.keys().max().map_or(1, |last| last + 1);
        self.shelves.insert(id, tags);
        id
    }

    #[crud(read(Shelf))]
    fn shelf(&self, id: u32) -> Option<Shelf> {
        let is_shown = |jar: &&Jar| jar.shelf_id == id && (jar.grams > 0 || !is_planted(Fault::ShelfOmitsEmptyJars));
        let jars = self.jars.iter().filter(is_shown).cloned().collect();
        Some(Shelf { id, jars, tags: self.shelves.get(&id)?.clone() })
    }

    /// Finds its jar by a value that is unique on one shelf.
    #[crud(create(Jar), update(Jar))]
    fn stock(&mut self, shelf_id: u32, content: String, grams: u16) -> Option<u32> {
        self.shelves.get(&shelf_id)?;
        let is_it =
            |jar: &&mut Jar| jar.content == content && (jar.shelf_id == shelf_id || is_planted(Fault::StocksAnyShelf));
        if let Some(jar) = self.jars.iter_mut().find(is_it) {
            jar.grams = grams;
            return Some(jar.id);
        }
        let id = self.jars.last().map_or(1, |last| last.id + 1);
        self.jars.push(Jar { id, shelf_id, content, grams });
        Some(id)
    }

    #[crud(read(Jar))]
    fn jar(&self, id: u32) -> Option<&Jar> {
        self.jars.iter().find(|jar| jar.id == id)
    }

    #[crud(create(Hook))]
    fn screw_in(&mut self, shelf_id: u32) -> Option<u32> {
        self.shelves.get(&shelf_id).map(|_| shelf_id)
    }

    #[crud(create(Label), update(Label: text))]
    fn translate(&mut self, language: String, word: String, text: String) {
        self.labels.insert((language, word), text);
    }

    #[crud(delete(Label))]
    fn forget(&mut self, language: String, word: String) -> bool {
        self.labels.remove(&(language, word)).is_some()
    }

    #[crud(read(Label: text))]
    fn label(&self, language: String, word: String) -> &str {
        let own = self.labels.get(&(language, word)).filter(|_| !is_planted(Fault::LabelIsAlwaysTheDefault));
        own.map_or("(untranslated)", String::as_str)
    }
}

#[edcyt::fixture]
fn pantry() -> Pantry {
    Pantry::default()
}

#[test]
fn the_correct_pantry_passes() {
    for outcome in [test::<Shelf, Fault>(&[]), test::<Jar, Fault>(&[]), test::<Label, Fault>(&[])] {
        assert_eq!(outcome.failures, []);
    }
}

#[test]
fn an_upsert_must_heed_the_scope_of_its_unique_value() {
    assert!(summary::<Jar, _>(Fault::StocksAnyShelf).starts_with("After `Pantry::stock`"));
}

#[test]
fn a_fallback_is_no_answer_while_the_object_is_there() {
    assert_eq!(
        summary::<Label, _>(Fault::LabelIsAlwaysTheDefault),
        "After `Pantry::translate`, `Pantry::label` does not show the `Label.text` that was written."
    );
}

#[test]
fn a_fault_in_an_embedded_list_names_the_attribute_that_holds_it() {
    assert_eq!(
        summary::<Jar, _>(Fault::ShelfOmitsEmptyJars),
        "After `Pantry::stock`, `Pantry::shelf` (in `Shelf.jars`) does not show the `Jar`."
    );
}

#[test]
fn a_repeated_item_may_be_kept_once_but_not_lost() {
    assert!(
        summary::<Shelf, _>(Fault::RepeatedTagLosesAll).contains("does not show the `Shelf.tags` that was written")
    );
}

#[test]
fn a_made_up_key_that_is_refused_suggests_the_missing_reference() {
    let hint = test::<Hook, Fault>(&[]).failures.remove(0).hint.unwrap();
    assert!(
        hint.contains("`shelf_id` was given a made-up value") && hint.contains("#[edcyt(references(Shelf))]"),
        "{hint}"
    );
}
