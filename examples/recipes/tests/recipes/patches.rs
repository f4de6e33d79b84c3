//! A patch struct with each way of saying "leave it alone".

use crate::table::Table;
use edcyt::{Entity, crud};
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Entity)]
pub struct Profile {
    id: u64,
    name: String,
    bio: Option<String>,
    city: Option<String>,
}

#[derive(Default, Deserialize)]
enum Change<T> {
    #[default]
    Keep,
    Set(T),
    Clear,
}

#[derive(Deserialize)]
struct ProfilePatch {
    name: Option<String>,
    bio: Option<Option<String>>,
    #[serde(default)]
    city: Change<String>,
}

#[crud(patch(Profile: name, bio, city))]
fn patch_profile(profiles: &mut Table<Profile>, id: u64, patch: ProfilePatch) -> bool {
    profiles.edit(id, |profile| {
        if let Some(name) = patch.name {
            profile.name = name;
        }
        if let Some(bio) = patch.bio {
            profile.bio = bio;
        }
        match patch.city {
            Change::Keep => {}
            Change::Set(city) => profile.city = Some(city),
            Change::Clear => profile.city = None,
        }
    })
}

#[crud(create(Profile))]
fn add_profile(profiles: &mut Table<Profile>, name: String) -> u64 {
    profiles.insert(|id| Profile { id, name, bio: None, city: None })
}

#[crud(read(Profile))]
fn profile(profiles: &Table<Profile>, id: u64) -> Option<Profile> {
    profiles.get(id)
}

#[edcyt::fixture]
fn profiles() -> Table<Profile> {
    Table::new()
}
