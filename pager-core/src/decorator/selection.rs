//! What decorators may change before a fetch. The pager applies its limits to it afterwards.

use std::borrow::Cow;
use std::sync::Arc;

use crate::pager::PagerSettings;
use crate::request::RequestedCursor;
use crate::strategy::RequestedPosition;
use crate::{Error, ErrorKind, PagingKind, Request, Result};

/// The page and size that are about to be fetched, as [`before`](super::Decorator::before) sees them.
#[derive(Debug)]
pub struct Selection<'a> {
    pub(super) settings: &'a PagerSettings,
    pub(super) request: &'a Request,
    pub(crate) target: RequestedPosition,
    pub(crate) below_first: bool,
    pub(crate) per_page: u64,
    pub(crate) section: Option<WantedSection>,
    pub(crate) sort: Option<Arc<str>>,
    pub(crate) cursor: Option<RequestedCursor>,
    pub(crate) skip: u64,
}

/// The request's `section`. It is looked up later, once the strategy has its layout.
#[derive(Debug)]
pub(crate) struct WantedSection {
    pub(crate) label: String,
    /// Whether an unknown label is an error.
    pub(crate) strict: bool,
    /// Whether a bookmark finds the page, so that its number may be out of date.
    pub(crate) is_bookmarked: bool,
}

impl<'a> Selection<'a> {
    /// Runs the `before` hooks, then applies the limits and the call's own choices.
    pub(crate) fn make(settings: &'a PagerSettings, request: &'a Request) -> Result<Self> {
        request.url().check_len()?;
        let leads_on =
            |cursor: &RequestedCursor| !cursor.token.is_empty() || cursor.is_backward == Some(true);
        if settings.paging != PagingKind::Cursor && request.cursor.as_ref().is_some_and(leads_on) {
            let message = "this pager's pages have numbers, so it cannot be asked for a cursor";
            return Err(Error::new(ErrorKind::InvalidRequest, message));
        }
        let mut selection = Self {
            settings,
            request,
            target: RequestedPosition::FIRST,
            below_first: false,
            per_page: settings.per_page,
            section: None,
            sort: None,
            cursor: None,
            skip: 0,
        };
        for decorator in &settings.decorators {
            decorator.before(&mut selection)?;
        }
        selection.per_page = match request.per_page {
            Some(0) => {
                let message = "the page size must be at least 1, not 0";
                return Err(Error::new(ErrorKind::InvalidRequest, message));
            }
            Some(size) => size,
            None => selection.per_page.min(settings.max_per_page),
        };
        if let Some(number) = request.page {
            selection.set_page(number);
        }
        if let Some(offset) = request.offset {
            selection.set_offset(offset);
            selection.set_skip(offset);
        }
        selection.sort = request.sort.clone().or(selection.sort);
        selection.cursor = request.cursor.clone().or(selection.cursor);
        Ok(selection)
    }

    /// The request's path, percent-encoded.
    pub fn path(&self) -> &'a str {
        self.request.url().path()
    }

    /// The decoded value of a query parameter. If it is repeated, the last one counts.
    pub fn param(&self, name: &str) -> Option<Cow<'a, str>> {
        self.settings.url.param(self.request.url(), name)
    }

    /// The page number so far, or `None` if the position is an offset.
    pub fn page(&self) -> Option<u64> {
        match self.target {
            RequestedPosition::Index(index) => Some(index.saturating_add(1)),
            RequestedPosition::Offset(_) => None,
        }
    }

    /// The offset so far, or `None` if the position is a page number.
    pub fn offset(&self) -> Option<u64> {
        match self.target {
            RequestedPosition::Index(_) => None,
            RequestedPosition::Offset(offset) => Some(offset),
        }
    }

    /// The page size so far.
    pub fn per_page(&self) -> u64 {
        self.per_page
    }

    /// The size to which the pager will reduce a larger one.
    pub fn max_per_page(&self) -> u64 {
        self.settings.max_per_page
    }

    /// Selects a page by its number. Page 0 is below the first.
    pub fn set_page(&mut self, number: u64) {
        self.target = RequestedPosition::number(number);
        self.below_first = number == 0;
        self.cursor = None;
        self.section = None;
    }

    /// Selects the page at an item, counted from 0.
    pub fn set_offset(&mut self, offset: u64) {
        self.target = RequestedPosition::Offset(offset);
        self.below_first = false;
        self.section = None;
    }

    /// Selects a cursor page by its token.
    pub fn set_cursor(&mut self, token: &str) {
        self.cursor = Some(RequestedCursor::new(token, None));
    }

    /// Has a cursor page pass over this many items, from its cursor or from the start.
    pub fn set_skip(&mut self, count: u64) {
        self.skip = count;
    }

    /// Selects an order, written as in a URL.
    pub fn set_sort(&mut self, order: &str) {
        self.sort = Some(order.into());
    }

    /// Selects a page size. A size of 0 selects the configured one.
    pub fn set_per_page(&mut self, size: u64) {
        self.per_page = if size == 0 {
            self.settings.per_page
        } else {
            size
        };
    }
}
