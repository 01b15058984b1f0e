//! The world's airports, paged through Diesel and axum. `list.rs` is the part to copy.

mod airport;
mod airports;
mod assets;
mod grids;
mod list;
mod million;
mod report;
mod tour;

use std::net::{Ipv4Addr, SocketAddr};

use anyhow::Context;
use axum::Router;
use axum::extract::FromRef;
use axum::http::header::CONTENT_SECURITY_POLICY;
use axum::middleware::{from_fn_with_state, map_response};
use axum::response::Response;
use axum::routing::get;
use clap::Parser;
use pagerkit::axum::Error;
use pagerkit::{ErrorKind, Pagers};
use tokio::net::TcpListener;

const DEFAULT_PORT: u16 = 3000;

/// Nothing from another host, no inline script, and no inline style but that of the error page.
const POLICY: &str = "default-src 'self'; img-src 'self' data:; style-src 'self' 'sha256-/1PmZ7D7xifLsDgJhtwtorG5BnJwCKWsAk2W/HgoaXI='";

/// Serves the world's airports, a page at a time.
#[derive(Parser)]
struct Arguments {
    /// The address to listen on [default: 127.0.0.1:3000, or a free port if that is taken]
    #[arg(long, value_name = "ADDR")]
    listen: Option<String>,
}

#[derive(Clone, FromRef)]
struct App {
    db: airports::Db,
    pagers: Pagers,
}

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    let arguments = Arguments::parse();
    tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .init();
    let listener = listen(arguments.listen).await?;

    let config = pagerkit::config::from_toml(include_str!("../pagers.toml"))?;
    let app = App {
        db: airports::load()?,
        pagers: Pagers::from(&config),
    };
    let router = Router::new()
        .route("/", get(list::html))
        .route("/airports/{id}", get(airport::page))
        .route("/api/airports", get(list::json))
        .route("/million", get(million::page).post(million::switch))
        .route("/report", report::route(&config, app.db.clone())?)
        .merge(grids::router())
        .merge(tour::router())
        .nest("/assets", assets::router())
        .fallback(async || {
            Error::from(pagerkit::Error::new(
                ErrorKind::NoSuchItem,
                "the demo has nothing at this address",
            ))
        })
        .layer(from_fn_with_state(
            app.pagers.clone(),
            pagerkit::axum::html_errors,
        ))
        .layer(map_response(async |response: Response| {
            ([(CONTENT_SECURITY_POLICY, POLICY)], response)
        }))
        .with_state(app);

    println!("listening on http://{}", listener.local_addr()?);
    Ok(axum::serve(listener, router).await?)
}

async fn listen(chosen: Option<String>) -> anyhow::Result<TcpListener> {
    if let Some(address) = chosen {
        let listener = TcpListener::bind(&address).await;
        return listener.with_context(|| format!("cannot listen on {address:?}"));
    }
    let addresses = [DEFAULT_PORT, 0].map(|port| SocketAddr::from((Ipv4Addr::LOCALHOST, port)));
    Ok(TcpListener::bind(&addresses[..]).await?)
}
