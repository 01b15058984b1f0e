//! Paging as Google's APIs do, by [AIP-158](https://google.aip.dev/158): `page_size`, `page_token` and `next_page_token`.
//!
//! Start at [`pager`]. Over HTTP, give it the URL and send a [`response`]. Over gRPC, give it a [`request`].
//!
//! A size of 0 is the default size, one over the maximum is reduced, and a negative one is
//! `INVALID_ARGUMENT`. [`pager_with_skip`] reads the optional `skip` too. Give the pager a
//! [secret](pagerkit_core::Cursors), so that no client can parse its tokens.
//!
//! ```
//! # use pagerkit_api::aip158;
//! # use pagerkit_core::{Adapter, Result, Window, sort::{Found, Key, Order, Seek, SortKeys}};
//! # struct Books;
//! # impl Adapter for Books {
//! #     type Item = u32;
//! #     fn fetch(&mut self, window: Window) -> Result<Vec<u32>> { Ok(window.slice(&[1, 2, 3]).to_vec()) }
//! #     fn choose_order(&mut self, _: Option<&str>) -> Result<Option<Order>> { SortKeys::new().unique("id").order(None).map(Some) }
//! #     fn seek(&mut self, seek: &Seek) -> Result<Found<u32>> {
//! #         let after: u32 = seek.after().map_or(Ok(0), |key| key.get(0))?;
//! #         let keyed = |&id: &u32| { let mut key = Key::new(); key.push(&id).map(|_| (id, key)) };
//! #         Ok(Found::new(seek.window().slice(&Vec::from_iter(after + 1..=3)).iter().map(keyed).collect::<Result<Vec<_>>>()?))
//! #     }
//! # }
//! let pager = aip158::pager().build()?;
//!
//! // `Books` is a source with sort keys, whose items are 1, 2 and 3.
//! let first = pager.paginate(Books, "/books?page_size=2")?;
//! let body = serde_json::json!(aip158::response("books", &first));
//! assert_eq!(body["books"], serde_json::json!([1, 2]));
//!
//! let next = aip158::request(&pager, 2, body["nextPageToken"].as_str().unwrap())?;
//! assert_eq!(pager.paginate(Books, next)?.items(), [3]);
//! # Ok::<(), pagerkit_core::Error>(())
//! ```

use pagerkit_core::decorator::{Decorator, Selection};
use pagerkit_core::url::UrlScheme;
use pagerkit_core::{Error, Page, PageInfo, Pager, PagerBuilder, PagingKind, Request, Result};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::json;

use crate::{FilterStyle, Refusal, facets, status_and_words, whole_number, whole_total};

const SKIP: &str = "skip";

/// A cursor pager that reads `page_size`, `page_token` and `order_by`, also in camel case. For a list it reads
/// AIP-160's `filter`, as far as comparisons joined by `AND`.
pub fn pager() -> PagerBuilder {
    dropping(&["pageToken"])
}

/// The same, with `skip`: how many items to pass over, from the start or from the `page_token`. Past the end, the page is empty.
///
/// The database reads each item that it skips.
pub fn pager_with_skip() -> PagerBuilder {
    dropping(&["pageToken", SKIP]).decorator(ReadSkip)
}

/// `names` are left out of links.
fn dropping(names: &[&str]) -> PagerBuilder {
    let url = UrlScheme::query()
        .key("page_token")
        .size_key("page_size")
        .sort_key("order_by");
    FilterStyle::Aip160
        .pager()
        .paging(PagingKind::Cursor)
        .url(url.drop(names.iter().copied()))
        .decorator(AipRules)
}

/// The request of a gRPC message's two fields.
///
/// ```
/// # use pagerkit_api::aip158;
/// let pager = aip158::pager().build()?;
/// assert_eq!(aip158::request(&pager, -1, "").unwrap_err().parameter(), Some("page_size"));
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
pub fn request(pager: &Pager, page_size: i32, page_token: &str) -> Result<Request> {
    let request = Request::new().cursor(page_token);
    Ok(
        match u64::try_from(page_size).map_err(|_| bad_number("page_size"))? {
            0 => request,
            size => request.per_page(size.min(pager.max_per_page())),
        },
    )
}

