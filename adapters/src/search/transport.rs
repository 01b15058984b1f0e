//! How requests reach a cluster.

use pagerkit_core::{BoxFuture, Result};

/// An HTTP client that knows the cluster's address and credentials.
///
/// With the `reqwest-013` feature, `Reqwest` is one. Write your own to sign requests, or to reuse
/// another client.
pub trait Transport: Send + Sync {
    /// Sends a request, and gives the reply's status and body, whatever the status.
    ///
    /// `path` starts with `/`, is encoded, and may have a query. `body` is JSON.
    fn send<'a>(
        &'a self,
        method: &'a str,
        path: &'a str,
        body: Option<String>,
    ) -> BoxFuture<'a, Result<(u16, Vec<u8>)>>;
}

#[cfg(feature = "reqwest-013")]
pub use over_reqwest::Reqwest;

#[cfg(feature = "reqwest-013")]
mod over_reqwest {
    use std::fmt;

    use pagerkit_core::{BoxFuture, Error, Result};
    use reqwest::header::CONTENT_TYPE;
    use reqwest::{Client, Method};

    use super::Transport;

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
        fn send<'a>(
            &'a self,
            method: &'a str,
            path: &'a str,
            body: Option<String>,
        ) -> BoxFuture<'a, Result<(u16, Vec<u8>)>> {
            let failed = |error: reqwest::Error| Error::adapter(error.without_url());
            Box::pin(async move {
                let method = Method::from_bytes(method.as_bytes()).map_err(Error::adapter)?;
                let mut request = self.client.request(method, [&self.url, path].concat());
                if let Some(body) = body {
                    request = request.header(CONTENT_TYPE, "application/json").body(body);
                }
                let reply = request.send().await.map_err(failed)?;
                Ok((
                    reply.status().as_u16(),
                    reply.bytes().await.map_err(failed)?.into(),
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
