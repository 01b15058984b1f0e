//! How requests reach a cluster.

use pagerkit_core::{BoxFuture, Result};

/// An HTTP client that knows the cluster's address and credentials.
///
/// With the `reqwest-013` feature, `Reqwest` is one. Write your own to sign requests, or to reuse
/// another client.
pub trait Transport: Send + Sync {
    /// Sends a request, and gives the response, whatever its status.
    fn send(&self, request: HttpRequest) -> BoxFuture<'_, Result<HttpResponse>>;
}

/// What a [`Transport`] sends.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct HttpRequest {
    /// Such as `POST`.
    pub method: &'static str,
    /// It starts with `/`, is encoded, and may have a query.
    pub path: String,
    /// Names and values, to send beside your own.
    pub headers: Vec<(&'static str, String)>,
    /// It is empty if there is none.
    pub body: Vec<u8>,
}

impl HttpRequest {
    pub(super) fn new(method: &'static str, path: String, json: Option<String>) -> Self {
        let content_type = json
            .as_ref()
            .map(|_| ("content-type", "application/json".into()));
        Self {
            method,
            path,
            headers: Vec::from_iter(content_type),
            body: json.unwrap_or_default().into(),
        }
    }
}

/// What a [`Transport`] got back.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct HttpResponse {
    /// Such as 200.
    pub status: u16,
    /// All of it, decompressed.
    pub body: Vec<u8>,
}

impl HttpResponse {
    /// A response with this status and body.
    pub fn new(status: u16, body: impl Into<Vec<u8>>) -> Self {
        let body = body.into();
        Self { status, body }
    }
}

#[cfg(feature = "reqwest-013")]
pub use over_reqwest::Reqwest;

#[cfg(feature = "reqwest-013")]
mod over_reqwest {
    use std::fmt;

    use pagerkit_core::{BoxFuture, Error, Result};
    use reqwest::{Client, Method};

    use super::{HttpRequest, HttpResponse, Transport};

    /// A [`Transport`] over reqwest. TLS, headers and timeouts are the client's.
    #[derive(Clone)]
    pub struct Reqwest {
        client: Client,
        url: String,
    }

    impl Reqwest {
        /// Sends to the cluster at `url`, which may have a user name and password.
        pub fn new(client: Client, url: &str) -> Self {
            Self {
                client,
                url: url.trim_end_matches('/').to_owned(),
            }
        }
    }

    impl Transport for Reqwest {
        fn send(&self, request: HttpRequest) -> BoxFuture<'_, Result<HttpResponse>> {
            let failed = |error: reqwest::Error| Error::adapter(error.without_url());
            Box::pin(async move {
                let method =
                    Method::from_bytes(request.method.as_bytes()).map_err(Error::adapter)?;
                let mut builder = self
                    .client
                    .request(method, self.url.clone() + &request.path);
                for (name, value) in request.headers {
                    builder = builder.header(name, value);
                }
                let reply = builder.body(request.body).send().await.map_err(failed)?;
                let status = reply.status().as_u16();
                Ok(HttpResponse::new(
                    status,
                    reply.bytes().await.map_err(failed)?,
                ))
            })
        }
    }

    impl fmt::Debug for Reqwest {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.debug_struct("Reqwest").finish_non_exhaustive()
        }
    }
}