/// Adds a gRPC message's `skip` to its request.
pub fn with_skip(request: Request, skip: i32) -> Result<Request> {
    Ok(request.offset(u64::try_from(skip).map_err(|_| bad_number(SKIP))?))
}

/// A gRPC response's `total_size`, if the total is known or estimated and fits. For that, give the pager a
/// [`count`](PagerBuilder::count).
pub fn total_size(page: &PageInfo) -> Option<i32> {
    whole_total(page)?.value().try_into().ok()
}

/// Adds a gRPC message's `filter` to the request for a list, by [`Request::filter`]. So every facet obeys all of it.
///
/// ```
/// # use {pagerkit_api::aip158, pagerkit_core::Request};
/// assert!(aip158::with_filter(Request::new(), r#"price >= 5 AND name = "Tea pot""#).is_ok());
/// assert!(aip158::with_filter(Request::new(), "price < 5 OR price > 9").is_err());
/// ```
#[cfg(feature = "list")]
pub fn with_filter(request: Request, filter: &str) -> Result<Request> {
    let all = crate::filters::aip160::parse(filter)?.into_iter();
    Ok(all.fold(request, |request, (field, operator, value)| {
        request.filter(field, operator, [value])
    }))
}

/// The JSON of a response: the items under `field`, then `nextPageToken` unless this is the end, and
/// `totalSize` if it is known. A list's `facets` follow, if any was asked for.
pub fn response<'a, T: Serialize, S: AsRef<[T]>>(
    field: &'a str,
    page: &'a Page<T, S>,
) -> impl Serialize {
    struct Response<'a, T, S>(&'a str, &'a Page<T, S>);

    impl<T: Serialize, S: AsRef<[T]>> Serialize for Response<'_, T, S> {
        fn serialize<Ser: Serializer>(&self, serializer: Ser) -> Result<Ser::Ok, Ser::Error> {
            let (Self(field, page), mut object) = (self, serializer.serialize_map(None)?);
            object.serialize_entry(field, page.items())?;
            if let Some(token) = page.next_cursor() {
                object.serialize_entry("nextPageToken", token)?;
            }
            if let Some(total) = whole_total(page) {
                object.serialize_entry("totalSize", &total.value())?;
            }
            if let Some(facets) = facets(page) {
                object.serialize_entry("facets", &facets)?;
            }
            object.end()
        }
    }

    Response(field, page)
}

/// The error as Google's APIs send it over HTTP.
pub fn refusal(error: &Error) -> Refusal {
    let (status, message) = status_and_words(error);
    let name = match status {
        400 => "INVALID_ARGUMENT",
        404 => "NOT_FOUND",
        _ => "INTERNAL",
    };
    Refusal {
        status,
        body: json!({ "error": { "code": status, "message": message, "status": name } }),
    }
}

#[derive(Debug)]
struct AipRules;

impl Decorator for AipRules {
    fn before(&self, selection: &mut Selection<'_>) -> Result<()> {
        for name in ["pageSize", "page_size"] {
            if let Some(size) = selection.param(name).filter(|size| !size.is_empty()) {
                selection.set_per_page(whole_number(&size).ok_or_else(|| bad_number(name))?);
            }
        }
        if let Some(token) = selection.param("pageToken") {
            selection.set_cursor(&token);
        }
        if let Some(order) = selection.param("orderBy") {
            selection.set_sort(&order);
        }
        Ok(())
    }
}

#[derive(Debug)]
struct ReadSkip;

impl Decorator for ReadSkip {
    fn before(&self, selection: &mut Selection<'_>) -> Result<()> {
        if let Some(skip) = selection.param(SKIP).filter(|skip| !skip.is_empty()) {
            selection.set_skip(whole_number(&skip).ok_or_else(|| bad_number(SKIP))?);
        }
        Ok(())
    }
}

fn bad_number(name: &str) -> Error {
    Error::invalid_parameter(name, "expected a whole number, 0 or more")
}
