//! Choices that the annotations leave to an application.

use edcyt::{Entity, crud};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
struct Money {
    amount: Decimal,
    currency: String,
}

#[derive(Clone, Serialize, Entity)]
pub struct Flat {
    id: usize,
    rooms: u32,
    is_furnished: bool,
    rent: Money,
}

#[derive(Entity)]
pub struct Invitation {
    id: usize,
    #[edcyt(unchecked)]
    token: String,
    guest: String,
}

#[derive(Entity)]
pub struct Visit {
    id: i64,
    page: String,
}

#[derive(Clone, Serialize, Entity)]
pub struct Ward {
    id: usize,
    is_open: bool,
}

#[derive(Clone, Serialize, Entity)]
pub struct Patient {
    id: usize,
    #[edcyt(references(Ward))]
    ward_id: Option<usize>,
    diet: String,
}

#[derive(Default)]
struct Town {
    flats: Vec<Flat>,
    /// Tokens, with their guests.
    invitations: Vec<(String, String)>,
    visits: Vec<String>,
    wards: Vec<Ward>,
    patients: Vec<Patient>,
}

#[crud]
impl Town {
    /// Gives the amount the scale of its column.
    #[crud(create(Flat))]
    fn offer(&mut self, rooms: u32, is_furnished: bool, mut rent: Money) -> usize {
        rent.amount.rescale(rent.amount.scale().max(4));
        self.flats.push(Flat { id: self.flats.len(), rooms, is_furnished, rent });
        self.flats.len() - 1
    }

    #[crud(read(Flat), search)]
    fn at_least(&self, rooms: u32, is_furnished: bool) -> Vec<&Flat> {
        self.flats.iter().filter(|flat| flat.rooms >= rooms && flat.is_furnished >= is_furnished).collect()
    }

    #[crud(read(Flat))]
    fn flat(&self, id: usize) -> Option<&Flat> {
        self.flats.get(id)
    }

    #[crud(create(Invitation))]
    fn invite(&mut self, token: String, guest: String) -> Option<usize> {
        self.guest_by(&token).is_none().then(|| {
            self.invitations.push((token, guest));
            self.invitations.len() - 1
        })
    }

    #[crud(update(Invitation: token = _))]
    fn revoke(&mut self, id: usize) -> Option<()> {
        self.invitations.get_mut(id).map(|(token, _)| *token = format!("revoked {id} {token}"))
    }

    #[crud(read(Invitation: guest))]
    fn guest_by(&self, token: &str) -> Option<&str> {
        self.invitations.iter().find(|(held, _)| held == token).map(|(_, guest)| guest.as_str())
    }

    #[crud(read(Invitation: guest))]
    fn guest(&self, id: usize) -> Option<&str> {
        self.invitations.get(id).map(|(_, guest)| guest.as_str())
    }

    /// Answers with the number of rows. Nothing shows or takes the key.
    #[crud(create(Visit))]
    fn visit(&mut self, page: String) -> usize {
        self.visits.push(page);
        1
    }

    #[crud(read(Visit: page))]
    fn visits(&self) -> &[String] {
        &self.visits
    }

    #[crud(create(Ward: is_open = true))]
    fn open_ward(&mut self) -> usize {
        self.wards.push(Ward { id: self.wards.len(), is_open: true });
        self.wards.len() - 1
    }

    #[crud(update(Ward: is_open = false))]
    fn close_ward(&mut self, id: usize) -> Option<()> {
        self.wards.get_mut(id).map(|ward| ward.is_open = false)
    }

    #[crud(read(Ward))]
    fn ward(&self, id: usize) -> Option<&Ward> {
        self.wards.get(id)
    }

    #[crud(create(Patient))]
    fn admit(&mut self, ward_id: Option<usize>, diet: String) -> usize {
        self.patients.push(Patient { id: self.patients.len(), ward_id, diet });
        self.patients.len() - 1
    }

    #[crud(update(Patient: ward_id = None))]
    fn discharge(&mut self, id: usize) -> Option<()> {
        self.patients.get_mut(id).map(|patient| patient.ward_id = None)
    }

    /// Refuses a patient who is in no ward.
    #[crud(update(Patient: diet), when(Ward: is_open = true))]
    fn prescribe(&mut self, id: usize, diet: String) -> Option<()> {
        let patient = self.patients.get_mut(id)?;
        self.wards[patient.ward_id?].is_open.then(|| patient.diet = diet)
    }

    #[crud(read(Patient))]
    fn patient(&self, id: usize) -> Option<&Patient> {
        self.patients.get(id)
    }
}

#[edcyt::fixture]
fn town() -> Town {
    Town::default()
}
