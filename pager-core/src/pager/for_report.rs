//! The pagers that a report makes from the one that it is given.

use std::sync::Arc;

use crate::{Count, Error, ErrorKind, Pager, PagingKind, Result};

const MAX_PER_PAGE: u64 = 1000;

/// `base` with a report's parameters. It keeps any bookmarks only if `has_bookmarks`.
pub fn derived(
    base: &Pager,
    per_page: Option<u64>,
    paging: PagingKind,
    has_bookmarks: bool,
) -> Result<Pager> {
    let mut pager = base.clone();
    let settings = Arc::make_mut(&mut pager.settings);
    settings.per_page = per_page.map_or(Ok(settings.per_page), |size| {
        super::builder::in_range("per_page", size)
    })?;
    settings.max_per_page = settings
        .chosen_max_per_page
        .unwrap_or(MAX_PER_PAGE)
        .max(settings.per_page);
    settings.count = settings.chosen_count.unwrap_or(match paging {
        PagingKind::Numbered => Count::Exact,
        PagingKind::Cursor => Count::None,
    });
    let has_bookmarks = has_bookmarks && base.has_bookmarks() && paging == PagingKind::Numbered;
    settings.url = settings.url.for_report(paging, has_bookmarks)?;
    settings.paging = paging;
    Ok(pager)
}

/// The kind of paging that it was built with.
pub fn paging(pager: &Pager) -> PagingKind {
    pager.settings.paging
}

/// Whether cursors would honour its settings.
pub fn allows_cursors(pager: &Pager) -> bool {
    pager.settings.max_items == crate::window::LAST_OFFSET
        && pager.settings.strategy.starts_anywhere()
}

/// The error that sends a client elsewhere.
pub fn redirect(url: String) -> Error {
    Error::new(ErrorKind::Redirect, format!("the page is at {url}")).with_nearest(None, url)
}

/// The scope of requests that give none.
#[cfg(feature = "landmarks")]
pub fn own_scope(pager: &Pager) -> Option<&str> {
    crate::cache::Cache::of(pager)?.scope.as_deref()
}

/// Forgets what is cached of rows that have changed.
#[cfg_attr(
    not(feature = "landmarks"),
    expect(unused_variables, reason = "nothing is cached")
)]
pub fn forget(pager: &Pager, scope: Option<&str>) -> Result<()> {
    #[cfg(feature = "landmarks")]
    if let Some(scope) = scope.or(own_scope(pager)) {
        pager.invalidate(scope)?;
    }
    Ok(())
}
