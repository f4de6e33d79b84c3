use edcyt::{Entity, crud};

#[derive(Clone, serde::Serialize, Entity)]
pub struct Note { pub id: u64, pub text: String, pub pinned: bool }

#[derive(Default)]
pub struct Notes { rows: std::collections::HashMap<u64, Note>, last_id: u64 }

#[crud]
impl Notes {
    #[crud(create(Note))]
    pub fn add(&mut self, text: String, pinned: bool) -> u64 {
        self.last_id += 1;
        self.rows.insert(self.last_id, Note { id: self.last_id, text, pinned });
        self.last_id
    }
    #[crud(update(Note: text))]
    pub fn edit(&mut self, id: u64, text: String) -> Option<()> {
        self.rows.get_mut(&id).map(|note| *note = Note { id, text, pinned: false })
    }
    #[crud(read(Note))]
    pub fn get(&self, id: u64) -> Option<&Note> { self.rows.get(&id) }
    #[crud(delete(Note))]
    pub fn remove(&mut self, id: u64) -> bool { self.rows.remove(&id).is_some() }
}

#[cfg(test)]
mod tests {
    #[edcyt::fixture]
    fn empty() -> super::Notes { super::Notes::default() }

    edcyt::tests!(#[ignore = "fails on purpose"] super::Note);
}

#[cfg(test)]
mod readme;
