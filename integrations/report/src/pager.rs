//! The pager that cuts a report's pages. It is the application's own, with the report's parameters.

use pagerkit_core::{Pager, PagingKind, Result};

use crate::definition::Definition;

/// The largest size that a request may choose, unless the pager names one.
const MAX_PER_PAGE: u64 = 1000;

impl Definition {
    /// It keeps any bookmarks only if the rows `can_seek`.
    pub(crate) fn pager_for(&self, paging: PagingKind, can_seek: bool) -> Result<Pager> {
        let own = self.pager();
        let per_page = self.per_page.unwrap_or(own.per_page());
        let keys = self.keys();
        let position = if paging == PagingKind::Cursor {
            keys.cursor
        } else {
            keys.page
        };
        let scheme = own
            .url_scheme()
            .with_default_parameters()
            .key(position)
            .sort_key(keys.sort);
        own.to_builder()
            .per_page(per_page)
            .max_per_page(
                own.configured_max_per_page()
                    .unwrap_or(MAX_PER_PAGE)
                    .max(per_page),
            )
            .paging(paging)
            .bookmarks(can_seek && own.has_bookmarks() && paging == PagingKind::Numbered)
            .url(scheme.size_key("per_page").empty_first_cursor(true))
            .build()
    }

    pub(crate) fn allows_cursors(&self) -> bool {
        self.cuts_by_size() && self.pager_for(PagingKind::Cursor, false).is_ok()
    }

    pub(crate) fn cuts_by_size(&self) -> bool {
        self.paged != Some(false) && self.whole_groups != Some(true)
    }
}

#[cfg(feature = "landmarks")]
impl crate::Report {
    /// The cache scope of a [`Viewer`](crate::Viewer) that gives none, which is its pager's.
    pub fn cache_scope(&self) -> Option<&str> {
        self.0.pager().cache_scope()
    }
}
