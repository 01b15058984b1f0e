//! Requests to one origin.

use std::sync::Arc;
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{anyhow, bail, ensure};
use ureq::http::header::{ACCEPT, LOCATION, RETRY_AFTER};
use ureq::http::{HeaderMap, HeaderName, HeaderValue, StatusCode};
use ureq::tls::{Certificate, RootCerts, TlsConfig};
use url::Url;

/// Redirects and retries together.
const MOST_TRIES: usize = 10;
const LONGEST_WAIT: Duration = Duration::from_secs(60);
const LARGEST_PAGE: u64 = 64 << 20;
const LARGEST_PROBLEM: u64 = 4 << 10;
const SHORTEST_KEY: usize = 8;

pub(super) struct Client {
    agent: ureq::Agent,
    /// With its user and password, which no other URL here has.
    first: Url,
    headers: HeaderMap,
    delay: Duration,
    has_asked: bool,
}

pub(super) struct Response {
    /// Where any redirects led.
    pub(super) url: Url,
    pub(super) headers: HeaderMap,
    pub(super) body: Vec<u8>,
    pub(super) time: Duration,
}

impl Client {
    /// Also gives the URL without its credentials.
    pub(super) fn new(
        first: Url,
        headers: &[String],
        delay: Duration,
        timeout: Duration,
    ) -> anyhow::Result<(Self, Url)> {
        let mut own = HeaderMap::new();
        for header in headers {
            let read = |(name, value): (&str, &str)| {
                HeaderName::try_from(name.trim())
                    .ok()
                    .zip(HeaderValue::try_from(value.trim()).ok())
            };
            // It may be a secret, so the message does not repeat it.
            let (name, value) = header
                .split_once(':')
                .and_then(read)
                .ok_or_else(|| anyhow!("--header must be like 'Name: value'"))?;
            own.append(name, value);
        }
        own.entry(ACCEPT)
            .or_insert(HeaderValue::from_static("application/json, */*;q=0.5"));
        let roots = rustls_native_certs::load_native_certs().certs;
        let roots = Vec::from_iter(
            roots
                .iter()
                .map(|root| Certificate::from_der(root).to_owned()),
        );
        let tls = TlsConfig::builder()
            .root_certs(RootCerts::new_with_certs(&roots))
            .unversioned_rustls_crypto_provider(Arc::new(crate::database::cryptography()));
        let config = ureq::Agent::config_builder()
            .tls_config(tls.build())
            .user_agent(concat!("pagerkit-audit/", env!("CARGO_PKG_VERSION")))
            .http_status_as_error(false)
            .max_redirects(0)
            .timeout_global(Some(timeout));
        let url = without_credentials(first.clone());
        Ok((
            Self {
                agent: config.build().into(),
                first,
                headers: own,
                delay,
                has_asked: false,
            },
            url,
        ))
    }

    /// A URL for a message. What it repeats of the first one's query is hidden, since that may be a key.
    pub(super) fn shown(&self, url: &Url) -> String {
        let given = Vec::from_iter(self.first.query_pairs());
        let pairs = url.query_pairs().map(|pair| {
            if given.contains(&pair) {
                (pair.0, "***".into())
            } else {
                pair
            }
        });
        let mut shown = url.clone();
        if url.query().is_some() {
            shown.query_pairs_mut().clear().extend_pairs(pairs);
        }
        shown.into()
    }

    /// What an RFC 9457 problem says, without any of the first URL's values that is long enough to be a key.
    fn detail(&self, body: ureq::Body) -> Option<String> {
        let bytes = body
            .into_with_config()
            .limit(LARGEST_PROBLEM)
            .read_to_vec()
            .ok()?;
        let problem: serde_json::Value = serde_json::from_slice(&bytes).ok()?;
        let given = self
            .first
            .query_pairs()
            .filter(|(_, value)| value.len() >= SHORTEST_KEY);
        let detail = format!(": {}", problem["detail"].as_str()?);
        Some(given.fold(detail, |detail, (_, value)| detail.replace(&*value, "***")))
    }

    pub(super) fn get(&mut self, url: &Url) -> anyhow::Result<Response> {
        let mut url = url.clone();
        for _ in 0..MOST_TRIES {
            let origin = url.origin();
            ensure!(
                origin == self.first.origin(),
                "it leads to another origin, {}, which was not asked",
                origin.ascii_serialization()
            );
            if std::mem::replace(&mut self.has_asked, true) {
                sleep(self.delay);
            }
            let mut full = url.clone();
            _ = (
                full.set_username(self.first.username()),
                full.set_password(self.first.password()),
            );
            let request = self
                .headers
                .iter()
                .fold(self.agent.get(full.as_str()), |request, (name, value)| {
                    request.header(name, value)
                });
            let started = Instant::now();
            let (head, body) = request.call()?.into_parts();
            let header = |name: HeaderName| {
                Some(String::from_utf8_lossy(head.headers.get(name)?.as_bytes()).into_owned())
            };
            let is_busy = [
                StatusCode::TOO_MANY_REQUESTS,
                StatusCode::SERVICE_UNAVAILABLE,
            ]
            .contains(&head.status);
            let wait = header(RETRY_AFTER)
                .and_then(|seconds| seconds.trim().parse().ok())
                .map(Duration::from_secs);
            match (header(LOCATION), wait) {
                _ if head.status.is_success() => {
                    let body = body.into_with_config().limit(LARGEST_PAGE).read_to_vec()?;
                    return Ok(Response {
                        url,
                        headers: head.headers,
                        body,
                        time: started.elapsed(),
                    });
                }
                (Some(target), _) if head.status.is_redirection() => url = resolve(&url, &target)?,
                (_, Some(wait)) if is_busy && wait <= LONGEST_WAIT => sleep(wait),
                _ => bail!(
                    "it answered {}{}",
                    head.status,
                    self.detail(body).unwrap_or_default()
                ),
            }
        }
        bail!("it gave {MOST_TRIES} redirects or requests to wait in a row")
    }
}

/// A link, as the URL that it stands for on this page.
pub(super) fn resolve(page: &Url, link: &str) -> anyhow::Result<Url> {
    let url = page
        .join(link)
        .map_err(|error| anyhow!("it has a link that is no URL: {error}"))?;
    Ok(without_credentials(url))
}

fn without_credentials(mut url: Url) -> Url {
    _ = (url.set_username(""), url.set_password(None));
    url.set_fragment(None);
    url
}
