//! Reads an API's pages one by one, and stays on its origin.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};
use std::time::{Duration, SystemTime};

use pagerkit_core::message::quoted;
use pagerkit_core::url::link_in_header;
use pagerkit_core::{Error, ErrorKind, Result};
use reqwest::header::{ACCEPT, DATE, HeaderMap, HeaderName, HeaderValue, LINK, RETRY_AFTER};
use reqwest::redirect::Policy;
use reqwest::{Client, ClientBuilder, Response, StatusCode, Url};
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;

const MOST_RETRIES: usize = 10;
const MOST_REDIRECTS: usize = 10;
const LARGEST_PAGE: usize = 64 << 20;

/// An API may give a few empty pages on its way. One that makes up links for ever gives no others.
const MOST_EMPTY_PAGES: usize = 1000;

pub(super) struct Settings {
    pub(super) url: String,
    pub(super) client: ClientBuilder,
    pub(super) headers: Vec<(String, String)>,
    pub(super) items_at: Option<String>,
    pub(super) max_wait: Duration,
    pub(super) prefetch: usize,
}

pub(super) struct Reader {
    client: Client,
    headers: HeaderMap,
    first: Url,
    items_at: Option<String>,
    max_wait: Duration,
    /// A bad link is an error only once the items before it have been given.
    next: Option<Result<Url>>,
    /// Hashes of the URLs that have been read.
    seen: (RandomState, HashSet<u64>),
    empty_pages: usize,
}

/// It names no more of the URL than its path, since the rest may hold credentials.
fn failure(url: &Url, fault: impl std::fmt::Display) -> Error {
    Error::new(
        ErrorKind::Adapter,
        format!(
            "{}{} {fault}",
            url.origin().ascii_serialization(),
            url.path()
        ),
    )
}

fn failed(error: reqwest::Error) -> Error {
    Error::adapter(error.without_url())
}

impl Reader {
    pub(super) fn new(settings: Settings) -> Result<Self> {
        let refuse = |fault: String| Error::new(ErrorKind::Config, fault);
        let first = Url::parse(&settings.url)
            .map_err(|error| refuse(format!("the API's URL cannot be read: {error}")))?;
        let mut headers = HeaderMap::new();
        for (name, value) in &settings.headers {
            let header = HeaderName::try_from(name)
                .ok()
                .zip(HeaderValue::try_from(value).ok());
            let (name, mut value) = header
                .ok_or_else(|| refuse(format!("the header {} cannot be sent", quoted(name))))?;
            value.set_sensitive(true);
            headers.append(name, value);
        }
        headers
            .entry(ACCEPT)
            .or_insert(HeaderValue::from_static("application/json, */*;q=0.5"));
        // On its own, reqwest keeps only the best-known headers from another host.
        let origin = first.origin();
        let policy = Policy::custom(move |attempt| match attempt.url().origin() {
            _ if attempt.previous().len() > MOST_REDIRECTS => {
                attempt.error("there are too many redirects")
            }
            other if other != origin => attempt.error(format!(
                "it redirects to another origin, {}",
                other.ascii_serialization()
            )),
            _ => attempt.follow(),
        });
        Ok(Self {
            client: settings.client.redirect(policy).build().map_err(failed)?,
            headers,
            next: Some(Ok(first.clone())),
            first,
            items_at: settings.items_at,
            max_wait: settings.max_wait,
            seen: Default::default(),
            empty_pages: 0,
        })
    }

    pub(super) async fn next_page<T: DeserializeOwned>(&mut self) -> Result<Option<Vec<T>>> {
        let Some(url) = self.next.take().transpose()? else {
            return Ok(None);
        };
        let asked = self.note(&url, None)?;
        let mut response = self.get(url).await?;
        let url = response.url().clone();
        self.note(&url, Some(asked))?;
        let mut body = Vec::new();
        while let Some(chunk) = response.chunk().await.map_err(failed)? {
            body.extend(chunk);
            if body.len() > LARGEST_PAGE {
                return Err(failure(&url, "gave a page of more than 64 MiB"));
            }
        }
        let (items, own_link) = self.read(&body).map_err(|fault| failure(&url, fault))?;
        self.empty_pages = if items.is_empty() {
            self.empty_pages + 1
        } else {
            0
        };
        if self.empty_pages > MOST_EMPTY_PAGES {
            return Err(failure(
                &url,
                format_args!("gave more than {MOST_EMPTY_PAGES} empty pages in a row"),
            ));
        }
        // The body comes first, since a header leaves out a link that is too long for it.
        let mut headers = response
            .headers()
            .get_all(LINK)
            .iter()
            .map(|header| String::from_utf8_lossy(header.as_bytes()));
        let link = own_link.or_else(|| {
            headers.find_map(|header| Some(link_in_header(&header, "next")?.to_owned()))
        });
        self.next = link.map(|link| self.resolve(&url, &link));
        Ok(Some(items))
    }

