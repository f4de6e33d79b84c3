//! Serves the tracker on `LISTEN` (default `127.0.0.1:3000`), over the database at `DATABASE_URL`.

use std::env;
use tokio::net::TcpListener;

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let url = env::var("DATABASE_URL").map_err(|_| "set DATABASE_URL to the URL of a PostgreSQL database")?;
    let pool = service::connect(&url).await?;
    let listener = TcpListener::bind(env::var("LISTEN").unwrap_or("127.0.0.1:3000".into())).await?;
    println!("http://{}", listener.local_addr()?);
    Ok(axum::serve(listener, service::router(pool)).await?)
}
