//! `BUG=name` runs `name.sql` from this folder over the migrated tables. Leave this out of your own tests.

use crate::schema::{Schema, execute};
use std::error::Error;

const BUGS: [(&str, &str); 4] = [
    ("cannot_clear_due_date", include_str!("cannot_clear_due_date.sql")),
    ("edit_reopens_task", include_str!("edit_reopens_task.sql")),
    ("long_title_cut", include_str!("long_title_cut.sql")),
    ("orphaned_tasks", include_str!("orphaned_tasks.sql")),
];

pub async fn plant(schema: &Schema) -> Result<(), Box<dyn Error>> {
    let wanted = std::env::var("BUG").unwrap_or_default();
    match BUGS.iter().find(|(name, _)| *name == wanted) {
        Some((_, sql)) => Ok(execute(&schema.url, sql.to_string()).await?),
        None if wanted.is_empty() => Ok(()),
        None => Err(format!("no bug is called {wanted}; try {}", BUGS.map(|(name, _)| name).join(", ")).into()),
    }
}
