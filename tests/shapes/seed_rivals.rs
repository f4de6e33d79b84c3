//! Seed rows that a case could run into: by an awkward key, by a composite one, and by a small number, and as the
//! parent that a fixture names.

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

#[derive(Clone, Serialize, Entity)]
pub struct Bay {
    #[edcyt(key)]
    name: String,
    #[edcyt(unique)]
    number: u8,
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
    bays: Vec<Bay>,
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

    #[crud(read(Fare: is_reduced, cents))]
    fn fares(&self, zone: &str) -> Vec<(bool, u32)> {
        self.fares.iter().filter(|((its, _), _)| its == zone).map(|((_, reduced), cents)| (*reduced, *cents)).collect()
    }

    #[crud(create(Bay))]
    fn mark_out(&mut self, name: String, number: u8) -> bool {
        let is_free = self.bay(&name).is_none() && self.bay_at(number).is_none();
        self.bays.extend(is_free.then_some(Bay { name, number }));
        is_free
    }

    #[crud(read(Bay))]
    fn bay(&self, name: &str) -> Option<&Bay> {
        self.bays.iter().find(|bay| bay.name == name)
    }

    #[crud(read(Bay))]
    fn bay_at(&self, number: u8) -> Option<&Bay> {
        self.bays.iter().find(|bay| bay.number == number)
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
        bays: (0..20).map(|number| Bay { name: "#".repeat(number.into()), number }).collect(),
        drivers: 1,
        shifts: Vec::new(),
    }
}

#[edcyt::fixture]
fn on_duty() -> OnDuty {
    OnDuty(1)
}
