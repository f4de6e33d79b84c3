//! Edition 2024: a binary whose unit tests cover its own functions and another crate's.

use std::collections::BTreeMap;

use edcyt::{Entity, crud};
use store::Store;

/// Only a concept: nothing constructs it.
#[derive(Entity)]
struct Reader {
    #[edcyt(key)]
    card: u32,
    name: String,
}

#[derive(Default)]
struct Readers(BTreeMap<u32, String>);

#[crud(create(Reader))]
fn enrol(readers: &mut Readers, name: &str) -> u32 {
    let card = readers.0.keys().max().map_or(1, |last| last + 1);
    _ = readers.0.insert(card, name.to_owned());
    card
}

#[crud(read(Reader: name))]
fn name_on(readers: &Readers, card: u32) -> Option<String> {
    readers.0.get(&card).filter(|_| std::env::var_os("FORGETFUL").is_none()).cloned()
}

fn main() {
    let mut readers = Readers::default();
    let card = enrol(&mut readers, "a reader");
    println!("{:?} has book {}", name_on(&readers, card), Store::default().add("emma"));
}

#[cfg(test)]
mod tests {
    use super::{Reader, Readers, Store};

    #[edcyt::fixture]
    fn readers() -> Readers {
        Readers::default()
    }

    #[edcyt::fixture]
    fn store() -> Store {
        Store::default()
    }

    #[edcyt::reopen]
    const fn restart(readers: Readers) -> Readers {
        readers
    }

    edcyt::tests!(Reader, store::Book);
}
