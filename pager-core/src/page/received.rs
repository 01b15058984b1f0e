//! The page JSON, as a client reads it.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::Total;

/// A page that a server sent as JSON. It passes over any key that it does not know.
///
/// To read the `facets` too, flatten it into a struct of your own.
///
/// ```
/// # use pagerkit_core::{Pager, ReceivedPage};
/// let json = serde_json::to_string(&Pager::new(2)?.paginate(vec![1, 2, 3], "/numbers")?)?;
/// let page: ReceivedPage<u32> = serde_json::from_str(&json)?;
/// assert_eq!((page.items(), page.link("next")), (&[1, 2][..], Some("/numbers?page=2")));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Deserialize)]
pub struct ReceivedPage<T> {
    items: Vec<T>,
    page: ReceivedNumbers,
    links: BTreeMap<String, Option<String>>,
}

#[derive(Debug, Clone, PartialEq, Deserialize)]
struct ReceivedNumbers {
    number: Option<u64>,
    per_page: u64,
    first_item: Option<u64>,
    last_item: Option<u64>,
    has_prev: bool,
    has_next: bool,
    out_of_bounds: bool,
    total: Option<u64>,
    total_kind: Option<String>,
    page_count: Option<u64>,
    around_index: Option<usize>,
    prev_cursor: Option<String>,
    next_cursor: Option<String>,
    start_cursor: Option<String>,
    end_cursor: Option<String>,
}

impl<T> ReceivedPage<T> {
    /// The items.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// The items, without the rest.
    pub fn into_items(self) -> Vec<T> {
        self.items
    }

    /// The page's number, from 1. Only a cursor page has none.
    pub fn number(&self) -> Option<u64> {
        self.page.number
    }

    /// The page size.
    pub fn per_page(&self) -> u64 {
        self.page.per_page
    }

    /// The position of the first item, from 1, unless the page is empty or a cursor page.
    pub fn first_item(&self) -> Option<u64> {
        self.page.first_item
    }

    /// The same for the last item.
    pub fn last_item(&self) -> Option<u64> {
        self.page.last_item
    }

    /// Whether a page comes before this one.
    pub fn has_prev(&self) -> bool {
        self.page.has_prev
    }

    /// Whether a page comes after this one.
    pub fn has_next(&self) -> bool {
        self.page.has_next
    }

    /// Whether the page lies past the end.
    pub fn is_out_of_bounds(&self) -> bool {
        self.page.out_of_bounds
    }

    /// How many items there are, if the server knows. A kind of total that is new to this version is estimated.
    pub fn total(&self) -> Option<Total> {
        self.page.total.map(match self.page.total_kind.as_deref() {
            Some("exact") => Total::Exact,
            Some("at_least") => Total::AtLeast,
            _ => Total::Estimated,
        })
    }

    /// How many pages there are, if the server knows.
    pub fn page_count(&self) -> Option<u64> {
        self.page.page_count
    }

    /// The index of the item that the request asked for.
    pub fn around_index(&self) -> Option<usize> {
        self.page.around_index
    }

    /// The token for the previous page.
    pub fn prev_cursor(&self) -> Option<&str> {
        self.page.prev_cursor.as_deref()
    }

    /// The token for the next page.
    pub fn next_cursor(&self) -> Option<&str> {
        self.page.next_cursor.as_deref()
    }

    /// The token for the items before this page's first, even if there are none yet.
    pub fn start_cursor(&self) -> Option<&str> {
        self.page.start_cursor.as_deref()
    }

    /// The token for the items after this page's last, even if there are none yet.
    pub fn end_cursor(&self) -> Option<&str> {
        self.page.end_cursor.as_deref()
    }

    /// The link with this name, if the page has it: `first`, `prev`, `self`, `next` or `last`. It may be relative.
    pub fn link(&self, name: &str) -> Option<&str> {
        self.links.get(name)?.as_deref()
    }
}
