//! Seed rows that a case could run into: by an awkward key, by a composite one, and as the parent that a fixture names.

use std::collections::BTreeMap;

use edcyt::{Entity, crud};
use serde::Serialize;

#[derive(Serialize, Entity)]
pub struct Route {
    #[edcyt(key)]
    path: String,
    target: String,
}

#[derive(Serialize, Entity)]
pub struct Fare {
    #[edcyt(key, values = ["a", "b", "c"])]
    zone: String,
    #[edcyt(key)]
    is_reduced: bool,
    cents: u32,
}

#[derive(Serialize, Entity)]
pub struct Driver {
    id: usize,
    #[edcyt(count(Shift))]
    shifts: usize,
}

#[derive(Clone, Serialize, Entity)]
pub struct Shift {
    id: usize,
    #[edcyt(references(Driver))]
    driver_id: usize,
    line: String,
}

struct Depot {
    routes: BTreeMap<String, String>,
    fares: BTreeMap<(String, bool), u32>,
    drivers: usize,
    shifts: Vec<Shift>,
}

struct OnDuty(usize);

#[crud]
impl Depot {
    #[crud(create(Route), update(Route))]
    fn route(&mut self, path: String, target: String) {
        assert!(!path.is_empty(), "a seed row is never a target");
        self.routes.insert(path, target);
    }

    #[crud(read(Route))]
    fn routes(&self) -> Vec<Route> {
        self.routes.iter().map(|(path, target)| Route { path: path.clone(), target: target.clone() }).collect()
    }

    #[crud(create(Fare), update(Fare))]
    fn price(&mut self, zone: String, is_reduced: bool, cents: u32) {
        assert!(zone != "a", "a seed row is never a target");
        self.fares.insert((zone, is_reduced), cents);
    }

    #[crud(read(Fare: cents))]
    fn fare(&self, zone: String, is_reduced: bool) -> Option<u32> {
        self.fares.get(&(zone, is_reduced)).copied()
    }

    #[crud(create(Driver))]
    fn hire(&mut self) -> usize {
        self.drivers += 1;
        self.drivers
    }

    #[crud(read(Driver))]
    fn drivers(&self) -> Vec<Driver> {
        let shifts = |id| self.shifts.iter().filter(|shift| shift.driver_id == id).count();
        (1..=self.drivers).map(|id| Driver { id, shifts: shifts(id) }).collect()
    }

    #[crud(create(Shift), args(driver_id = |driver: &OnDuty| driver.0))]
    fn clock_in(&mut self, driver_id: usize, line: String) -> usize {
        self.shifts.push(Shift { id: self.shifts.len(), driver_id, line });
        self.shifts.len() - 1
    }

    #[crud(read(Shift))]
    fn shifts(&self) -> Vec<Shift> {
        self.shifts.clone()
    }
}

#[edcyt::fixture]
fn depot() -> Depot {
    Depot {
        routes: [(String::new(), "home".to_owned())].into(),
        fares: [false, true].map(|is_reduced| (("a".to_owned(), is_reduced), 200)).into(),
        drivers: 1,
        shifts: Vec::new(),
    }
}

#[edcyt::fixture]
fn on_duty() -> OnDuty {
    OnDuty(1)
}
