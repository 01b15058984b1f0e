//! A page's numbers.

use std::fmt;
use std::sync::Arc;

use super::CursorPage;
use crate::sort::Order;
use crate::strategy::{Cut, Layout, PagePlacement};
use crate::{Error, ErrorKind, Page, Pager, Request, Result, Total, Window};

/// A page without its items: its numbers, its links and its series.
///
/// Every [`Page`] has one, and [`Pager::locate`] makes one from numbers alone.
#[derive(Clone)]
pub struct PageInfo {
    pub(crate) pager: Pager,
    pub(crate) request: Request,
    pub(crate) layout: Layout,
    pub(crate) place: PagePlacement,
    /// The offset of the first item. With bookmarks, writes can part it from the place's.
    pub(crate) start: u64,
    /// `None` on the last page if only the page count is known.
    pub(crate) len: Option<u64>,
    pub(crate) has_next: bool,
    pub(crate) out_of_bounds: bool,
    pub(crate) total: Option<Total>,
    pub(crate) page_count: Option<u64>,
    /// The page count or, without one, the last page that is known to exist.
    pub(crate) known_pages: u64,
    pub(crate) order: Option<Order>,
    pub(crate) around_index: Option<usize>,
    /// With this, `place` says nothing.
    pub(crate) cursor: Option<Arc<CursorPage>>,
    #[cfg(feature = "cursor")]
    pub(crate) bookmarks: Option<Arc<super::BookmarkPage>>,
    #[cfg(feature = "list")]
    pub(crate) list: Option<Arc<crate::list::ListState>>,
}

impl PageInfo {
    /// The page's number, from 1. Only a cursor page has none.
    pub fn number(&self) -> Option<u64> {
        self.cursor.is_none().then(|| self.place.number())
    }

    /// The order of the items, if the source has sort keys.
    pub fn order(&self) -> Option<&Order> {
        self.order.as_ref()
    }

    /// The pager that made the page.
    pub fn pager(&self) -> &Pager {
        &self.pager
    }

    /// The page size. The last page can have fewer items or, when it is merged, more.
    pub fn per_page(&self) -> u64 {
        let own = self.cut().strategy.own_size(&self.layout);
        own.unwrap_or(self.layout.per_page())
    }

    /// Where the page's items lie in the source: the `OFFSET` and `LIMIT` that fetch them.
    ///
    /// A cursor page has no position, so its window starts at 0.
    pub fn window(&self) -> Window {
        Window::new(self.start, self.len.unwrap_or(self.place.span.capacity()))
    }

    /// The position of the first item in the source, from 1, unless the page is empty or a cursor page.
    pub fn first_item(&self) -> Option<u64> {
        let window = self.window();
        (!window.is_empty() && self.cursor.is_none()).then(|| window.offset() + 1)
    }

    /// The position of the last item in the source, from 1, unless the page is empty or a cursor page.
    pub fn last_item(&self) -> Option<u64> {
        self.first_item().and(self.len).map(|_| self.window().end())
    }

    /// The index on this page of the item that `around` or `start_from` led to.
    pub fn around_index(&self) -> Option<usize> {
        self.around_index
    }

    /// Whether a page comes before this one.
    ///
    /// To draw a link, ask [`prev_link`](Self::prev_link) instead. A source that can be read only forwards,
    /// such as a remote API, has earlier cursor pages, but only [`first_link`](Self::first_link) leads back.
    pub fn has_prev(&self) -> bool {
        self.cursor
            .as_ref()
            .map_or(self.place.span.start() > 0, |cursor| cursor.has_prev)
    }

    /// Whether a page comes after this one. This comes from the fetch, never from a count.
    pub fn has_next(&self) -> bool {
        self.has_next
    }

    /// Whether this is the first page.
    pub fn is_first(&self) -> bool {
        !self.has_prev() && !self.out_of_bounds
    }

    /// Whether this is the last page. A page past the end is not.
    pub fn is_last(&self) -> bool {
        !self.has_next && !self.out_of_bounds
    }

    /// Whether the page lies past the end, or past `max_items`. It is then empty.
    pub fn is_out_of_bounds(&self) -> bool {
        self.out_of_bounds
    }

    /// The previous page's number. From past the end, it is the last page that is known to exist.
    pub fn prev_number(&self) -> Option<u64> {
        Some(self.prev_link()?.page()?.number())
    }

    /// The next page's number.
    pub fn next_number(&self) -> Option<u64> {
        Some(self.next_link()?.page()?.number())
    }

    /// How many items the source has, if that is known.
    pub fn total(&self) -> Option<Total> {
        self.total
    }

    /// How many pages there are, if the total is exact or estimated. An empty source has one.
    pub fn page_count(&self) -> Option<u64> {
        self.page_count
    }

    /// Whether the last page has at least as many items as its size, if the total is exact.
    pub fn last_page_is_full(&self) -> Option<bool> {
        let last = self.cut().page(self.page_count? - 1);
        Some(self.reachable_total()? >= last.span.end())
    }

    /// Joins items to the page. It is an error if they are not as many as the page has.
    ///
    /// ```
    /// # use pagerkit_core::Pager;
    /// let info = Pager::new(2)?.locate(5, 3)?;
    /// assert_eq!((info.window().offset(), info.window().len()), (4, 1));
    /// assert_eq!(info.with_items(vec!["e"])?.items(), ["e"]);
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    pub fn with_items<T>(mut self, items: Vec<T>) -> Result<Page<T>> {
        let (given, room) = (items.len() as u64, self.window().len());
        if given > room || self.len.is_some_and(|len| given != len) {
            let message = format!("a page of {room} items was given {given} in their place");
            return Err(Error::new(ErrorKind::Callback, message));
        }
        self.len = Some(given);
        Ok(Page::new(items, self))
    }

    /// The source gave only `len` items, fewer than its own length promised. The items win.
    pub(crate) fn end_after(&mut self, len: u64) {
        let start = self.place.span.start();
        (self.len, self.has_next, self.out_of_bounds) = (Some(len), false, len == 0 && start > 0);
        self.known_pages =
            self.place.number() - u64::from(self.out_of_bounds && self.place.index > 0);
        self.total = (!self.out_of_bounds).then_some(Total::Exact(start + len));
        self.page_count = self.total.map(|_| self.known_pages);
    }

    pub(crate) fn known_pages(&self) -> u64 {
        self.known_pages
    }

    pub(crate) fn max_items(&self) -> u64 {
        self.pager.settings.max_items
    }

    /// How many items the pages hold in all, if that is certain.
    pub(crate) fn reachable_total(&self) -> Option<u64> {
        Some(self.total?.exact()?.min(self.max_items()))
    }

    pub(crate) fn cut(&self) -> Cut<'_> {
        self.pager.settings.cut(self.layout)
    }
}

impl fmt::Debug for PageInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PageInfo")
            .field("number", &self.number())
            .field("per_page", &self.per_page())
            .field("window", &self.window())
            .field("has_next", &self.has_next)
            .field("out_of_bounds", &self.out_of_bounds)
            .field("total", &self.total)
            .field("page_count", &self.page_count)
            .finish_non_exhaustive()
    }
}
