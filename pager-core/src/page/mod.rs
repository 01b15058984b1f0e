//! A page: its items, and all that is known about where they lie.

#[cfg(feature = "cursor")]
mod bookmarks;
mod cursor;
mod form;
mod info;
mod json;
mod link;
mod link_header;
mod page_link;
mod received;

use std::error::Error as StdError;
use std::marker::PhantomData;
use std::ops::Deref;

#[cfg(feature = "cursor")]
pub(crate) use bookmarks::BookmarkPage;
pub(crate) use cursor::CursorPage;
pub use form::{Form, GoToForm};
pub use info::PageInfo;
pub use link::Link;
pub use page_link::PageLink;
pub use received::ReceivedPage;

use crate::{Error, Result};

/// One page of items. It dereferences to its [`PageInfo`], which has the numbers and links.
///
/// It has no tie to the adapter that it came from, and serialises to the page JSON. `S` holds the
/// items: a `Vec`, or a slice if the page came from [`paginate_slice`](crate::Pager::paginate_slice).
///
/// ```
/// # use pagerkit_core::Pager;
/// let page = Pager::new(2)?.paginate(vec!["a", "b", "c"], "/letters")?;
/// assert_eq!(page.items(), ["a", "b"]);
/// assert_eq!(page.page_count(), Some(2));
/// assert_eq!(page.next_link().unwrap().url(), "/letters?page=2");
/// assert_eq!(page.map(str::to_uppercase).items(), ["A", "B"]);
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Page<T, S = Vec<T>> {
    items: S,
    info: PageInfo,
    item: PhantomData<fn() -> T>,
}

impl<T, S> Page<T, S> {
    pub(crate) fn new(items: S, info: PageInfo) -> Self {
        let item = PhantomData;
        Self { items, info, item }
    }

    /// The numbers and links.
    pub fn info(&self) -> &PageInfo {
        &self.info
    }

    /// Takes the page apart, as for async work on its items. [`PageInfo::with_items`] joins it again.
    pub fn into_parts(self) -> (S, PageInfo) {
        (self.items, self.info)
    }

    /// The items, without the rest.
    pub fn into_items(self) -> S {
        self.items
    }

    /// Replaces all the items at once, as when one query loads the children of each.
    ///
    /// Returning another number of items is an error.
    pub fn transform<U>(self, change: impl FnOnce(S) -> Vec<U>) -> Result<Page<U>> {
        self.info.with_items(change(self.items))
    }

    /// Like [`transform`](Self::transform), but it can fail. The error becomes the source of ours.
    pub fn try_transform<U, E>(self, change: impl FnOnce(S) -> Result<Vec<U>, E>) -> Result<Page<U>>
    where
        E: Into<Box<dyn StdError + Send + Sync>>,
    {
        self.info
            .with_items(change(self.items).map_err(Error::callback)?)
    }
}

impl<T, S: AsRef<[T]>> Page<T, S> {
    /// The items.
    pub fn items(&self) -> &[T] {
        self.items.as_ref()
    }

    /// Iterates over the items.
    pub fn iter(&self) -> std::slice::Iter<'_, T> {
        self.items().iter()
    }

    /// How many items the page has.
    pub fn len(&self) -> usize {
        self.items().len()
    }

    /// Whether it has none, as for an empty source or a page past the end.
    pub fn is_empty(&self) -> bool {
        self.items().is_empty()
    }
}

impl<T, S: IntoIterator> Page<T, S> {
    /// Changes each item.
    pub fn map<U>(self, change: impl FnMut(S::Item) -> U) -> Page<U> {
        Page::new(self.items.into_iter().map(change).collect(), self.info)
    }

    /// Changes each item, and stops at the first error.
    pub fn try_map<U, E>(self, change: impl FnMut(S::Item) -> Result<U, E>) -> Result<Page<U>, E> {
        let items: Result<Vec<U>, E> = self.items.into_iter().map(change).collect();
        Ok(Page::new(items?, self.info))
    }
}

impl<T, S> Deref for Page<T, S> {
    type Target = PageInfo;

    fn deref(&self) -> &PageInfo {
        &self.info
    }
}

impl<T, S: IntoIterator> IntoIterator for Page<T, S> {
    type Item = S::Item;
    type IntoIter = S::IntoIter;

    fn into_iter(self) -> S::IntoIter {
        self.items.into_iter()
    }
}

impl<'a, T, S: AsRef<[T]>> IntoIterator for &'a Page<T, S> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
