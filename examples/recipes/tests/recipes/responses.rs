//! Functions that answer with an axum response but take no `State`, over a row with a format of its own.

use crate::table::Table;
use axum::Json;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use chrono::{DateTime, Utc};
use edcyt::{Entity, crud};
use serde::Serialize;

#[derive(Clone, Serialize, Entity)]
pub struct Talk {
    id: u64,
    #[serde(with = "chrono::serde::ts_seconds")]
    starts_at: DateTime<Utc>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    recorded: bool,
}

#[crud(create(Talk))]
fn schedule(talks: &mut Table<Talk>, starts_at: DateTime<Utc>, recorded: bool) -> impl IntoResponse {
    (StatusCode::CREATED, Json(talks.insert(|id| Talk { id, starts_at, recorded })))
}

#[crud(read(Talk))]
async fn talk(talks: &Table<Talk>, id: u64) -> Response {
    talks.get(id).map(Json).ok_or(StatusCode::NOT_FOUND).into_response()
}

mod rpc {
    use super::{Serialize, Table, Talk, crud};

    /// It shares only its name with axum's.
    #[derive(Serialize)]
    struct Response(Vec<Talk>);

    #[crud(read(Talk))]
    fn talks(talks: &Table<Talk>) -> Response {
        Response(talks.all())
    }
}

#[edcyt::fixture]
fn talks() -> Table<Talk> {
    Table::new()
}
