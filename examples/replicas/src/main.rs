//! One of any number of processes that serve the same pages from one PostgreSQL and one Redis.
//!
//! ```sh
//! DATABASE_URL=postgres://… REDIS_URL=redis://… PAGER_SECRET=… \
//!     cargo run -p pagerkit-replicas --features servers
//! ```
//!
//! The database needs a table `orders (id BIGINT PRIMARY KEY, cents BIGINT NOT NULL)`.

use axum::Router;
use axum::extract::{FromRef, State};
use axum::http::StatusCode;
use axum::routing::{get, post};
use pagerkit::axum::{Error, Paged, Paging};
use pagerkit::sqlx::{Sort, query};
use pagerkit::{Pagers, config};
use sqlx::{PgPool, Postgres};

#[derive(serde::Serialize, sqlx::FromRow)]
struct Order {
    id: i64,
    cents: i64,
}

#[derive(Clone)]
struct App {
    pool: PgPool,
    pagers: Pagers,
    sort: Sort<Order, Postgres>,
}

impl FromRef<App> for Pagers {
    fn from_ref(app: &App) -> Self {
        app.pagers.clone()
    }
}

async fn orders(State(app): State<App>, paging: Paging) -> Result<Paged<Order>, Error> {
    paging
        .paginate(query("SELECT id, cents FROM orders", &app.pool).sorted(&app.sort))
        .await
}

async fn feed(app: State<App>, paging: Paging) -> Result<Paged<Order>, Error> {
    orders(app, paging.named("feed")?).await
}

async fn archive(app: State<App>, paging: Paging) -> Result<Paged<Order>, Error> {
    orders(app, paging.named("archive")?).await
}

/// An import would call this. Every process sees it at once.
async fn changed(State(app): State<App>) -> Result<StatusCode, Error> {
    app.pagers.default_pager().invalidate_async("shop").await?;
    Ok(StatusCode::NO_CONTENT)
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .init();
    let database = std::env::var("DATABASE_URL").map_err(|_| "DATABASE_URL is not set")?;
    let app = App {
        pagers: config::from_toml(include_str!("../pagers.toml"))?.into(),
        pool: PgPool::connect(&database).await?,
        sort: Sort::new()
            .key("cents", "cents", |order: &Order| order.cents)
            .unique("id", "id", |order| order.id),
    };
    let routes = Router::new()
        .route("/orders", get(orders))
        .route("/feed", get(feed))
        .route("/archive", get(archive))
        .route("/changed", post(changed));
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    println!("listening on http://{}", listener.local_addr()?);
    Ok(axum::serve(listener, routes.with_state(app)).await?)
}
