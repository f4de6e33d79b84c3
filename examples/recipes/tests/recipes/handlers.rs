//! axum handlers, called as they are.

use crate::table::Table;
use axum::Json;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use edcyt::{Entity, crud};
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use tokio::sync::Mutex;

#[derive(Clone, Serialize, Entity)]
pub struct Bookmark {
    id: u64,
    url: String,
}

#[derive(Deserialize)]
struct NewBookmark {
    url: String,
}

#[derive(Clone)]
struct App(Arc<Mutex<Table<Bookmark>>>);

#[crud(create(Bookmark), view = |out| out.1.0)]
async fn post_bookmark(State(app): State<App>, Json(new): Json<NewBookmark>) -> (StatusCode, Json<u64>) {
    (StatusCode::CREATED, Json(app.0.lock().await.insert(|id| Bookmark { id, url: new.url })))
}

#[crud(read(Bookmark))]
async fn get_bookmark(State(app): State<App>, Path(id): Path<u64>) -> Result<Json<Bookmark>, StatusCode> {
    app.0.lock().await.get(id).map(Json).ok_or(StatusCode::NOT_FOUND)
}

#[crud(delete(Bookmark))]
async fn delete_bookmark(State(app): State<App>, Path(id): Path<u64>) -> Result<StatusCode, StatusCode> {
    if app.0.lock().await.remove(id) { Ok(StatusCode::NO_CONTENT) } else { Err(StatusCode::NOT_FOUND) }
}

#[crud(update(Bookmark: url))]
async fn put_bookmark(State(app): State<App>, Path(id): Path<u64>, Json(new): Json<NewBookmark>) -> Response {
    let mut bookmarks = app.0.lock().await;
    if bookmarks.edit(id, |bookmark| bookmark.url = new.url) {
        Json(bookmarks.get(id)).into_response()
    } else {
        (StatusCode::NOT_FOUND, "no such bookmark").into_response()
    }
}

#[crud(read(Bookmark))]
async fn list_bookmarks(State(app): State<App>) -> impl IntoResponse {
    Json(app.0.lock().await.all())
}

#[edcyt::fixture]
fn app() -> App {
    App(Arc::new(Mutex::new(Table::new())))
}
