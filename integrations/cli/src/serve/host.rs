//! Refuses a request for another host's name, which is how a web page would reach us by DNS rebinding.

use std::net::{IpAddr, SocketAddr};
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::http::header::HOST;
use axum::http::uri::Authority;
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use super::Serve;

pub(super) struct Hosts {
    names: Vec<String>,
    is_on_loopback: bool,
}

impl Hosts {
    pub(super) fn new(address: SocketAddr, serve: &Serve) -> Self {
        let given = serve
            .allow_host
            .iter()
            .chain(&serve.listen)
            .filter_map(|name| Some(name.parse::<Authority>().ok()?.host().to_owned()));
        Self {
            names: given.chain(["localhost".into()]).collect(),
            is_on_loopback: address.ip().is_loopback(),
        }
    }

    fn allow(&self, authority: &[u8]) -> bool {
        let Some(authority) = Authority::try_from(authority)
            .ok()
            .filter(|authority| !authority.as_str().contains('@'))
        else {
            return false;
        };
        let address = authority.host().trim_matches(['[', ']']).parse::<IpAddr>();
        let is_named = self
            .names
            .iter()
            .any(|name| name.eq_ignore_ascii_case(authority.host()));
        is_named || address.is_ok_and(|address| address.is_loopback() || !self.is_on_loopback)
    }
}

pub(super) async fn check(
    State(hosts): State<Arc<Hosts>>,
    request: Request,
    next: Next,
) -> Response {
    let in_target = request
        .uri()
        .authority()
        .map(|authority| authority.as_str().as_bytes());
    let named = Vec::from_iter(
        request
            .headers()
            .get_all(HOST)
            .iter()
            .map(|host| host.as_bytes())
            .chain(in_target),
    );
    if named.is_empty() || !named.iter().all(|authority| hosts.allow(authority)) {
        return (
            StatusCode::FORBIDDEN,
            "This is not a name that this server answers to. Add it with --allow-host.\n",
        )
            .into_response();
    }
    next.run(request).await
}
