//! [JSON:API](https://jsonapi.org/format/#fetching-pagination), by number or by its
//! [cursor profile](https://jsonapi.org/profiles/ethanresnick/cursor-pagination/).
//!
//! A size of 0 and one over the maximum are both a 400.
//!
//! ```
//! # use pagerkit_api::json_api;
//! let page = json_api::numbered().build()?.paginate(vec![1, 2, 3], "/a?page[size]=2")?;
//! let document = serde_json::json!(json_api::document(&page));
//! assert_eq!(document["links"]["next"], "/a?page[size]=2&page%5Bnumber%5D=2");
//! # Ok::<(), pagerkit_core::Error>(())
//! ```

use std::error::Error as StdError;
use std::fmt;

use pagerkit_core::decorator::{Decorator, Outcome, ReadRequest, Selection, Verdict};
use pagerkit_core::url::UrlScheme;
use pagerkit_core::{
    ConfigSection, Error, Page, PageInfo, Pager, PagerBuilder, PagingKind, Result, Total,
};
use serde::ser::{Error as _, SerializeSeq};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::{FilterStyle, Refusal, facets, status_and_words, whole_number, whole_total};

/// The `Content-Type` of a document and of an error.
pub const CONTENT_TYPE: &str = "application/vnd.api+json";

/// The `Content-Type` for a [`cursor`] pager, which names the profile.
pub const CURSOR_CONTENT_TYPE: &str = r#"application/vnd.api+json; profile="https://jsonapi.org/profiles/ethanresnick/cursor-pagination/""#;

const PROFILE: &str = "https://jsonapi.org/profiles/ethanresnick/cursor-pagination";
const SIZE: &str = "page[size]";
const AFTER: &str = "page[after]";
const BEFORE: &str = "page[before]";

/// A pager that reads `page[number]`, `page[size]` and `sort`. Any bookmarks go in `page[at]`.
pub fn numbered() -> PagerBuilder {
    with_rules(
        UrlScheme::query()
            .key("page[number]")
            .bookmark_key("page[at]"),
        false,
    )
}

/// A pager that reads `page[after]`, `page[before]`, `page[size]` and `sort`. It refuses a range,
/// which has both cursors, as the profile allows.
pub fn cursor() -> PagerBuilder {
    with_cursors(false)
}

/// The same, but both cursors together give the items between them, and each item has its cursor in `meta.page.cursor`.
///
/// The size of a range is the largest by default. If it holds more items, `meta.page.rangeTruncated` says so.
pub fn cursor_with_ranges() -> PagerBuilder {
    with_cursors(true)
}

fn with_cursors(has_ranges: bool) -> PagerBuilder {
    with_rules(UrlScheme::query().key(AFTER).before_key(BEFORE), has_ranges)
        .paging(PagingKind::Cursor)
}

fn with_rules(url: UrlScheme, has_ranges: bool) -> PagerBuilder {
    let (rules, reader) = (CursorProfileRules { has_ranges }, ReadRequest::strict());
    FilterStyle::JsonApi
        .pager()
        .url(url.size_key(SIZE))
        .with(rules)
        .decorator(rules)
        .decorator(if has_ranges {
            reader.with_ranges()
        } else {
            reader
        })
}

/// The document of a page whose items are resource objects: `data`, `links`, `meta.page`, and a list's `meta.facets`.
pub fn document<T: Serialize, S: AsRef<[T]>>(page: &Page<T, S>) -> impl Serialize {
    #[derive(Serialize)]
    struct JsonApiDocument<Data> {
        data: Data,
        links: Value,
        #[serde(skip_serializing_if = "Option::is_none")]
        meta: Option<Value>,
    }

    let links = json!({
        // No link of ours has both cursors.
        "self": page.range_is_truncated().is_none().then(|| page.self_link()),
        "first": page.first_link(),
        "prev": page.prev_link(),
        "next": page.next_link(),
        "last": page.last_link(),
    });
    let mut meta = whole_total(page).map(|total| match total {
        Total::Exact(total) => json!({ "page": { "total": total } }),
        total => json!({ "page": { "estimatedTotal": { "bestGuess": total.value() } } }),
    });
    if let Some(facets) = facets(page) {
        meta.get_or_insert_default()["facets"] = facets;
    }
    if page.range_is_truncated() == Some(true) {
        meta.get_or_insert_default()["page"]["rangeTruncated"] = true.into();
    }
    JsonApiDocument {
        data: Resources(page.items(), page.info()),
        links,
        meta,
    }
}

