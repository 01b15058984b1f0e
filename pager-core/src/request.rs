//! What a caller asks a pager for.

use std::sync::Arc;

use crate::Count;
use crate::url::RequestUrl;

/// Which page to give: a URL, a page number, a page size, or any mix of them.
///
/// A number or size set here beats the URL's, and `max_per_page` does not limit it. Where only
/// one is needed, pass it directly: a `u64` is a page number, and a string is a URL.
///
/// ```
/// # use pagerkit_core::{Pager, Request};
/// let (pager, rows) = (Pager::new(10)?, [0; 65]);
/// assert_eq!(pager.paginate_slice(&rows, 3)?.number(), Some(3));
/// assert_eq!(pager.paginate_slice(&rows, "/items?page=4")?.number(), Some(4));
///
/// let request = Request::from("/items?page=2").per_page(50);
/// assert_eq!(pager.paginate_slice(&rows, request)?.len(), 15);
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Request {
    pub(crate) url: Option<Arc<RequestUrl>>,
    pub(crate) page: Option<u64>,
    pub(crate) offset: Option<u64>,
    pub(crate) per_page: Option<u64>,
    pub(crate) count: Option<Count>,
    pub(crate) sort: Option<Arc<str>>,
    pub(crate) cursor: Option<RequestedCursor>,
    pub(crate) identity: Option<Arc<str>>,
    pub(crate) scope: Option<Arc<str>>,
    #[cfg(feature = "cursor")]
    pub(crate) anchor: Option<Arc<Anchor>>,
    #[cfg(feature = "cursor")]
    pub(crate) wants_position: bool,
    #[cfg(feature = "list")]
    pub(crate) list: Option<Arc<crate::list::ListRequest>>,
}

/// What a request names in place of a position, as text.
#[cfg(feature = "cursor")]
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Anchor {
    /// A value for each part of the unique key.
    Item(Vec<String>),
    /// A value of the order's first key.
    Value(String),
}

/// A cursor that was asked for.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[cfg_attr(
    not(feature = "cursor"),
    allow(dead_code, reason = "no pager reads it")
)]
pub(crate) struct RequestedCursor {
    pub(crate) token: Arc<str>,
    /// Which way to go from its item, if not the way that the token says.
    pub(crate) is_backward: Option<bool>,
    /// The token of the item to stop before.
    pub(crate) until: Option<Arc<str>>,
}

impl RequestedCursor {
    pub(crate) fn new(token: &str, is_backward: Option<bool>) -> Self {
        let token = token.into();
        Self {
            token,
            is_backward,
            until: None,
        }
    }
}

impl Request {
    /// The first page, with links to `/`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks for this page, counted from 1. Page 0 is below the first, as it is in a URL.
    #[must_use]
    pub fn page(mut self, number: u64) -> Self {
        (self.page, self.offset) = (Some(number), None);
        self
    }

    /// Asks for the page at this item, counted from 0. A cursor pager counts from its cursor.
    ///
    /// ```
    /// # use pagerkit_core::{Pager, Request};
    /// let page = Pager::new(2)?.paginate(vec!['a', 'b', 'c', 'd'], Request::new().offset(1))?;
    /// assert_eq!(page.items(), ['b', 'c']);
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    #[must_use]
    pub fn offset(mut self, offset: u64) -> Self {
        (self.page, self.offset) = (None, Some(offset));
        self
    }

    /// Counts the source in this way, in place of the pager's.
    #[must_use]
    pub fn count(mut self, count: Count) -> Self {
        self.count = Some(count);
        self
    }

    /// Asks for pages of this size. The pager refuses 0.
    #[must_use]
    pub fn per_page(mut self, size: u64) -> Self {
        self.per_page = Some(size);
        self
    }

    /// Asks for this order, written as in a URL: `-date,name`.
    #[must_use]
    pub fn sort(mut self, order: &str) -> Self {
        self.sort = Some(order.into());
        self
    }

    /// Asks for the cursor page that a token leads to. An empty one leads to the first.
    #[must_use]
    pub fn cursor(self, token: &str) -> Self {
        self.with_cursor(token, None)
    }

