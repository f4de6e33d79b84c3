//! A PostgreSQL schema of its own for each case, so that cases start empty and can run side by side.

use sqlx::{AssertSqlSafe, Connection, PgConnection, raw_sql};
use std::env;
use std::error::Error;
use tokio::runtime::Handle;
use uuid::Uuid;

pub struct Schema {
    name: String,
    /// Connections to this URL see only this schema.
    pub url: String,
}

#[edcyt::fixture]
async fn schema() -> Result<Schema, Box<dyn Error>> {
    let server = env::var("DATABASE_URL").map_err(|_| "DATABASE_URL is not set: run examples/service/test.sh")?;
    let name = format!("edcyt_{}", Uuid::new_v4().simple());
    let separator = if server.contains('?') { '&' } else { '?' };
    let url = format!("{server}{separator}options[search_path]={name}");
    execute(&url, format!("CREATE SCHEMA {name}")).await?;
    Ok(Schema { name, url })
}

/// Fixtures are dropped after a failure too, while the case's runtime is still alive.
impl Drop for Schema {
    fn drop(&mut self) {
        let dropped = Handle::current().block_on(execute(&self.url, format!("DROP SCHEMA {} CASCADE", self.name)));
        if let Err(error) = dropped {
            eprintln!("the schema {} was left behind: {error}", self.name);
        }
    }
}

pub async fn execute(url: &str, sql: String) -> sqlx::Result<()> {
    let mut connection = PgConnection::connect(url).await?;
    raw_sql(AssertSqlSafe(sql)).execute(&mut connection).await?;
    connection.close().await
}
