//! All of the blog's tests.

use diesel::SqliteConnection;
use diesel_blog::{Author, Post};
use std::error::Error;

#[edcyt::fixture]
fn connection() -> Result<SqliteConnection, Box<dyn Error + Send + Sync>> {
    diesel_blog::connect(":memory:")
}

edcyt::tests!(Author, Post);
