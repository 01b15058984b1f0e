//! Reading the items, the links and the total of anyone's page.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::Duration;

use anyhow::{anyhow, bail};
use pagerkit::message::quoted;
use pagerkit::url::link_in_header;
use serde_json::Value;
use ureq::http::header::LINK;
use url::Url;

use super::client::{Response, resolve};

const LONGEST_LABEL: usize = 60;

/// Where a page has its parts. A path is keys or indexes between dots, or a JSON pointer.
#[derive(clap::Args)]
pub(super) struct Paths {
    /// The path to the next link, such as paging.next [default: the Link header, links.next or next]
    #[arg(long, value_name = "PATH")]
    next: Option<String>,
    /// The path to the previous link [default: the Link header, links.prev or previous]
    #[arg(long, value_name = "PATH")]
    pub(super) prev: Option<String>,
    /// What --next and --prev find is a token, to send as this parameter
    #[arg(long, value_name = "NAME", requires = "next")]
    token_parameter: Option<String>,
    /// The path to the items [default: the body, items, data, results, or the only list]
    #[arg(long, value_name = "PATH")]
    items: Option<String>,
    /// The path to an item's key. Repeat it for a key of several parts [default: id, or else the whole item]
    #[arg(long, value_name = "PATH")]
    id: Vec<String>,
    /// The path to the total [default: X-Total-Count, or where pagerkit and its presets have it]
    #[arg(long, value_name = "PATH")]
    total: Option<String>,
}

pub(super) struct FetchedPage {
    pub(super) url: Url,
    pub(super) items: Vec<ItemKey>,
    pub(super) next: Option<Url>,
    pub(super) prev: Option<Url>,
    pub(super) last: Option<Url>,
    pub(super) total: Option<u64>,
    pub(super) time: Duration,
}

/// It is small however large the item is, since all are kept.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct ItemKey {
    hash: u64,
    pub(super) label: Box<str>,
}

impl Paths {
    /// The first page settles where the items are, so that a later error's list cannot pass for them.
    pub(super) fn read(
        &mut self,
        response: &Response,
        is_first: bool,
    ) -> anyhow::Result<FetchedPage> {
        let body: Value = serde_json::from_slice(&response.body)
            .map_err(|error| anyhow!("it is not JSON: {error}"))?;
        // A mistyped path would pass for a list of one page. Many APIs leave the link out only on the last.
        if let Some(path) = self
            .next
            .as_deref()
            .filter(|path| is_first && find(&body, path).is_none())
        {
            bail!(
                "it has nothing at --next {}; if the list is one page, ask for smaller pages",
                quoted(path)
            );
        }
        self.items = self.items.take().or_else(|| path_of_items(&body));
        let link = |own: &Option<String>, relations: &[&str]| {
            self.link(response, &body, own.as_deref(), relations)
        };
        Ok(FetchedPage {
            items: self
                .items(&body)?
                .iter()
                .map(|item| self.key(item))
                .collect::<Result<_, _>>()?,
            next: link(&self.next, &["next"])?,
            prev: link(&self.prev, &["prev", "previous"])?,
            last: link(&None, &["last"])?,
            total: self.total(response, &body, is_first)?,
            url: response.url.clone(),
            time: response.time,
        })
    }

