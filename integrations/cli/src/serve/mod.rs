//! `pagerkit serve`.

mod catalogue;
mod host;
mod pages;

use std::io::Write;
use std::net::{Ipv4Addr, SocketAddr};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::anyhow;
use axum::Router;
use axum::extract::{Path, Request, State};
use axum::http::StatusCode;
use axum::http::header::CONTENT_SECURITY_POLICY;
use axum::middleware::{from_fn_with_state, map_response};
use axum::response::Response;
use axum::routing::get;
use axum::serve::ListenerExt;
use tokio::net::TcpListener;
use tower::ServiceExt;

use catalogue::Catalogue;
use host::Hosts;

const DEFAULT_PORT: u16 = 3000;

/// After a signal, requests have this long to end.
const GRACE: Duration = Duration::from_secs(5);

/// No script runs. A configured header or stylesheet may bring styles and images from anywhere.
const POLICY: &str =
    "script-src 'none'; object-src 'none'; base-uri 'none'; frame-ancestors 'self'";

#[derive(clap::Args)]
pub struct Serve {
    /// An SQLite file, or a postgres:// or mysql:// URL
    database: String,
    /// A file with [reports] and [pagers]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The address to listen on [default: 127.0.0.1:3000, or a free port if that is taken]
    #[arg(long, value_name = "ADDR")]
    listen: Option<String>,
    /// A further name that the Host header may have, as behind a proxy
    #[arg(long, value_name = "NAME")]
    allow_host: Vec<String>,
    /// How long a statement may take, on tables that are not configured
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    timeout: Duration,
    /// Shows the SQL that ran, on tables that are not configured
    #[arg(long)]
    show_sql: bool,
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds, 0 or more")
}

impl Serve {
    pub fn run(self) -> anyhow::Result<()> {
        tracing_subscriber::fmt()
            .with_writer(std::io::stderr)
            .init();
        let runtime = crate::database::runtime()?;
        let catalogue = {
            let _entered = runtime.enter();
            Arc::new(Catalogue::open(&self)?)
        };
        let served = runtime.block_on(self.serve(catalogue));
        // A statement that is still running would hold up the exit.
        runtime.shutdown_timeout(Duration::from_millis(500));
        served
    }

    async fn serve(&self, catalogue: Arc<Catalogue>) -> anyhow::Result<()> {
        let listener = match &self.listen {
            Some(address) => TcpListener::bind(address)
                .await
                .map_err(|error| anyhow!("cannot listen on {address:?}: {error}"))?,
            None => TcpListener::bind(
                &[DEFAULT_PORT, 0].map(|port| SocketAddr::from((Ipv4Addr::LOCALHOST, port)))[..],
            )
            .await?,
        };
        let address = listener.local_addr()?;
        let router = Router::new()
            .route("/", get(pages::index))
            .route("/{name}", get(report).post(report))
            .fallback(async |State(catalogue): State<Arc<Catalogue>>| {
                pages::not_found("there is no such page", &catalogue.base)
            })
            .with_state(catalogue)
            .layer(map_response(async |response: Response| {
                ([(CONTENT_SECURITY_POLICY, POLICY)], response)
            }))
            .layer(from_fn_with_state(
                Arc::new(Hosts::new(address, self)),
                host::check,
            ));
        let (graceful, final_call) = (stop_signal()?, stop_signal()?);
        writeln!(std::io::stdout(), "listening on http://{address}")?;
        let listener = listener.tap_io(|stream| drop(stream.set_nodelay(true)));
        tokio::select! {
            served = axum::serve(listener, router).with_graceful_shutdown(graceful) => Ok(served?),
            () = async { final_call.await; tokio::time::sleep(GRACE).await } => Ok(()),
        }
    }
}

async fn report(
    State(catalogue): State<Arc<Catalogue>>,
    Path(name): Path<String>,
    mut request: Request,
) -> Response {
    request.extensions_mut().insert(catalogue.viewer.clone());
    let (name, base) = (pages::name_of(&name), &catalogue.base);
    let (report, source) = match catalogue.find(name, &request.uri().to_string()).await {
        Ok(Ok(found)) => found,
        Ok(Err(unknown)) => return pages::not_found(&unknown, base),
        Err(error) => return pages::failure(&error, base),
    };
    let Ok(response) = pagerkit::axum::report(report, source)
        .oneshot(request)
        .await;
    if response.status() == StatusCode::INTERNAL_SERVER_ERROR
        && let Ok(Some(unknown)) = catalogue.lacks(name).await
    {
        return pages::not_found(&unknown, base);
    }
    response
}

/// It listens from the call on, so that a signal right after the first line of output is not fatal.
#[cfg(unix)]
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};

    let (mut terminate, mut interrupt) = (
        signal(SignalKind::terminate())?,
        signal(SignalKind::interrupt())?,
    );
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}