    /// Refuses a URL that has been read, unless it is the one that was just `asked` for.
    fn note(&mut self, url: &Url, asked: Option<u64>) -> Result<u64> {
        let hash = self.seen.0.hash_one((url.path(), url.query()));
        match self.seen.1.insert(hash) || asked == Some(hash) {
            true => Ok(hash),
            false => Err(failure(
                url,
                "leads back to a page that has been read, so its links go in a loop",
            )),
        }
    }

    fn resolve(&self, page: &Url, link: &str) -> Result<Url> {
        let mut next = page.join(link).map_err(|error| {
            failure(
                page,
                format_args!("has a next link that is no URL: {error}"),
            )
        })?;
        if next.origin() != self.first.origin() {
            let other = next.origin().ascii_serialization();
            return Err(failure(
                page,
                format_args!("has a next link to another origin, {other}"),
            ));
        }
        _ = (
            next.set_username(self.first.username()),
            next.set_password(self.first.password()),
        );
        Ok(next)
    }

    async fn get(&self, url: Url) -> Result<Response> {
        for _ in 0..=MOST_RETRIES {
            let response = self
                .client
                .get(url.clone())
                .headers(self.headers.clone())
                .send()
                .await
                .map_err(failed)?;
            let status = response.status();
            let is_busy = [
                StatusCode::TOO_MANY_REQUESTS,
                StatusCode::SERVICE_UNAVAILABLE,
            ]
            .contains(&status);
            match wait_of(response.headers()).filter(|_| is_busy) {
                _ if status.is_success() => return Ok(response),
                None => return Err(failure(&url, format_args!("answered {status}"))),
                Some(wait) if wait > self.max_wait => {
                    return Err(failure(
                        &url,
                        format_args!(
                            "asks for a wait of {} s, which is over max_wait",
                            wait.as_secs()
                        ),
                    ));
                }
                Some(wait) => tokio::time::sleep(wait).await,
            }
        }
        Err(failure(
            &url,
            format_args!("was still busy after {MOST_RETRIES} retries"),
        ))
    }

    /// A page's items, and its `links.next` if it has that.
    fn read<T: DeserializeOwned>(&self, body: &[u8]) -> Result<(Vec<T>, Option<String>), String> {
        let page: &RawValue =
            serde_json::from_slice(body).map_err(|error| format!("gave no JSON: {error}"))?;
        let items = match (self.items_at.as_deref(), page.get().starts_with('[')) {
            (None, true) => page,
            (path, _) => {
                let path = path.unwrap_or("items");
                at(page, path).ok_or_else(|| {
                    format!(
                        "gave no {}; say where its items are with items_at",
                        quoted(path)
                    )
                })?
            }
        };
        let items = serde_json::from_str(items.get())
            .map_err(|error| format!("gave items that cannot be read: {error}"))?;
        let link = at(page, "links.next.href").or_else(|| at(page, "links.next"));
        let link = link
            .map(|link| serde_json::from_str::<Option<String>>(link.get()))
            .transpose();
        Ok((
            items,
            link.map_err(|_| "gave a links.next that is no URL")?
                .flatten()
                .filter(|link| !link.is_empty()),
        ))
    }
}

fn at<'a>(value: &'a RawValue, path: &str) -> Option<&'a RawValue> {
    path.split('.').try_fold(value, |value, key| {
        serde_json::from_str::<HashMap<String, &RawValue>>(value.get())
            .ok()?
            .remove(key)
    })
}

/// What `Retry-After` asks, in seconds or as a date. A date is by the server's own clock, if it shows that.
fn wait_of(headers: &HeaderMap) -> Option<Duration> {
    let text = |name: HeaderName| Some(headers.get(name)?.to_str().ok()?.trim());
    let date = |name: HeaderName| httpdate::parse_http_date(text(name)?).ok();
    match text(RETRY_AFTER)?.parse() {
        Ok(seconds) => Some(Duration::from_secs(seconds)),
        Err(_) => Some(
            date(RETRY_AFTER)?
                .duration_since(date(DATE).unwrap_or_else(SystemTime::now))
                .unwrap_or_default(),
        ),
    }
}
