//! A task tracker on axum, sqlx and PostgreSQL. Its handlers are annotated as they are.

mod error;
mod projects;
mod tasks;

use axum::Router;
use axum::routing::{get, post};
use sqlx::PgPool;
use sqlx::migrate::Migrator;
use std::path::Path;

pub use projects::Project;
pub use tasks::Task;

/// Connects, and brings the tables up to date.
pub async fn connect(url: &str) -> sqlx::Result<PgPool> {
    let pool = PgPool::connect(url).await?;
    // `sqlx::migrate!()` would embed the files, at the price of building sqlx a second time for its macros.
    let migrations = Path::new(env!("CARGO_MANIFEST_DIR")).join("migrations");
    Migrator::new(migrations).await?.run(&pool).await?;
    Ok(pool)
}

pub fn router(pool: PgPool) -> Router {
    use {projects::*, tasks::*};
    Router::new()
        .route("/projects", get(list_projects).post(create_project))
        .route("/projects/{id}", get(get_project).put(rename_project).delete(delete_project))
        .route("/projects/{id}/tasks", get(list_tasks).post(create_task))
        .route("/tasks/{id}", get(get_task).patch(patch_task).delete(delete_task))
        .route("/tasks/{id}/complete", post(complete_task))
        .route("/tasks/{id}/move", post(move_task))
        .with_state(pool)
}
