//! Parameters that are not attributes, and a result that is a page.

use crate::table::Table;
use edcyt::{Entity, crud};
use serde::Serialize;

#[derive(Clone, Serialize, Entity)]
pub struct Article {
    id: u64,
    headline: String,
}

const EDITOR_TOKEN: &str = "editor";

struct Login {
    token: String,
}

struct Page {
    items: Vec<Article>,
}

#[crud(create(Article), args(token = |login: &Login| login.token.clone()))]
fn publish(articles: &mut Table<Article>, token: String, headline: String) -> Option<u64> {
    (token == EDITOR_TOKEN).then(|| articles.insert(|id| Article { id, headline }))
}

#[crud(read(Article), args(offset = 0, limit = 1000), view = |page| page.items)]
fn front_page(articles: &Table<Article>, offset: usize, limit: usize) -> Page {
    Page { items: articles.all().into_iter().skip(offset).take(limit).collect() }
}

#[edcyt::fixture]
fn login() -> Login {
    Login { token: EDITOR_TOKEN.into() }
}

#[edcyt::fixture]
fn articles() -> Table<Article> {
    Table::new()
}
