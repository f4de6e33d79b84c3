//! An upsert under a key that the caller chooses, in two parts.

use edcyt::{Entity, crud};
use serde::Serialize;
use std::collections::BTreeMap;

#[derive(Clone, Serialize, Entity)]
pub struct Translation {
    #[edcyt(key)]
    language: String,
    #[edcyt(key)]
    message: String,
    text: String,
}

#[derive(Default)]
struct Phrasebook(BTreeMap<(String, String), Translation>);

#[crud]
impl Phrasebook {
    #[crud(create(Translation), update(Translation: text))]
    fn put(&mut self, language: String, message: String, text: String) {
        self.0.insert((language.clone(), message.clone()), Translation { language, message, text });
    }

    #[crud(read(Translation))]
    fn export(&self, language: &str) -> Vec<Translation> {
        self.0.values().filter(|row| row.language == language).cloned().collect()
    }

    #[crud(read(Translation: text))]
    fn translate(&self, language: String, message: String) -> Option<String> {
        self.0.get(&(language, message)).map(|row| row.text.clone())
    }

    #[crud(delete(Translation))]
    fn forget(&mut self, language: String, message: String) -> bool {
        self.0.remove(&(language, message)).is_some()
    }
}

#[edcyt::fixture]
fn phrasebook() -> Phrasebook {
    Phrasebook::default()
}
