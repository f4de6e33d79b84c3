//! Why the shop refuses a call.

use crate::Status;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("no such record")]
    NotFound,
    #[error("an account already has this e-mail address")]
    EmailTaken,
    #[error("the customer still has orders")]
    HasOrders,
    #[error("not possible for an order that is {0:?}")]
    WrongStatus(Status),
    #[error(transparent)]
    Database(#[from] rusqlite::Error),
    #[error(transparent)]
    Json(#[from] serde_json::Error),
}
