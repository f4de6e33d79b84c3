//! Two joins to one entity, children that only their parent shows, a guard on a sum of floats, and keys so narrow that
//! seed rows have them.

use std::collections::BTreeMap;

use edcyt::{Entity, crud};
use serde::Serialize;

#[derive(Serialize, Entity)]
pub struct Side {
    #[edcyt(key)]
    number: u8,
    name: String,
}

#[derive(Serialize, Entity)]
pub struct Tie {
    id: usize,
    #[edcyt(references(Side))]
    home: u8,
    #[edcyt(references(Side))]
    away: u8,
    #[edcyt(embeds(Bet))]
    bets: Vec<Bet>,
    #[edcyt(sum(Bet: stake))]
    pot: f64,
    is_off: bool,
}

#[derive(Clone, Serialize, Entity)]
pub struct Bet {
    id: usize,
    #[edcyt(references(Tie))]
    tie_id: usize,
    #[edcyt(values = [0.5, 2.0, 8.25])]
    stake: f64,
}

#[derive(Serialize)]
struct Billing {
    id: usize,
    host: String,
    guest: String,
}

struct Cup {
    sides: BTreeMap<u8, String>,
    /// Home, away, and whether it is off.
    ties: Vec<(u8, u8, bool)>,
    bets: Vec<Bet>,
    serial: usize,
}

#[crud]
impl Cup {
    #[crud(create(Side))]
    fn enter(&mut self, number: u8, name: String) -> bool {
        !self.sides.contains_key(&number) && self.sides.insert(number, name).is_none()
    }

    #[crud(read(Side: name))]
    fn side(&self, number: u8) -> Option<&String> {
        self.sides.get(&number)
    }

    #[crud(create(Tie: is_off = false))]
    fn draw(&mut self, home: u8, away: u8) -> usize {
        self.ties.push((home, away, false));
        self.ties.len() - 1
    }

    #[crud(update(Tie: is_off = true), when(Tie: pot = 0.0))]
    fn call_off(&mut self, id: usize) -> Option<()> {
        self.tie(id).filter(|tie| tie.pot == 0.0).map(|_| self.ties[id].2 = true)
    }

    #[crud(read(Tie))]
    fn tie(&self, id: usize) -> Option<Tie> {
        let (home, away, is_off) = *self.ties.get(id)?;
        let bets: Vec<_> = self.bets.iter().filter(|bet| bet.tie_id == id).cloned().collect();
        Some(Tie { id, home, away, pot: bets.iter().map(|bet| bet.stake).sum(), bets, is_off })
    }

    #[crud(read(Tie: id), read(Side[home]: name = host), read(Side[away]: name = guest))]
    fn programme(&self) -> Vec<Billing> {
        let billing = |(id, (home, away, _)): (usize, &(u8, u8, bool))| Billing {
            id,
            host: self.sides[home].clone(),
            guest: self.sides[away].clone(),
        };
        self.ties.iter().enumerate().map(billing).collect()
    }

    /// Does not tell the key.
    #[crud(create(Bet))]
    fn bet(&mut self, tie_id: usize, stake: f64) {
        self.serial += 1;
        self.bets.push(Bet { id: self.serial, tie_id, stake });
    }

    #[crud(delete(Bet))]
    fn withdraw_bet(&mut self, id: usize) {
        self.bets.retain(|bet| bet.id != id);
    }
}

#[edcyt::fixture]
fn cup() -> Cup {
    let sides = BTreeMap::from([(2, "holders".to_owned()), (5, "hosts".to_owned())]);
    Cup { sides, ties: Vec::new(), bets: Vec::new(), serial: 0 }
}
