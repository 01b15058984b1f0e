//! A proxy before the demo, which is slow or fails when a test says so, and serves either version of htmx.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::Router;
use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Response};
use tokio::net::TcpListener;

/// What becomes of the requests that htmx makes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Fault {
    None,
    Slow,
    Status(u16),
    Disconnect,
    /// A 200 with some other page.
    Login,
}

#[derive(Clone)]
pub struct Network {
    upstream: String,
    /// A script to serve in place of the demo's htmx 4.
    htmx: Option<String>,
    fault: Arc<Mutex<Fault>>,
    has_script: Arc<Mutex<bool>>,
}

impl Network {
    /// Gives its own origin too.
    pub async fn start(upstream: &str, htmx_version: u8) -> (Self, String) {
        let modules = std::env::var("NODE_MODULES").expect("NODE_MODULES is set");
        let htmx = (htmx_version == 2)
            .then(|| std::fs::read_to_string(format!("{modules}/htmx.org/dist/htmx.js")).unwrap());
        let network = Self {
            upstream: upstream.into(),
            htmx,
            fault: Arc::new(Fault::None.into()),
            has_script: Arc::new(true.into()),
        };
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let origin = format!("http://{}", listener.local_addr().unwrap());
        tokio::spawn(
            axum::serve(
                listener,
                Router::new().fallback(forward).with_state(network.clone()),
            )
            .into_future(),
        );
        (network, origin)
    }

    pub fn set(&self, fault: Fault) {
        *self.fault.lock().unwrap() = fault;
    }

    /// Serves an empty `pagerkit.js` from now on.
    pub fn drop_script(&self) {
        *self.has_script.lock().unwrap() = false;
    }
}

async fn forward(State(network): State<Network>, request: Request) -> Response {
    let script =
        |text: &str| ([("content-type", "text/javascript")], text.to_owned()).into_response();
    match (request.uri().path(), &network.htmx) {
        ("/assets/htmx.js", Some(htmx)) => return script(htmx),
        ("/assets/pagerkit.js", _) if !*network.has_script.lock().unwrap() => return script(""),
        _ => {}
    }
    let fault = *network.fault.lock().unwrap();
    match fault {
        _ if !request
            .headers()
            .keys()
            .any(|name| name.as_str().starts_with("hx-")) => {}
        Fault::None => {}
        Fault::Slow => tokio::time::sleep(Duration::from_millis(1500)).await,
        Fault::Status(code) => {
            return (
                StatusCode::from_u16(code).unwrap(),
                Html("<h1>Proxy error</h1>"),
            )
                .into_response();
        }
        // It ends the connection's task, and prints nothing.
        Fault::Disconnect => std::panic::resume_unwind(Box::new(())),
        Fault::Login => {
            return Html("<!doctype html><html><body><h1>Sign in</h1></body></html>")
                .into_response();
        }
    }
    let mut request = request.map(|_| ());
    *request.uri_mut() = format!("{}{}", network.upstream, request.uri())
        .parse()
        .unwrap();
    let config = ureq::config::Config::builder()
        .proxy(None)
        .max_redirects(0)
        .http_status_as_error(false);
    let fetch = move || {
        config
            .build()
            .new_agent()
            .run(request)
            .unwrap()
            .map(|mut body| body.read_to_vec().unwrap())
    };
    tokio::task::spawn_blocking(fetch)
        .await
        .unwrap()
        .map(axum::body::Body::from)
}