    fn items<'a>(&self, body: &'a Value) -> anyhow::Result<&'a [Value]> {
        let found = self
            .items
            .as_ref()
            .and_then(|path| find(body, path)?.as_array());
        // Protocol buffers leave out an empty list.
        let is_only_paging = |key: &String| Some(key) == self.next.as_ref() || key == "totalSize";
        let is_empty = self.token_parameter.is_some()
            && body
                .as_object()
                .is_some_and(|all| all.keys().all(is_only_paging));
        match (found, &self.items) {
            (Some(items), _) => Ok(items),
            (None, _) if is_empty => Ok(&[]),
            (None, Some(path)) => bail!("it has no list at --items {}", quoted(path)),
            (None, None) => bail!("its items were not found; name them with --items"),
        }
    }

    fn key(&self, item: &Value) -> anyhow::Result<ItemKey> {
        let part = |path: &String| {
            find(item, path).ok_or_else(|| anyhow!("an item has nothing at --id {}", quoted(path)))
        };
        let parts = match &item["id"] {
            _ if !self.id.is_empty() => self.id.iter().map(part).collect::<Result<_, _>>()?,
            // Past 64 bits a number is rounded, and so may equal another.
            id if id.is_null() || id.is_f64() => vec![item],
            // In JSON:API, resources of two types can have one id.
            id if item.get("attributes").is_some() => vec![&item["type"], id],
            id => vec![id],
        };
        let (text, mut hasher) = (
            Vec::from_iter(parts.iter().map(ToString::to_string)).join(" "),
            DefaultHasher::new(),
        );
        text.hash(&mut hasher);
        Ok(ItemKey {
            hash: hasher.finish(),
            label: String::from_iter(text.chars().take(LONGEST_LABEL)).into(),
        })
    }

    fn link(
        &self,
        response: &Response,
        body: &Value,
        own: Option<&str>,
        relations: &[&str],
    ) -> anyhow::Result<Option<Url>> {
        let text = |path: &str| {
            let link = find(body, path)?;
            let link = link.get("href").unwrap_or(link);
            let token =
                (link.is_number() && self.token_parameter.is_some()).then(|| link.to_string());
            link.as_str()
                .filter(|text| !text.is_empty())
                .map(String::from)
                .or(token)
        };
        let says_none = |value: &Value| {
            value.is_null()
                || *value == ""
                || *value == false
                || value.get("href").is_some_and(Value::is_null)
        };
        let is_usable =
            |text: String| self.token_parameter.is_some() || text.contains(['/', '?', '.']);
        if let Some(path) = own.filter(|path| {
            !text(path).is_some_and(is_usable) && !find(body, path).is_none_or(says_none)
        }) {
            bail!(
                "what it has at {} is no link; for a token or a page number, add --token-parameter",
                quoted(path)
            );
        }
        let headers = Vec::from_iter(
            response
                .headers
                .get_all(LINK)
                .iter()
                .map(|header| String::from_utf8_lossy(header.as_bytes())),
        );
        let usual = |relation: &&str| {
            let in_header = headers
                .iter()
                .find_map(|header| link_in_header(header, relation));
            // At the top of a body, such a name may hold a token.
            let at_top = || {
                text(relation).filter(|link| link.starts_with(['/', '?']) || link.contains("://"))
            };
            in_header
                .map(String::from)
                .or_else(|| text(&format!("links.{relation}")))
                .or_else(at_top)
        };
        let Some(link) = own.map_or_else(|| relations.iter().find_map(usual), text) else {
            return Ok(None);
        };
        let Some(name) = self.token_parameter.as_deref().filter(|_| own.is_some()) else {
            return resolve(&response.url, &link).map(Some);
        };
        let (mut url, others) = (
            response.url.clone(),
            response
                .url
                .query_pairs()
                .filter(|(other, _)| other != name),
        );
        url.query_pairs_mut()
            .clear()
            .extend_pairs(others)
            .append_pair(name, &link);
        Ok(Some(url))
    }

    fn total(
        &self,
        response: &Response,
        body: &Value,
        is_first: bool,
    ) -> anyhow::Result<Option<u64>> {
        let number = |path: &str| {
            find(body, path)
                .and_then(|total| total.as_u64().or_else(|| total.as_str()?.parse().ok()))
        };
        let in_header = || {
            response
                .headers
                .get("x-total-count")?
                .to_str()
                .ok()?
                .trim()
                .parse()
                .ok()
        };
        Ok(match (&self.total, body["page"].get("total_kind")) {
            (Some(path), _) if is_first && number(path).is_none() => {
                bail!("it has no number at --total {}", quoted(path))
            }
            (Some(path), _) => number(path),
            // An estimate promises nothing.
            (None, Some(kind)) => number("page.total").filter(|_| kind == "exact"),
            (None, None) if body.get("results").is_some() && body.get("previous").is_some() => {
                number("count")
            }
            (None, None) => in_header()
                .or_else(|| number("meta.page.total"))
                .or_else(|| number("totalSize")),
        })
    }
}

fn path_of_items(body: &Value) -> Option<String> {
    let usual = ["", "items", "data", "results"]
        .into_iter()
        .find(|path| find(body, path).is_some_and(Value::is_array));
    let lists = Vec::from_iter(
        body.as_object()
            .into_iter()
            .flatten()
            .filter(|(_, value)| value.is_array()),
    );
    match lists[..] {
        [(name, _)] if usual.is_none() => Some(name.clone()),
        _ => usual.map(String::from),
    }
}

fn find<'a>(value: &'a Value, path: &str) -> Option<&'a Value> {
    match path {
        "" | "." => Some(value),
        _ if path.starts_with('/') => value.pointer(path),
        _ => value.get(path).or_else(|| {
            value.pointer(&format!(
                "/{}",
                path.trim_start_matches('.').replace('.', "/")
            ))
        }),
    }
}
