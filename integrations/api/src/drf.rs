//! The three paginators of [Django REST framework](https://www.django-rest-framework.org/api-guide/pagination/).
//!
//! A size of 0 is the default size, and one over the maximum is reduced. A bad page or cursor is a
//! 404. Its links are absolute, so give each preset your origin, such as `https://example.com`; with
//! an empty one they are relative. For a list, they read `search`, and django-filter's `price` and `price__gte`.
//!
//! ```
//! # use pagerkit_api::drf;
//! let pager = drf::page_number("https://example.com").per_page(2).build()?;
//! let body = serde_json::json!(drf::envelope(&pager.paginate(vec![1, 2, 3], "/a?page=last")?));
//! assert_eq!(body, serde_json::json!({ "count": 3, "next": null, "previous": "https://example.com/a", "results": [3] }));
//! # Ok::<(), pagerkit_core::Error>(())
//! ```

use pagerkit_core::decorator::{Bounds, Decorator, Outcome, Selection, Verdict};
use pagerkit_core::url::{Unit, UrlScheme};
use pagerkit_core::{Error, ErrorKind, Link, Page, PagerBuilder, PagingKind, Result, Total};
use serde::Serialize;
use serde_json::json;

use crate::{FilterStyle, Refusal, facets, status_and_words, whole_number, whole_total};

/// `PageNumberPagination`: `page`, which may be `last`, `page_size` and `ordering`.
pub fn page_number(origin: &str) -> PagerBuilder {
    FilterStyle::Django
        .pager()
        .url(url(origin, "page_size"))
        .decorator(PageRules)
        .decorator(Bounds::error())
}

/// `LimitOffsetPagination`: `limit`, `offset` and `ordering`.
pub fn limit_offset(origin: &str) -> PagerBuilder {
    FilterStyle::Django
        .pager()
        .url(url(origin, "limit").unit(Unit::Offset))
}

/// `CursorPagination`: `cursor`, `page_size` and `ordering`.
pub fn cursor(origin: &str) -> PagerBuilder {
    FilterStyle::Django
        .pager()
        .url(url(origin, "page_size"))
        .paging(PagingKind::Cursor)
}

fn url(origin: &str, size_key: &str) -> UrlScheme {
    UrlScheme::query()
        .base(origin)
        .size_key(size_key)
        .sort_key("ordering")
        .search_key("search")
        .omit_first(true)
}

/// `count`, `next`, `previous` and `results`. A cursor page has no `count`. A list's `facets` follow,
/// if any was asked for.
pub fn envelope<T: Serialize, S: AsRef<[T]>>(page: &Page<T, S>) -> impl Serialize {
    #[derive(Serialize)]
    struct DrfEnvelope<'a, T> {
        #[serde(skip_serializing_if = "Option::is_none")]
        count: Option<Option<u64>>,
        next: Option<Link<'a>>,
        previous: Option<Link<'a>>,
        results: &'a [T],
        #[serde(skip_serializing_if = "Option::is_none")]
        facets: Option<serde_json::Value>,
    }

    DrfEnvelope {
        count: page.number().map(|_| whole_total(page).map(Total::value)),
        next: page.next_link(),
        previous: page.prev_link(),
        results: page.items(),
        facets: facets(page),
    }
}

/// The error, as `{"detail": "…"}`.
pub fn refusal(error: &Error) -> Refusal {
    let (status, detail) = match error.kind() {
        ErrorKind::OutOfBounds => (404, "Invalid page.".to_owned()),
        ErrorKind::InvalidCursor | ErrorKind::ExpiredCursor | ErrorKind::MismatchedCursor => {
            (404, "Invalid cursor".to_owned())
        }
        _ => status_and_words(error),
    };
    Refusal {
        status,
        body: json!({ "detail": detail }),
    }
}

#[derive(Debug)]
struct PageRules;

impl Decorator for PageRules {
    fn before(&self, selection: &mut Selection<'_>) -> Result<()> {
        match selection.param("page").as_deref() {
            Some("last") => selection.set_page(u64::MAX),
            // Page 0 is out of bounds, as a page that is no number must be.
            Some(text) if !text.is_empty() && whole_number(text).is_none() => selection.set_page(0),
            _ => {}
        }
        Ok(())
    }

    fn after(&self, outcome: &Outcome<'_>) -> Result<Verdict> {
        let wants_last =
            outcome.page().is_out_of_bounds() && outcome.param("page").as_deref() == Some("last");
        Ok(match wants_last {
            true => outcome
                .nearest_page()
                .map_or(Verdict::NeedTotal, Verdict::Retry),
            false => Verdict::Accept,
        })
    }
}
