//! The handlers under `/projects`.

use crate::Task;
use crate::error::{Result, changed};
use axum::Json;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use edcyt::{Entity, crud};
use serde::{Deserialize, Serialize};
use sqlx::postgres::PgRow;
use sqlx::{FromRow, PgPool, Row, query, query_as};
use uuid::Uuid;

#[derive(Debug, Serialize, Entity)]
#[serde(rename_all = "camelCase")]
pub struct Project {
    pub id: Uuid,
    #[edcyt(unique)]
    pub name: String,
    #[edcyt(count(Task: done = false))]
    pub open_tasks: i64,
}

#[derive(Deserialize)]
pub struct ProjectForm {
    name: String,
}

#[crud(create(Project))]
pub async fn create_project(State(pool): State<PgPool>, Json(form): Json<ProjectForm>) -> Result<Json<Project>> {
    let sql = "INSERT INTO projects (id, name) VALUES ($1, $2) RETURNING *, 0::bigint AS open_tasks";
    Ok(Json(query_as(sql).bind(Uuid::new_v4()).bind(form.name).fetch_one(&pool).await?))
}

#[crud(update(Project: name))]
pub async fn rename_project(
    State(pool): State<PgPool>,
    Path(id): Path<Uuid>,
    Json(form): Json<ProjectForm>,
) -> Result<StatusCode> {
    changed(query("UPDATE projects SET name = $2 WHERE id = $1").bind(id).bind(form.name).execute(&pool).await?)
}

#[crud(delete(Project))]
pub async fn delete_project(State(pool): State<PgPool>, Path(id): Path<Uuid>) -> Result<StatusCode> {
    changed(query("DELETE FROM projects WHERE id = $1").bind(id).execute(&pool).await?)
}

#[crud(read(Project), best)]
pub async fn get_project(State(pool): State<PgPool>, Path(id): Path<Uuid>) -> Result<Json<Project>> {
    let sql = "SELECT *, (SELECT count(*) FROM tasks WHERE project_id = $1 AND NOT done) AS open_tasks
               FROM projects WHERE id = $1";
    Ok(Json(query_as(sql).bind(id).fetch_one(&pool).await?))
}

#[crud(read(Project))]
pub async fn list_projects(State(pool): State<PgPool>) -> Result<Json<Vec<Project>>> {
    let sql = "SELECT p.*, count(t.id) AS open_tasks
               FROM projects p LEFT JOIN tasks t ON t.project_id = p.id AND NOT t.done
               GROUP BY p.id ORDER BY p.name";
    Ok(Json(query_as(sql).fetch_all(&pool).await?))
}

impl FromRow<'_, PgRow> for Project {
    fn from_row(row: &PgRow) -> sqlx::Result<Self> {
        Ok(Self { id: row.try_get("id")?, name: row.try_get("name")?, open_tasks: row.try_get("open_tasks")? })
    }
}