struct Resources<'a, T>(&'a [T], &'a PageInfo);

impl<T: Serialize> Serialize for Resources<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(items, page) = self;
        let rules = page.pager().config_section::<CursorProfileRules>();
        if !rules.is_some_and(|rules| rules.has_ranges) {
            return items.serialize(serializer);
        }
        let mut all = serializer.serialize_seq(Some(items.len()))?;
        for (item, cursor) in items
            .iter()
            .zip(page.item_cursors().map_err(S::Error::custom)?)
        {
            let mut resource = serde_json::to_value(item).map_err(S::Error::custom)?;
            let place = ["meta", "page"]
                .iter()
                .try_fold(&mut resource, |value, key| {
                    Some(value.as_object_mut()?.entry(*key).or_insert(json!({})))
                });
            let place = place.and_then(Value::as_object_mut);
            let place = place.ok_or_else(|| {
                S::Error::custom("a resource, its meta and its meta.page must be objects")
            })?;
            place.insert("cursor".into(), cursor.into());
            all.serialize_element(&resource)?;
        }
        all.end()
    }
}

/// The error document, with the profile's `type` link where it has one. `pager` is the one that failed.
pub fn refusal(pager: &Pager, error: &Error) -> Refusal {
    let (status, detail) = status_and_words(error);
    let mut object = json!({ "status": status.to_string(), "detail": detail });
    if let Some(code) = json!(error.problem()).get("code") {
        object["code"] = code.clone();
    }
    if let Some(parameter) = error.parameter() {
        object["source"] = json!({ "parameter": parameter });
    }
    let kind = match error.source().and_then(|source| source.downcast_ref()) {
        Some(ProfileError::MaxSize) => {
            object["meta"] = json!({ "page": { "maxSize": pager.max_per_page() } });
            Some("max-size-exceeded")
        }
        Some(ProfileError::Range) => Some("range-pagination-not-supported"),
        None => error
            .parameter()
            .filter(|name| Some(*name) == pager.url_scheme().sort_key())
            .map(|_| "unsupported-sort"),
    };
    if let Some(kind) = kind {
        object["links"] = json!({ "type": format!("{PROFILE}/{kind}") });
    }
    Refusal {
        status,
        body: json!({ "errors": [object] }),
    }
}

/// Finds the faults that the profile names, before the strict reader finds the rest.
#[derive(Debug, Clone, Copy)]
struct CursorProfileRules {
    has_ranges: bool,
}

impl ConfigSection for CursorProfileRules {}

impl Decorator for CursorProfileRules {
    fn before(&self, selection: &mut Selection<'_>) -> Result<()> {
        let refuse = |name: &str, broken: ProfileError| {
            Err(Error::invalid_parameter(name, broken).with_source(broken))
        };
        if selection.param(SIZE).and_then(|size| whole_number(&size))
            > Some(selection.max_per_page())
        {
            return refuse(SIZE, ProfileError::MaxSize);
        }
        match [AFTER, BEFORE]
            .map(|name| selection.param(name).map(|token| (name, token.is_empty())))
        {
            [Some(_), Some(_)] if !self.has_ranges => refuse(BEFORE, ProfileError::Range),
            [Some((name, true)), _] | [_, Some((name, true))] => {
                Err(Error::invalid_parameter(name, "it is not a valid cursor"))
            }
            [Some(_), Some(_)] => {
                selection.set_per_page(selection.max_per_page());
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn after(&self, outcome: &Outcome<'_>) -> Result<Verdict> {
        match outcome
            .param("sort")
            .filter(|_| outcome.page().order().is_none())
        {
            Some(_) => Err(Error::invalid_parameter(
                "sort",
                "this collection cannot be sorted",
            )),
            None => Ok(Verdict::Accept),
        }
    }
}

#[derive(Debug, Clone, Copy)]
enum ProfileError {
    MaxSize,
    Range,
}

impl fmt::Display for ProfileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::MaxSize => "it is over the largest page size",
            Self::Range => "it cannot be used with page[after]",
        })
    }
}

impl StdError for ProfileError {}
