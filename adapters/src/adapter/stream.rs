//! The adapter for streams: the async twin of the one for iterators.

use std::error::Error as StdError;
use std::future::{poll_fn, ready};
use std::pin::Pin;

use futures_core::Stream;
use pagerkit_core::{AsyncAdapter, BoxFuture, Error, Result, Window};

use super::read_once::ReadOnce;

/// Pages a stream. Like [`from_iter`](super::from_iter), it is read once.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_adapters::adapter;
/// # futures::executor::block_on(async {
/// let events = adapter::from_stream(futures::stream::iter(1..=5));
/// assert_eq!(Pager::new(2)?.paginate_async(events, 2).await?.items(), [3, 4]);
/// # Ok::<(), pagerkit_core::Error>(()) }).unwrap();
/// ```
pub fn from_stream<S: Stream>(stream: S) -> FromStream<S, S::Item> {
    FromStream {
        stream: Box::pin(stream),
        check: Ok,
        can_fail: false,
        state: ReadOnce::new(),
    }
}

/// Like [`from_stream`], for a stream of results. An error fails the fetch, and is its source.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_adapters::adapter;
/// # futures::executor::block_on(async {
/// let events = adapter::try_from_stream(futures::stream::iter([Ok(1), Err("timed out")]));
/// let error = Pager::new(2)?.paginate_async(events, 1).await.unwrap_err();
/// assert_eq!(error.to_string(), "the data source failed: timed out");
/// # Ok::<(), pagerkit_core::Error>(()) }).unwrap();
/// ```
pub fn try_from_stream<S, T, E>(stream: S) -> FromStream<S, T>
where
    S: Stream<Item = Result<T, E>>,
    E: Into<Box<dyn StdError + Send + Sync>>,
{
    FromStream {
        stream: Box::pin(stream),
        check: |item| item.map_err(Error::adapter),
        can_fail: true,
        state: ReadOnce::new(),
    }
}

/// The adapter of [`from_stream`] and [`try_from_stream`].
pub struct FromStream<S: Stream, T> {
    stream: Pin<Box<S>>,
    check: fn(S::Item) -> Result<T>,
    can_fail: bool,
    state: ReadOnce<T>,
}

super::opaque_debug!(FromStream<S: Stream, T>);

impl<S: Stream + Send, T: Send> AsyncAdapter for FromStream<S, T> {
    type Item = T;

    fn fetch(&mut self, window: Window) -> BoxFuture<'_, Result<Vec<T>>> {
        Box::pin(async move {
            self.state.seek(window)?;
            while self.state.wants_more(window) {
                let next = poll_fn(|cx| self.stream.as_mut().poll_next(cx)).await;
                self.state.accept(window, next.map(self.check).transpose()?);
            }
            Ok(self.state.take(window))
        })
    }

    fn total(&mut self) -> BoxFuture<'_, Result<Option<u64>>> {
        Box::pin(ready(Ok(self.exact_len().or(self.state.total()))))
    }

    fn exact_len(&self) -> Option<u64> {
        let len = self.state.exact_len(self.stream.size_hint());
        len.filter(|_| !self.can_fail)
    }

    fn put_back(&mut self, unused: Vec<T>) {
        self.state.put_back(unused);
    }
}
