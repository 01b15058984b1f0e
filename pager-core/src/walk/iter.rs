//! Walks as iterators.

use std::iter::FusedIterator;
use std::{fmt, vec};

use super::WalkState;
use crate::adapter::{Synchronous, poll_once};
use crate::{Adapter, Page, Pager, Request, Result};

impl Pager {
    /// Iterates over the pages of `source`, holding one at a time. It counts at most once.
    ///
    /// An empty source has one empty page. The walk ends after an error.
    ///
    /// ```
    /// # use pagerkit_core::Pager;
    /// let mut sizes = Vec::new();
    /// for page in Pager::new(2)?.pages(vec![1, 2, 3, 4, 5]) {
    ///     sizes.push(page?.len());
    /// }
    /// assert_eq!(sizes, [2, 2, 1]);
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    pub fn pages<A: Adapter>(&self, source: A) -> Pages<A> {
        let walk = WalkState::of_pages(self);
        Pages { source, walk }
    }

    /// Iterates over the items of all pages, holding one page at a time. It counts only if the
    /// strategy needs the total.
    ///
    /// ```
    /// # use pagerkit_core::{Pager, Result};
    /// let all: Result<Vec<u32>> = Pager::new(2)?.items(vec![1, 2, 3]).collect();
    /// assert_eq!(all?, [1, 2, 3]);
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    pub fn items<A: Adapter>(&self, source: A) -> Items<A> {
        let walk = WalkState::of_items(self);
        Items {
            pages: Pages { source, walk },
            page: vec::IntoIter::default(),
        }
    }
}

/// The iterator of [`Pager::pages`].
#[derive(Debug)]
#[must_use = "iterators do nothing unless consumed"]
pub struct Pages<A> {
    source: A,
    walk: WalkState,
}

impl<A> Pages<A> {
    /// Waits at the end for new items, for ever. Call it before `next`.
    #[cfg(feature = "cursor")]
    pub fn following(mut self, follow: super::Follow) -> Self {
        self.walk.follow(follow);
        self
    }

    /// Starts at the request's page, with its size and its URL for links. Call it before `next`.
    pub fn starting_at(mut self, request: impl Into<Request>) -> Self {
        self.walk.start_at(request.into());
        self
    }
}

impl<A: Adapter> Iterator for Pages<A> {
    type Item = Result<Page<A::Item>>;

    fn next(&mut self) -> Option<Self::Item> {
        poll_once(self.walk.next(&mut Synchronous(&mut self.source))).transpose()
    }
}

impl<A: Adapter> FusedIterator for Pages<A> {}

/// The iterator of [`Pager::items`].
#[must_use = "iterators do nothing unless consumed"]
pub struct Items<A: Adapter> {
    pages: Pages<A>,
    page: vec::IntoIter<A::Item>,
}

impl<A: Adapter> Items<A> {
    /// Waits at the end for new items, for ever. Call it before `next`.
    #[cfg(feature = "cursor")]
    pub fn following(mut self, follow: super::Follow) -> Self {
        self.pages = self.pages.following(follow);
        self
    }

    /// Starts at the request's page or cursor, in its order. Call it before `next`.
    pub fn starting_at(mut self, request: impl Into<Request>) -> Self {
        self.pages = self.pages.starting_at(request);
        self
    }
}

impl<A: Adapter> Iterator for Items<A> {
    type Item = Result<A::Item>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(item) = self.page.next() {
                return Some(Ok(item));
            }
            match self.pages.next()? {
                Ok(page) => self.page = page.into_iter(),
                Err(error) => return Some(Err(error)),
            }
        }
    }
}

impl<A: Adapter> FusedIterator for Items<A> {}

impl<A: Adapter> fmt::Debug for Items<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Items").finish_non_exhaustive()
    }
}
