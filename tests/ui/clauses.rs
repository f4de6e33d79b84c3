use edcyt::{Entity, crud};

#[derive(Entity)]
struct Order {
    id: u64,
    status: u8,
}

struct Shop;

#[crud]
impl Shop {
    #[crud(updte(Order: status), frobnicate(Order))]
    fn unknown_clauses(&self) {}

    #[crud]
    fn no_clause(&self) {}

    #[crud(create)]
    fn no_entity(&self) {}

    #[crud(update(Order, status))]
    fn no_colon(&self) {}

    #[crud(read(Order) best)]
    fn no_comma(&self) {}

    #[crud(update(Order: "status"))]
    fn quoted_attribute(&self) {}

    #[crud(delete(Order), when(Order: status == 1))]
    fn comparison(&self) {}

    #[crud(delete(Order: status), when(Order), assume(Order: status))]
    fn attributes_astray(&self) {}

    #[crud(delete(Order), when(Order: status = 1, status = 2))]
    fn listed_twice(&self) {}

    #[crud(read(Order: status = Status::Open))]
    fn filter_in_a_read(&self) {}

    #[crud(delete(Order), best, only(Order: status = 1))]
    fn words_of_a_read(&self) {}

    #[crud(read(Order), may_refuse)]
    fn word_of_a_change(&self) {}

    #[crud(read(Order), args = 5, values(status), view)]
    fn incomplete_settings(&self) {}

    #[crud(read(Order), view = |out| out, view = |out| out)]
    fn two_views(&self) {}

    #[crud(create(Order), args(status = 1, user = |session| session.user), values(status = 1..3))]
    fn bad_arguments(&self) {}

    #[crud(read(Order), only(Order: status != 1), when(status = 1))]
    fn conditions_astray(&self) {}
}

fn main() {
    // The functions are still there.
    Shop.unknown_clauses();
}
