//! A store with rows in it: a parent that no function creates, keys that are taken, and totals that include them.

use std::collections::BTreeMap;

use edcyt::{Entity, crud};
use serde::Serialize;

#[derive(Serialize, Entity)]
#[edcyt(singleton)]
pub struct Census {
    #[edcyt(sum(City: people))]
    people: i64,
}

#[derive(Serialize, Entity)]
pub struct Country {
    #[edcyt(key)]
    code: &'static str,
    #[edcyt(count(City))]
    cities: usize,
}

#[derive(Clone, Serialize, Entity)]
pub struct City {
    id: u32,
    #[edcyt(references(Country))]
    country: String,
    people: i64,
    is_capital: bool,
}

#[derive(Entity)]
pub struct Currency {
    #[edcyt(key, values = ["EUR", "USD", "CHF", "JPY", "SEK"])]
    code: String,
    rate: u32,
}

const COUNTRIES: [&str; 2] = ["cz", "nz"];

struct Atlas {
    cities: BTreeMap<u32, City>,
    rates: BTreeMap<String, u32>,
    serial: u32,
}

#[crud]
impl Atlas {
    #[crud(read(Census))]
    fn census(&self) -> Census {
        Census { people: self.cities.values().map(|city| city.people).sum() }
    }

    #[crud(read(Country))]
    fn countries(&self) -> Vec<Country> {
        COUNTRIES.into_iter().map(|code| Country { code, cities: self.cities_in(code).len() }).collect()
    }

    #[crud(create(City))]
    fn found(&mut self, country: String, people: i64, is_capital: bool) -> u32 {
        self.serial += 1;
        self.cities.insert(self.serial, City { id: self.serial, country, people, is_capital });
        self.serial
    }

    #[crud(update(City))]
    fn annex(&mut self, id: u32, country: String) -> Option<()> {
        self.cities.get_mut(&id).map(|city| city.country = country)
    }

    #[crud(delete(City))]
    fn abandon(&mut self, id: u32) -> bool {
        assert!(id > 2, "a seed row is never a target");
        self.cities.remove(&id).is_some()
    }

    #[crud(read(City))]
    fn cities_in(&self, country: &str) -> Vec<City> {
        self.cities.values().filter(|city| city.country == country).cloned().collect()
    }

    #[crud(count(City))]
    fn count(&self, is_capital: bool) -> usize {
        self.cities.values().filter(|city| city.is_capital == is_capital).count()
    }

    #[crud(create(Currency), update(Currency))]
    fn quote(&mut self, code: String, rate: u32) {
        assert!(code != "EUR" && code != "JPY", "a seed row is never a target");
        self.rates.insert(code, rate);
    }

    #[crud(read(Currency: rate))]
    fn rate(&self, code: &str) -> Option<u32> {
        self.rates.get(code).copied()
    }
}

#[edcyt::fixture]
fn atlas() -> Atlas {
    let mut atlas =
        Atlas { cities: BTreeMap::new(), rates: [("EUR".into(), 1), ("JPY".into(), 160)].into(), serial: 0 };
    atlas.found("cz".into(), 1_300_000, true);
    atlas.found("nz".into(), 1_700_000, false);
    atlas
}
