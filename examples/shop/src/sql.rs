//! The three kinds of statement that the shop runs.

use crate::{Error, Result};
use rusqlite::{Connection, OptionalExtension, Params, Row};

type FromRow<T> = fn(&Row) -> rusqlite::Result<T>;

/// Runs a statement that must find a row to change.
pub fn change(db: &Connection, sql: &str, params: impl Params) -> Result<()> {
    match db.prepare_cached(sql)?.execute(params)? {
        0 => Err(Error::NotFound),
        _ => Ok(()),
    }
}

pub fn one<T>(db: &Connection, sql: &str, params: impl Params, from_row: FromRow<T>) -> Result<T> {
    db.prepare_cached(sql)?.query_row(params, from_row).optional()?.ok_or(Error::NotFound)
}

pub fn all<T>(db: &Connection, sql: &str, params: impl Params, from_row: FromRow<T>) -> Result<Vec<T>> {
    Ok(db.prepare_cached(sql)?.query_map(params, from_row)?.collect::<rusqlite::Result<_>>()?)
}
