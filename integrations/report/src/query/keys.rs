//! What a report's pager calls the position and the order.

use pagerkit_core::url::Unit;
use pagerkit_core::{Pager, PagingKind};

use super::{BOOKMARK, BUILT, ROW};

/// A report has these for itself, so a pager's key by such a name is not taken.
const RESERVED: [&str; 13] = [
    "page", "cursor", "sort", "per_page", "format", "csv", "builder", "section", "q", "facet",
    "around", BOOKMARK, ROW,
];

#[derive(Debug, Clone, Copy)]
pub(crate) struct Keys<'a> {
    pub(crate) page: &'a str,
    pub(crate) cursor: &'a str,
    pub(crate) sort: &'a str,
}

impl<'a> Keys<'a> {
    /// `url.key` names the pager's own kind of position. A report's numbers are always of pages.
    pub(crate) fn of(pager: &'a Pager) -> Self {
        let (scheme, is_free) = (pager.url_scheme(), |key: &&str| {
            !RESERVED.contains(key) && !BUILT.contains(key)
        });
        let own = |paging: PagingKind| {
            (scheme.query_key().filter(is_free))
                .filter(|_| pager.paging() == paging && scheme.unit() == Unit::Page)
        };
        Self {
            page: own(PagingKind::Numbered).unwrap_or("page"),
            cursor: own(PagingKind::Cursor).unwrap_or("cursor"),
            sort: scheme.sort_key().filter(is_free).unwrap_or("sort"),
        }
    }

    pub(crate) fn with_defaults(self) -> [(&'a str, &'static str); 3] {
        [
            (self.page, "page"),
            (self.cursor, "cursor"),
            (self.sort, "sort"),
        ]
    }

    pub(crate) fn is_position(self, name: &str) -> bool {
        name == self.page || name == self.cursor
    }

    /// Whether a form of the builder sets this parameter, as it does the filters too.
    pub(crate) fn is_built(self, name: &str) -> bool {
        BUILT.contains(&name)
            || [self.sort, "builder"].contains(&name)
            || name.starts_with("having[")
    }
}
