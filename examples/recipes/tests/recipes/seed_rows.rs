//! A table that is not empty when a case starts.

use crate::table::Table;
use edcyt::{Entity, crud};
use serde::Serialize;

#[derive(Clone, Serialize, Entity)]
pub struct Role {
    id: u64,
    name: String,
}

#[crud(create(Role))]
fn add_role(roles: &mut Table<Role>, name: &str) -> u64 {
    roles.insert(|id| Role { id, name: name.into() })
}

#[crud(delete(Role))]
fn delete_role(roles: &mut Table<Role>, id: u64) -> bool {
    roles.remove(id)
}

#[crud(read(Role))]
fn all_roles(roles: &Table<Role>) -> Vec<Role> {
    roles.all()
}

#[edcyt::fixture]
fn roles() -> Table<Role> {
    let mut roles = Table::new();
    add_role(&mut roles, "admin");
    add_role(&mut roles, "guest");
    roles
}
