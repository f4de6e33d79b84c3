use edcyt::{Entity, crud};

#[derive(Entity)]
struct Order {
    id: u64,
}

struct Shop;

impl Shop {
    #[crud(delete(Order))]
    fn method_outside_a_block(&self) {}

    #[crud(delete(Order))]
    fn associated_function_outside_a_block() {}

    #[edcyt::fixture]
    fn fixture_in_a_block() -> Shop {
        Shop
    }
}

#[crud(delete(Order))]
impl Shop {}

struct Store<T>(T);

#[crud]
impl<T> Store<T> {
    #[crud(delete(Order))]
    fn in_a_generic_block(&self) {}
}

#[crud(delete(Order))]
fn generic<K>(_id: K) {}

#[crud(delete(Order))]
fn generic_in_disguise(_audit: impl Fn()) {}

#[crud(delete(Order))]
unsafe fn with_a_contract() {}

#[crud]
trait Repository {}

#[edcyt::fixture(shared)]
fn with_arguments() -> Shop {
    Shop
}

#[edcyt::reopen]
fn without_a_result(_shop: Shop) {}

edcyt::tests!();
edcyt::tests!(Order, Order);

fn main() {}
