//! A blog on Diesel and SQLite: free functions over a connection, with Diesel's own insert and changeset structs.

mod schema;

use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use diesel_migrations::{EmbeddedMigrations, MigrationHarness, embed_migrations};
use edcyt::{Entity, crud};
use schema::{authors, posts};
use serde::{Deserialize, Serialize};
use std::error::Error;

const MIGRATIONS: EmbeddedMigrations = embed_migrations!();

#[derive(Debug, Queryable, Serialize, Entity)]
pub struct Author {
    pub id: i32,
    #[edcyt(unique)]
    pub handle: String,
}

#[derive(Debug, Queryable, Serialize, Entity)]
pub struct Post {
    pub id: i32,
    #[edcyt(references(Author), on_delete = cascade)]
    pub author_id: i32,
    pub title: String,
    pub summary: Option<String>,
    pub published: bool,
}

#[derive(Insertable, Deserialize)]
#[diesel(table_name = posts)]
pub struct NewPost {
    pub author_id: i32,
    pub title: String,
    pub summary: Option<String>,
}

#[derive(AsChangeset, Deserialize)]
#[diesel(table_name = posts)]
pub struct PostChanges {
    pub title: Option<String>,
    pub summary: Option<Option<String>>,
    pub published: Option<bool>,
}

#[derive(Debug, Queryable, Serialize)]
pub struct Headline {
    pub id: i32,
    pub title: String,
}

/// Opens a database file, or `:memory:`, and brings its tables up to date.
pub fn connect(path: &str) -> Result<SqliteConnection, Box<dyn Error + Send + Sync>> {
    let mut conn = SqliteConnection::establish(path)?;
    conn.batch_execute("PRAGMA foreign_keys = ON")?;
    conn.run_pending_migrations(MIGRATIONS)?;
    Ok(conn)
}

#[crud(create(Author))]
pub fn sign_up(conn: &mut SqliteConnection, handle: &str) -> QueryResult<Author> {
    diesel::insert_into(authors::table).values(authors::handle.eq(handle)).get_result(conn)
}

#[crud(update(Author: handle))]
pub fn change_handle(conn: &mut SqliteConnection, id: i32, handle: &str) -> QueryResult<Author> {
    diesel::update(authors::table.find(id)).set(authors::handle.eq(handle)).get_result(conn)
}

#[crud(delete(Author))]
pub fn delete_author(conn: &mut SqliteConnection, id: i32) -> QueryResult<usize> {
    diesel::delete(authors::table.find(id)).execute(conn)
}

#[crud(read(Author), best)]
pub fn find_author(conn: &mut SqliteConnection, id: i32) -> QueryResult<Option<Author>> {
    authors::table.find(id).first(conn).optional()
}

#[crud(create(Post: published = false))]
pub fn draft_post(conn: &mut SqliteConnection, new: &NewPost) -> QueryResult<Post> {
    diesel::insert_into(posts::table).values(new).get_result(conn)
}

#[crud(patch(Post: title, summary, published))]
pub fn edit_post(conn: &mut SqliteConnection, id: i32, changes: &PostChanges) -> QueryResult<Post> {
    diesel::update(posts::table.find(id)).set(changes).get_result(conn)
}

#[crud(delete(Post))]
pub fn delete_post(conn: &mut SqliteConnection, id: i32) -> QueryResult<usize> {
    diesel::delete(posts::table.find(id)).execute(conn)
}

#[crud(read(Post), best)]
pub fn find_post(conn: &mut SqliteConnection, id: i32) -> QueryResult<Option<Post>> {
    posts::table.find(id).first(conn).optional()
}

#[crud(read(Post: id, title), only(Post: published = true), only(Author: handle = handle))]
pub fn published_by(conn: &mut SqliteConnection, handle: &str) -> QueryResult<Vec<Headline>> {
    posts::table
        .inner_join(authors::table)
        .filter(authors::handle.eq(handle).and(posts::published))
        .select((posts::id, posts::title))
        .load(conn)
}
