//! Calls the annotated handlers directly. `State<PgPool>` is filled from the fixture of that type.

mod bugs;
mod schema;

use schema::Schema;
use service::{Project, Task};
use sqlx::PgPool;
use std::error::Error;

#[edcyt::fixture]
async fn pool(schema: &Schema) -> Result<PgPool, Box<dyn Error>> {
    let pool = service::connect(&schema.url).await?;
    bugs::plant(schema).await?;
    Ok(pool)
}

edcyt::tests!(
    #[ignore = "needs PostgreSQL: run examples/service/test.sh"]
    Project,
    Task
);
