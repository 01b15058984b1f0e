//! What a pager reads from a query string, for describing it to clients.

use crate::url::Unit;
use crate::{Pager, PagingKind};

#[doc(hidden)]
#[derive(Debug)]
pub struct Parameters<'a> {
    /// `None` in path mode.
    pub position: Option<&'a str>,
    /// `None` for cursors.
    pub unit: Option<Unit>,
    pub before: Option<&'a str>,
    pub bookmark: Option<&'a str>,
    pub size: Option<&'a str>,
    pub sort: Option<&'a str>,
    pub per_page: u64,
    pub max_per_page: u64,
}

impl<'a> Parameters<'a> {
    pub fn of(pager: &'a Pager) -> Self {
        let (settings, url) = (&pager.settings, &pager.settings.url);
        Self {
            position: url.query_key(),
            unit: (settings.paging == PagingKind::Numbered).then(|| url.unit()),
            before: url.before_key(),
            bookmark: url.bookmark_key(),
            size: url.size_key(),
            sort: url.sort_key(),
            per_page: settings.per_page,
            max_per_page: settings.max_per_page,
        }
    }
}
