//! The handlers for tasks.

use crate::Project;
use crate::error::{Result, changed};
use axum::Json;
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use chrono::{DateTime, NaiveDate, Utc};
use edcyt::{Entity, crud};
use serde::{Deserialize, Deserializer, Serialize};
use sqlx::postgres::PgRow;
use sqlx::{FromRow, PgPool, Row, query, query_as};
use uuid::Uuid;

#[derive(Debug, Serialize, Entity)]
#[serde(rename_all = "camelCase")]
pub struct Task {
    pub id: Uuid,
    #[edcyt(references(Project), on_delete = cascade)]
    pub project_id: Uuid,
    pub title: String,
    pub due_on: Option<NaiveDate>,
    pub labels: Vec<String>,
    pub done: bool,
    pub created_at: DateTime<Utc>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct NewTask {
    title: String,
    due_on: Option<NaiveDate>,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct TaskPatch {
    title: Option<String>,
    /// Left out, the date stays; `null` clears it.
    #[serde(default, deserialize_with = "sent")]
    due_on: Option<Option<NaiveDate>>,
    labels: Option<Vec<String>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Destination {
    project_id: Uuid,
}

#[derive(Deserialize)]
pub struct TaskFilter {
    done: bool,
}

#[crud(create(Task: done = false))]
pub async fn create_task(
    State(pool): State<PgPool>,
    Path(project_id): Path<Uuid>,
    Json(new): Json<NewTask>,
) -> Result<Json<Task>> {
    let sql = "INSERT INTO tasks (id, project_id, title, due_on) VALUES ($1, $2, $3, $4) RETURNING *";
    let insert = query_as(sql).bind(Uuid::new_v4()).bind(project_id).bind(new.title).bind(new.due_on);
    Ok(Json(insert.fetch_one(&pool).await?))
}

#[crud(patch(Task: title, due_on, labels))]
pub async fn patch_task(
    State(pool): State<PgPool>,
    Path(id): Path<Uuid>,
    Json(patch): Json<TaskPatch>,
) -> Result<Json<Task>> {
    let sql = "UPDATE tasks
               SET title = coalesce($2, title),
                   labels = coalesce($3, labels),
                   due_on = CASE WHEN $4 THEN $5 ELSE due_on END
               WHERE id = $1 RETURNING *";
    let update = query_as(sql).bind(id).bind(patch.title).bind(patch.labels);
    Ok(Json(update.bind(patch.due_on.is_some()).bind(patch.due_on.flatten()).fetch_one(&pool).await?))
}

#[crud(update(Task: done = true))]
pub async fn complete_task(State(pool): State<PgPool>, Path(id): Path<Uuid>) -> Result<StatusCode> {
    changed(query("UPDATE tasks SET done = true WHERE id = $1").bind(id).execute(&pool).await?)
}

#[crud(update(Task: project_id), when(Task: done = false))]
pub async fn move_task(
    State(pool): State<PgPool>,
    Path(id): Path<Uuid>,
    Json(to): Json<Destination>,
) -> Result<StatusCode> {
    let sql = "UPDATE tasks SET project_id = $2 WHERE id = $1 AND NOT done";
    changed(query(sql).bind(id).bind(to.project_id).execute(&pool).await?)
}

#[crud(delete(Task))]
pub async fn delete_task(State(pool): State<PgPool>, Path(id): Path<Uuid>) -> Result<StatusCode> {
    changed(query("DELETE FROM tasks WHERE id = $1").bind(id).execute(&pool).await?)
}

#[crud(read(Task), best)]
pub async fn get_task(State(pool): State<PgPool>, Path(id): Path<Uuid>) -> Result<Json<Task>> {
    Ok(Json(query_as("SELECT * FROM tasks WHERE id = $1").bind(id).fetch_one(&pool).await?))
}

#[crud(read(Task))]
pub async fn list_tasks(
    State(pool): State<PgPool>,
    Path(project_id): Path<Uuid>,
    Query(filter): Query<TaskFilter>,
) -> Result<Json<Vec<Task>>> {
    let sql = "SELECT * FROM tasks WHERE project_id = $1 AND done = $2 ORDER BY created_at";
    Ok(Json(query_as(sql).bind(project_id).bind(filter.done).fetch_all(&pool).await?))
}

fn sent<'de, T: Deserialize<'de>, D: Deserializer<'de>>(field: D) -> std::result::Result<Option<T>, D::Error> {
    T::deserialize(field).map(Some)
}

impl FromRow<'_, PgRow> for Task {
    fn from_row(row: &PgRow) -> sqlx::Result<Self> {
        Ok(Self {
            id: row.try_get("id")?,
            project_id: row.try_get("project_id")?,
            title: row.try_get("title")?,
            due_on: row.try_get("due_on")?,
            labels: row.try_get("labels")?,
            done: row.try_get("done")?,
            created_at: row.try_get("created_at")?,
        })
    }
}
