//! The read-only view of a fetch that decorators judge.

use std::borrow::Cow;

use crate::{PageInfo, Total};

/// What the pager found, as [`after`](super::Decorator::after) sees it.
#[derive(Debug)]
pub struct Outcome<'a> {
    pub(crate) page: &'a PageInfo,
    pub(crate) below_first: bool,
    pub(crate) past_sections: bool,
    pub(crate) can_count: bool,
}

impl Outcome<'_> {
    /// The page, without its items.
    pub fn page(&self) -> &PageInfo {
        self.page
    }

    /// The decoded value of one of the request's query parameters.
    pub fn param(&self, name: &str) -> Option<Cow<'_, str>> {
        self.page
            .pager
            .settings
            .url
            .param(self.page.request.url(), name)
    }

    /// Whether the request was for a position below the first. The page is then page 1, or the first
    /// of the section that the request names.
    pub fn is_below_first(&self) -> bool {
        self.below_first
    }

    /// Whether the request was for a position past the end. The page is then
    /// [out of bounds](PageInfo::is_out_of_bounds), or the first of the section that the request names.
    pub(crate) fn is_past_end(&self) -> bool {
        self.past_sections || self.page.is_out_of_bounds()
    }

    /// Whether an exact count is allowed and has not been tried yet.
    pub fn can_count(&self) -> bool {
        self.can_count
    }

    /// The number of the real page that is nearest to the request, or `None` if finding it takes
    /// a count. Where no count can be had, it is 1.
    ///
    /// Among cursor pages, 1 stands for the first and any larger number for the last.
    pub fn nearest_page(&self) -> Option<u64> {
        let page = self.page;
        match page.total() {
            _ if !page.is_out_of_bounds() => Some(page.place.number()),
            _ if page.cursor.is_some() => Some(if page.has_prev() { u64::MAX } else { 1 }),
            Some(Total::Exact(_)) => Some(page.known_pages()),
            Some(Total::AtLeast(items)) if items >= page.max_items() => Some(page.known_pages()),
            _ if self.can_count => None,
            _ => Some(1),
        }
    }
}
