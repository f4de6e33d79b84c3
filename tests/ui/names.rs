use edcyt::{Entity, crud};

#[derive(Entity)]
struct Customer {
    id: u64,
    email: String,
    visits: u32,
    r#type: String,
    #[edcyt(sum(Order: totl))]
    spent: u32,
}

#[derive(Entity)]
struct Order {
    id: u64,
    #[edcyt(references(Custmer))]
    customer_id: u64,
    #[edcyt(unique(customer), values = 5)]
    total: u32,
}

struct Invoice;

#[crud(update(Ordder: total = old.total + 1))]
fn misspelt_entity() {}

#[crud(delete(Invoice))]
fn not_an_entity() {}

#[crud(update(Customer: emial))]
fn misspelt_attribute() {}

#[crud(update(Customer: visits = old.vists + 1))]
fn misspelt_old_attribute() {}

#[crud(update(Customer: visits = amuont))]
fn misspelt_parameter(amount: u32) -> u32 {
    amount
}

#[crud(read(Order), args(limit = "all"))]
fn argument_of_another_type(limit: u32) -> u32 {
    limit
}

#[crud(update(Customer: type = "a keyword needs no r#"))]
fn correct() {}

edcyt::tests!(Customer, Ordre, Invoice);

fn main() {}
