//! Async functions, an async fixture and an async invariant.

use crate::table::Table;
use edcyt::{Entity, crud};
use serde::Serialize;
use std::time::Duration;
use tokio::sync::Mutex;

#[derive(Clone, Serialize, Entity)]
pub struct Job {
    id: u64,
    command: String,
    attempts: u32,
}

struct Queue(Mutex<Table<Job>>);

#[crud]
impl Queue {
    #[crud(create(Job: attempts = 0))]
    async fn enqueue(&self, command: String) -> u64 {
        self.0.lock().await.insert(|id| Job { id, command, attempts: 0 })
    }

    #[crud(update(Job: attempts = old.attempts + 1))]
    async fn retry(&self, id: u64) -> bool {
        tokio::time::sleep(Duration::from_millis(1)).await;
        self.0.lock().await.edit(id, |job| job.attempts += 1)
    }

    #[crud(read(Job))]
    async fn jobs(&self) -> Vec<Job> {
        self.0.lock().await.all()
    }
}

#[edcyt::fixture]
async fn queue() -> Queue {
    Queue(Mutex::new(Table::new()))
}

#[edcyt::invariant]
async fn jobs_keep_their_order(queue: &Queue) -> bool {
    queue.jobs().await.is_sorted_by_key(|job| job.id)
}
