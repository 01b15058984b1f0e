//! A spy for tests that assert how often a source is asked.

use std::future::ready;

use crate::checkup::Finding;
#[cfg(feature = "list")]
use crate::list::{Condition, FacetQuery, SeekBatch, Value};
use crate::sort::{Found, Order, Seek};
use crate::{Adapter, AsyncAdapter, BoxFuture, Count, Result, Total, Window};

/// Wraps an adapter, sync or async, and records which fetches and counts ran.
///
/// ```
/// # use pagerkit_core::{Count, Pager, Window, testing::{Call, Recording}};
/// let mut source = Recording::new(vec![0; 65]).hide_len();
/// Pager::new(10)?.paginate(&mut source, 2)?;
/// assert_eq!(source.calls(), [Call::Fetch(Window::new(10, 11)), Call::Count(Count::Exact)]);
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Recording<A> {
    inner: A,
    calls: Vec<Call>,
    shows_len: bool,
    shows_total: bool,
}

/// What a pager asked of an adapter.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Call {
    /// The items in this window.
    Fetch(Window),
    /// A count of this kind.
    Count(Count),
    /// The items in this window of those after a key.
    Seek(Window),
    /// A count of the items after a key.
    CountSeek,
    /// The seeks of several parents, together.
    SeekBatch,
}

impl<A> Recording<A> {
    /// Records the calls to `adapter`, and changes nothing else.
    pub fn new(adapter: A) -> Self {
        Self {
            inner: adapter,
            calls: Vec::new(),
            shows_len: true,
            shows_total: true,
        }
    }

    /// Hides [`Adapter::exact_len`], so that a `Vec` is fetched and counted as a database is.
    #[must_use]
    pub fn hide_len(mut self) -> Self {
        self.shows_len = false;
        self
    }

    /// Hides the total too, as for a source that cannot count.
    #[must_use]
    pub fn hide_total(mut self) -> Self {
        self.shows_total = false;
        self.hide_len()
    }

    /// The calls so far, in order.
    pub fn calls(&self) -> &[Call] {
        &self.calls
    }

    /// The windows that were fetched, in order.
    pub fn fetches(&self) -> Vec<Window> {
        let windows = self.calls.iter().filter_map(|call| match call {
            Call::Fetch(window) => Some(*window),
            _ => None,
        });
        windows.collect()
    }

    /// How many counts were asked for, of any kind.
    pub fn counts(&self) -> usize {
        self.calls
            .iter()
            .filter(|call| matches!(call, Call::Count(_)))
            .count()
    }

    fn counter(&mut self, count: Count) -> Option<&mut A> {
        self.calls.push(Call::Count(count));
        self.shows_total.then_some(&mut self.inner)
    }
}

impl<A: Adapter> Adapter for Recording<A> {
    type Item = A::Item;

    fn fetch(&mut self, window: Window) -> Result<Vec<A::Item>> {
        self.calls.push(Call::Fetch(window));
        self.inner.fetch(window)
    }

    fn total(&mut self) -> Result<Option<u64>> {
        self.counter(Count::Exact).map_or(Ok(None), A::total)
    }

    fn total_for(&mut self, count: Count) -> Result<Option<Total>> {
        let counter = self.counter(count);
        counter.map_or(Ok(None), |inner| inner.total_for(count))
    }

    fn exact_len(&self) -> Option<u64> {
        self.inner.exact_len().filter(|_| self.shows_len)
    }

    fn put_back(&mut self, unused: Vec<A::Item>) {
        self.inner.put_back(unused);
    }

    fn choose_order(&mut self, requested: Option<&str>) -> Result<Option<Order>> {
        self.inner.choose_order(requested)
    }

    fn seek(&mut self, seek: &Seek) -> Result<Found<A::Item>> {
        self.calls.push(Call::Seek(seek.window()));
        self.inner.seek(seek)
    }

    #[cfg(feature = "list")]
    fn narrow(&mut self, condition: &Condition) -> Result<()> {
        self.inner.narrow(condition)
    }

    #[cfg(feature = "list")]
    fn count_facet(&mut self, query: &FacetQuery) -> Result<Vec<(Value, u64)>> {
        self.inner.count_facet(query)
    }

    fn count_seek(&mut self, seek: &Seek) -> Result<Option<u64>> {
        self.calls.push(Call::CountSeek);
        match self.shows_total {
            true => self.inner.count_seek(seek),
            false => Ok(None),
        }
    }

    #[cfg(feature = "list")]
    fn seek_batch(&mut self, batch: &SeekBatch) -> Result<Vec<Option<Found<A::Item>>>> {
        self.calls.push(Call::SeekBatch);
        self.inner.seek_batch(batch)
    }

    fn identity(&mut self) -> Result<Option<String>> {
        self.inner.identity()
    }

    fn diagnose(&mut self) -> Result<Vec<Finding>> {
        self.inner.diagnose()
    }
}

impl<A: AsyncAdapter> AsyncAdapter for Recording<A> {
    type Item = A::Item;

    fn fetch(&mut self, window: Window) -> BoxFuture<'_, Result<Vec<A::Item>>> {
        self.calls.push(Call::Fetch(window));
        self.inner.fetch(window)
    }

    fn total(&mut self) -> BoxFuture<'_, Result<Option<u64>>> {
        match self.counter(Count::Exact) {
            Some(inner) => inner.total(),
            None => Box::pin(ready(Ok(None))),
        }
    }

    fn total_for(&mut self, count: Count) -> BoxFuture<'_, Result<Option<Total>>> {
        match self.counter(count) {
            Some(inner) => inner.total_for(count),
            None => Box::pin(ready(Ok(None))),
        }
    }

    fn exact_len(&self) -> Option<u64> {
        self.inner.exact_len().filter(|_| self.shows_len)
    }

    fn put_back(&mut self, unused: Vec<A::Item>) {
        self.inner.put_back(unused);
    }

    fn choose_order<'a>(
        &'a mut self,
        requested: Option<&'a str>,
    ) -> BoxFuture<'a, Result<Option<Order>>> {
        self.inner.choose_order(requested)
    }

    fn seek<'a>(&'a mut self, seek: &'a Seek) -> BoxFuture<'a, Result<Found<A::Item>>> {
        self.calls.push(Call::Seek(seek.window()));
        self.inner.seek(seek)
    }

    #[cfg(feature = "list")]
    fn narrow<'a>(&'a mut self, condition: &'a Condition) -> BoxFuture<'a, Result<()>> {
        self.inner.narrow(condition)
    }

    #[cfg(feature = "list")]
    fn count_facet<'a>(
        &'a mut self,
        query: &'a FacetQuery,
    ) -> BoxFuture<'a, Result<Vec<(Value, u64)>>> {
        self.inner.count_facet(query)
    }

    fn count_seek<'a>(&'a mut self, seek: &'a Seek) -> BoxFuture<'a, Result<Option<u64>>> {
        self.calls.push(Call::CountSeek);
        match self.shows_total {
            true => self.inner.count_seek(seek),
            false => Box::pin(ready(Ok(None))),
        }
    }

    #[cfg(feature = "list")]
    fn seek_batch<'a>(
        &'a mut self,
        batch: &'a SeekBatch,
    ) -> BoxFuture<'a, Result<Vec<Option<Found<A::Item>>>>> {
        self.calls.push(Call::SeekBatch);
        self.inner.seek_batch(batch)
    }

    fn identity(&mut self) -> BoxFuture<'_, Result<Option<String>>> {
        self.inner.identity()
    }

    fn diagnose(&mut self) -> BoxFuture<'_, Result<Vec<Finding>>> {
        self.inner.diagnose()
    }
}
