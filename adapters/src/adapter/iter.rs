//! The adapter for iterators. It keeps what the pager reads ahead, so no item is lost between pages.

use std::error::Error as StdError;

use pagerkit_core::{Adapter, AsyncAdapter, Error, Result, Window};

use super::read_once::ReadOnce;

/// Pages any iterator, without cloning its items.
///
/// It is read once, so later pages can follow earlier ones, but going back is a
/// [`CannotRewind`](pagerkit_core::ErrorKind::CannotRewind) error. It has a total if its size
/// hint is exact. A deep page reads all that comes before it, so for an endless iterator set
/// `max_items`.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_adapters::adapter;
/// let words = adapter::from_iter("a b c d e".split(' '));
/// assert_eq!(Pager::new(2)?.paginate(words, 2)?.items(), ["c", "d"]);
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
pub fn from_iter<I: IntoIterator>(items: I) -> FromIter<I::IntoIter, I::Item> {
    FromIter {
        iter: items.into_iter(),
        check: Ok,
        can_fail: false,
        state: ReadOnce::new(),
    }
}

/// Like [`from_iter`], for an iterator of results. An error fails the fetch, and is its source.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_adapters::adapter;
/// use std::io::BufRead;
///
/// let lines = adapter::try_from_iter(b"one\ntwo\nthree".lines());
/// assert_eq!(Pager::new(2)?.paginate(lines, 2)?.items(), ["three"]);
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
pub fn try_from_iter<I, T, E>(items: I) -> FromIter<I::IntoIter, T>
where
    I: IntoIterator<Item = Result<T, E>>,
    E: Into<Box<dyn StdError + Send + Sync>>,
{
    FromIter {
        iter: items.into_iter(),
        check: |item| item.map_err(Error::adapter),
        can_fail: true,
        state: ReadOnce::new(),
    }
}

/// The adapter of [`from_iter`] and [`try_from_iter`]. It is also an [`AsyncAdapter`], for
/// iterators that do not block.
pub struct FromIter<I: Iterator, T> {
    iter: I,
    check: fn(I::Item) -> Result<T>,
    /// An error is not an item, so the size hint says nothing, and nothing may be skipped unseen.
    can_fail: bool,
    state: ReadOnce<T>,
}

super::opaque_debug!(FromIter<I: Iterator, T>);

impl<I: Iterator, T> FromIter<I, T> {
    /// `nth` takes constant time on ranges and vectors.
    fn skip_towards(&mut self, window: Window) {
        let certain = self.iter.size_hint().0 as u64;
        let skip = self.state.distance_to(window).min(certain);
        if skip > 0 && !self.can_fail && self.iter.nth(skip as usize - 1).is_some() {
            self.state.skipped(skip);
        }
    }
}

impl<I: Iterator, T> Adapter for FromIter<I, T> {
    type Item = T;

    fn fetch(&mut self, window: Window) -> Result<Vec<T>> {
        self.state.seek(window)?;
        self.skip_towards(window);
        while self.state.wants_more(window) {
            let next = self.iter.next().map(self.check).transpose()?;
            self.state.accept(window, next);
        }
        Ok(self.state.take(window))
    }

    fn total(&mut self) -> Result<Option<u64>> {
        Ok(Adapter::exact_len(self).or(self.state.total()))
    }

    fn exact_len(&self) -> Option<u64> {
        let len = self.state.exact_len(self.iter.size_hint());
        len.filter(|_| !self.can_fail)
    }

    fn put_back(&mut self, unused: Vec<T>) {
        self.state.put_back(unused);
    }
}

impl<I: Iterator + Send, T: Send> AsyncAdapter for FromIter<I, T> {
    pagerkit_core::ready_adapter_methods!();
}
