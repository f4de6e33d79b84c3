//! Trait impls under other attribute macros, in both orders.

use crate::table::Table;
use async_trait::async_trait;
use edcyt::{Entity, crud};
use serde::Serialize;
use tracing::instrument;

#[derive(Clone, Serialize, Entity)]
pub struct User {
    id: u64,
    name: String,
}

#[async_trait]
trait UserWriter {
    async fn add(&mut self, name: &str) -> u64;
    async fn rename(&mut self, id: u64, name: &str) -> bool;
    #[cfg(debug_assertions)]
    async fn purge(&mut self, id: u64) -> bool;
}

#[async_trait]
trait UserReader {
    async fn find(&self, id: u64) -> Option<User>;
}

struct UserStore(Table<User>);

#[crud]
#[async_trait]
impl UserWriter for UserStore {
    #[crud(create(User))]
    #[instrument(skip(self))]
    async fn add(&mut self, name: &str) -> u64 {
        self.0.insert(|id| User { id, name: name.into() })
    }

    #[instrument(skip(self))]
    #[crud(update(User: name))]
    async fn rename(&mut self, id: u64, name: &str) -> bool {
        self.0.edit(id, |user| user.name = name.into())
    }

    #[cfg(debug_assertions)]
    #[crud(delete(User))]
    async fn purge(&mut self, id: u64) -> bool {
        self.0.remove(id)
    }
}

#[async_trait]
#[crud]
impl UserReader for UserStore {
    #[crud(read(User))]
    async fn find(&self, id: u64) -> Option<User> {
        self.0.get(id)
    }
}

#[edcyt::fixture]
fn user_store() -> UserStore {
    UserStore(Table::new())
}