    /// Asks for the items after the one that a token falls on.
    #[must_use]
    pub fn after(self, token: &str) -> Self {
        self.with_cursor(token, Some(false))
    }

    /// Asks for the items before the one that a token falls on or, if it is empty, for the last.
    #[must_use]
    pub fn before(self, token: &str) -> Self {
        self.with_cursor(token, Some(true))
    }

    /// Asks for the page that holds the item with this unique key. If that key has several parts, call it for each.
    ///
    /// If no page does, that is a [`NoSuchItem`](crate::ErrorKind::NoSuchItem).
    #[cfg(feature = "cursor")]
    #[must_use]
    pub fn around(mut self, value: impl std::fmt::Display) -> Self {
        let mut values = match self.anchor.as_deref() {
            Some(Anchor::Item(values)) => values.clone(),
            _ => Vec::new(),
        };
        values.push(value.to_string());
        self.anchor = Some(Arc::new(Anchor::Item(values)));
        self
    }

    /// Starts at a value of the order's first key, such as a date or a letter: at the first item that has that value or
    /// comes after it.
    ///
    /// A numbered pager gives the page that holds that item, or else the last. A [`cursor`](Self::cursor) that is not empty beats it.
    #[cfg(feature = "cursor")]
    #[must_use]
    pub fn start_from(mut self, value: impl std::fmt::Display) -> Self {
        self.anchor = Some(Arc::new(Anchor::Value(value.to_string())));
        self
    }

    /// Has [`Pager::neighbours`](crate::Pager::neighbours) also find the item's position and the total, for two counts.
    #[cfg(feature = "cursor")]
    #[must_use]
    pub fn with_position(mut self) -> Self {
        self.wants_position = true;
        self
    }

    /// Names the items, for cursors and caches, as [`Adapter::identity`](crate::Adapter::identity) does.
    ///
    /// Cursors are bound to it in place of the source's own name. So use it for data in memory, for a
    /// query whose binds change by themselves, as the time does, and for tokens that must outlive a change
    /// to the query's text. A cache uses both names, so that two queries never share an entry.
    #[must_use]
    pub fn identity(mut self, name: &str) -> Self {
        self.identity = Some(name.into());
        self
    }

    /// Names what decides the rows beside the query, such as the database and the tenant.
    ///
    /// Cached totals and landmarks are never shared between scopes.
    #[must_use]
    pub fn scope(mut self, scope: &str) -> Self {
        self.scope = Some(scope.into());
        self
    }

    /// The URL's path, percent-encoded so that a link can repeat it. It starts with exactly one `/`.
    pub fn path(&self) -> &str {
        self.url().path()
    }

    /// The URL's query without its `?`, percent-encoded likewise.
    pub fn query(&self) -> &str {
        &self.url().query
    }

    fn with_cursor(mut self, token: &str, is_backward: Option<bool>) -> Self {
        self.cursor = Some(RequestedCursor::new(token, is_backward));
        self
    }

    /// Whether the call says where the page is, so that the URL does not.
    pub(crate) fn has_position(&self) -> bool {
        self.page.is_some() || self.offset.is_some()
    }

    pub(crate) fn url(&self) -> &RequestUrl {
        self.url.as_deref().unwrap_or(RequestUrl::root())
    }
}

impl From<u64> for Request {
    fn from(number: u64) -> Self {
        Self::new().page(number)
    }
}

/// A path with its query, as in `/items?page=2`. A scheme and host are ignored.
impl From<&str> for Request {
    fn from(url: &str) -> Self {
        Self {
            url: Some(Arc::new(RequestUrl::parse(url))),
            ..Self::default()
        }
    }
}

impl From<&String> for Request {
    fn from(url: &String) -> Self {
        url.as_str().into()
    }
}

impl From<String> for Request {
    fn from(url: String) -> Self {
        url.as_str().into()
    }
}

impl From<&Request> for Request {
    fn from(request: &Request) -> Self {
        request.clone()
    }
}
