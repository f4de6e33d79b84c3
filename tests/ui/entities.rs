use edcyt::{Entity, crud};

#[derive(Entity)]
struct Keyless {
    number: u64,
}

#[derive(Entity)]
struct Tuple(u64);

#[derive(Entity)]
struct Generic<T> {
    id: T,
}

#[derive(Entity)]
#[edcyt(singelton)]
struct Settings {
    open: bool,
}

#[derive(Entity)]
#[edcyt(singleton)]
struct Session {
    #[edcyt(key)]
    user: u64,
}

#[derive(Entity)]
struct Token {
    #[edcyt(unchecked)]
    id: String,
}

#[derive(Entity)]
struct Order {
    #[edcyt(key, unchecked)]
    id: u64,
    #[edcyt(uniqe, values)]
    number: u64,
    #[edcyt(references(Keyless), on_delete = casade)]
    parent: u64,
    #[edcyt(references(Keyless), on_delete = "cascade")]
    quoted_action: u64,
    #[edcyt(on_delete = cascade, reserved)]
    stray: u64,
    #[edcyt(sum(Order))]
    total: u64,
    #[edcyt(count(Order), copy(Order: total))]
    derived_twice: u64,
    #[edcyt(copy(Order), embeds(Order: id, total))]
    copied: u64,
    #[edcyt = "unique"]
    quoted: u64,
}

// An entity's own mistakes give no further errors where it is named.
#[crud(update(Order: total), influences(Keyless: number = 1))]
fn correct() {}

fn main() {}
