//! Filters, normalised keys and values, a key that changes, and a call that is made once for each state.

use std::collections::BTreeMap;

use edcyt::{Entity, crud};
use serde::{Deserialize, Serialize};

fn lower(text: String) -> String {
    text.to_lowercase()
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
enum Plan {
    Free,
    Team,
    Business,
}

#[derive(Clone, Serialize, Entity)]
pub struct Member {
    id: u32,
    #[edcyt(unique, normalize = lower)]
    email: String,
    #[serde(rename = "tier")]
    plan: Plan,
    bio: String,
    is_primary: bool,
    seats: u8,
}

#[derive(Deserialize)]
struct Filter {
    tier: Option<Plan>,
    bio: Option<String>,
    is_primary: Option<bool>,
    #[serde(default)]
    offset: usize,
    limit: Option<usize>,
}

#[derive(Default)]
struct Club(BTreeMap<u32, Member>, u32);

#[crud]
impl Club {
    #[crud(create(Member: is_primary = false, seats = 1 | 5))]
    fn join(&mut self, email: &str, plan: Plan, bio: String) -> Option<u32> {
        self.by_email(email).is_none().then_some(())?;
        self.1 += 1;
        let seats = if plan == Plan::Free { 1 } else { 5 };
        self.0.insert(self.1, Member { id: self.1, email: lower(email.into()), plan, bio, is_primary: false, seats });
        Some(self.1)
    }

    /// Only a plan that was chosen at the start allows it.
    #[crud(update(Member: seats), when(Member: plan = Plan::Business), values(seats = 6..=40))]
    fn buy_seats(&mut self, id: u32, seats: u8) -> Option<()> {
        self.0.get_mut(&id).filter(|member| member.plan == Plan::Business).map(|member| member.seats = seats)
    }

    #[crud(update(Member: is_primary = true), influences(Member: is_primary = false))]
    fn promote(&mut self, id: u32) -> Option<()> {
        self.0.get(&id)?;
        self.0.values_mut().for_each(|member| member.is_primary = member.id == id);
        Some(())
    }

    /// Finds its member by the unique address.
    #[crud(update(Member))]
    fn introduce(&mut self, email: &str, bio: String) -> Option<()> {
        self.0.get_mut(&self.by_email(email)?.id).map(|member| member.bio = bio)
    }

    #[crud(delete(Member))]
    fn leave(&mut self, email: &str) -> Option<Member> {
        self.0.remove(&self.by_email(email)?.id)
    }

    #[crud(read(Member))]
    fn by_email(&self, email: &str) -> Option<Member> {
        self.0.values().find(|member| member.email == lower(email.into())).cloned()
    }

    #[crud(read(Member))]
    fn list(&self, filter: Filter) -> Vec<&Member> {
        let matching = self.0.values().filter(|member| filter.tier.is_none_or(|plan| member.plan == plan));
        // Left out, this one does not mean any.
        let matching = matching.filter(|member| member.is_primary == filter.is_primary.unwrap_or(false));
        let matching = matching.filter(|member| filter.bio.as_ref().is_none_or(|bio| member.bio == *bio));
        matching.skip(filter.offset).take(filter.limit.unwrap_or(usize::MAX)).collect()
    }

    #[crud(read(Member), only(Member: is_primary = true))]
    fn primary(&self) -> Option<&Member> {
        self.0.values().find(|member| member.is_primary)
    }

    #[crud(read(Member), only(Member: bio = text, email = text), search)]
    fn search(&self, text: &str) -> Vec<&Member> {
        self.0.values().filter(|member| member.bio.contains(text) || member.email.contains(text)).collect()
    }

    #[crud(count(Member), args(plan = Plan::Team))]
    fn count_on(&self, plan: Plan) -> u64 {
        self.0.values().filter(|member| member.plan == plan).count() as u64
    }
}

#[derive(Serialize, Entity)]
pub struct Tag {
    #[edcyt(key, normalize = lower)]
    name: String,
    weight: i16,
}

#[derive(Default)]
struct Tags(BTreeMap<String, i16>);

#[crud]
impl Tags {
    #[crud(create(Tag))]
    fn add(&mut self, name: String, weight: i16) -> bool {
        self.get(&name).is_none() && self.0.insert(lower(name), weight).is_none()
    }

    #[crud(update(Tag[old]: name = new))]
    fn rename(&mut self, old: &str, new: String) -> Option<()> {
        let weight = self.get(old).filter(|_| self.get(&new).is_none())?.weight;
        self.0.remove(&lower(old.into()));
        self.add(new, weight).then_some(())
    }

    #[crud(delete(Tag))]
    fn remove(&mut self, tag: String) -> Option<i16> {
        self.0.remove(&lower(tag))
    }

    #[crud(read(Tag))]
    fn get(&self, name: &str) -> Option<Tag> {
        self.0.get_key_value(&lower(name.into())).map(|(name, weight)| Tag { name: name.clone(), weight: *weight })
    }

    #[crud(read(Tag: name))]
    fn names(&self) -> Vec<&String> {
        self.0.keys().collect()
    }
}

#[edcyt::fixture]
fn club() -> Club {
    Club::default()
}

#[edcyt::fixture]
fn tags() -> Tags {
    Tags::default()
}
