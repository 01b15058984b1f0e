//! Serves one list screen on a free port: `cargo run -p pagerkit-lists`, or `… --features sqlx -- sqlx`.
//!
//! `with_diesel.rs` and `with_sqlx.rs` are the parts to copy. The rest is what any application has.

mod schema;
mod with_diesel;
#[cfg(feature = "sqlx")]
mod with_sqlx;

use std::fmt::Display;

use pagerkit::Pagers;
use tokio::net::TcpListener;

#[derive(Clone, axum::extract::FromRef)]
struct App {
    pagers: Pagers,
    diesel: schema::Db,
    #[cfg(feature = "sqlx")]
    sqlx: sqlx::SqlitePool,
}

fn layout(content: impl Display) -> String {
    let styles = pagerkit::html::STYLESHEET;
    format!(
        r#"<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
        <title>Orders</title><style>body {{ max-width: 60rem; margin: 1rem auto; font-family: system-ui }} {styles}</style>
        <main><h1>Orders</h1>{content}</main>"#
    )
}

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    let file = tempfile::NamedTempFile::new()?;
    let app = App {
        pagers: Pagers::default(),
        diesel: schema::create(file.path())?,
        #[cfg(feature = "sqlx")]
        sqlx: sqlx::SqlitePool::connect_with(
            sqlx::sqlite::SqliteConnectOptions::new().filename(file.path()),
        )
        .await?,
    };
    let routes = match std::env::args().nth(1).as_deref() {
        None | Some("diesel") => with_diesel::routes,
        #[cfg(feature = "sqlx")]
        Some("sqlx") => with_sqlx::routes,
        Some(other) => {
            anyhow::bail!("expected diesel, or sqlx with that feature on, not {other:?}")
        }
    };
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    println!("listening on http://{}", listener.local_addr()?);
    Ok(axum::serve(listener, routes(app.pagers.default_pager()).with_state(app)).await?)
}
