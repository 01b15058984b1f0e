//! A remote API that gives its items in batches, each with the token of the next.

mod reader;

use std::future::ready;

use pagerkit_core::sort::{Found, Order, Seek};
use pagerkit_core::{Adapter, AsyncAdapter, BoxFuture, Result, Window};

use reader::BatchReader;

use crate::poll::poll_once;

/// Pages a remote API. `fetch` takes a token, or `None` at the start, and gives that batch's items and
/// the next token. No token, or an empty one, ends the source; an empty batch does not.
///
/// Batches need not be the size of pages. A numbered page reads all the batches before it. A cursor
/// holds the API's token, so its page reads only its own, but it leads only forwards.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_adapters::adapter;
/// let api = adapter::from_tokens(|token| Ok(match token.as_deref() {
///     None => (vec![1, 2, 3], Some("a".to_owned())),
///     Some("a") => (vec![], Some("b".to_owned())),
///     Some(_) => (vec![4, 5], None),
/// }));
/// assert_eq!(Pager::new(2)?.paginate(api, 2)?.items(), [3, 4]);
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
pub fn from_tokens<F, T>(fetch: F) -> FromTokens<F, T>
where
    F: FnMut(Option<String>) -> Result<(Vec<T>, Option<String>)>,
{
    FromTokens {
        fetch,
        reader: BatchReader::new(),
    }
}

/// The adapter of [`from_tokens`].
pub struct FromTokens<F, T> {
    fetch: F,
    reader: BatchReader<T>,
}

super::opaque_debug!(FromTokens<F, T>);

impl<F, T> Adapter for FromTokens<F, T>
where
    F: FnMut(Option<String>) -> Result<(Vec<T>, Option<String>)>,
{
    type Item = T;

    fn fetch(&mut self, window: Window) -> Result<Vec<T>> {
        poll_once(
            self.reader
                .fetch(|token| ready((self.fetch)(token)), window),
        )
    }

    fn total(&mut self) -> Result<Option<u64>> {
        Ok(self.reader.total())
    }

    fn put_back(&mut self, unused: Vec<T>) {
        self.reader.put_back(unused);
    }

    fn choose_order(&mut self, _: Option<&str>) -> Result<Option<Order>> {
        reader::order().map(Some)
    }

    fn seek(&mut self, seek: &Seek) -> Result<Found<T>> {
        poll_once(reader::seek(|token| ready((self.fetch)(token)), seek))
    }
}

/// Like [`from_tokens`], for a closure that returns a future.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_adapters::adapter;
/// # futures::executor::block_on(async {
/// let api = adapter::from_async_tokens(|token| async move {
///     Ok(match token {
///         None => (vec![1, 2, 3], Some("a".to_owned())),
///         Some(_) => (vec![4, 5], None),
///     })
/// });
/// assert_eq!(Pager::new(2)?.paginate_async(api, 2).await?.items(), [3, 4]);
/// # Ok::<(), pagerkit_core::Error>(()) }).unwrap();
/// ```
pub fn from_async_tokens<F, Fetch, T>(fetch: F) -> FromAsyncTokens<F, T>
where
    F: FnMut(Option<String>) -> Fetch,
    Fetch: Future<Output = Result<(Vec<T>, Option<String>)>>,
{
    FromAsyncTokens {
        fetch,
        reader: BatchReader::new(),
    }
}

/// The adapter of [`from_async_tokens`].
pub struct FromAsyncTokens<F, T> {
    fetch: F,
    reader: BatchReader<T>,
}

super::opaque_debug!(FromAsyncTokens<F, T>);

impl<F, Fetch, T: Send> AsyncAdapter for FromAsyncTokens<F, T>
where
    F: FnMut(Option<String>) -> Fetch + Send,
    Fetch: Future<Output = Result<(Vec<T>, Option<String>)>> + Send,
{
    type Item = T;

    fn fetch(&mut self, window: Window) -> BoxFuture<'_, Result<Vec<T>>> {
        Box::pin(async move { self.reader.fetch(&mut self.fetch, window).await })
    }

    fn total(&mut self) -> BoxFuture<'_, Result<Option<u64>>> {
        Box::pin(ready(Ok(self.reader.total())))
    }

    fn put_back(&mut self, unused: Vec<T>) {
        self.reader.put_back(unused);
    }

    fn choose_order<'a>(&'a mut self, _: Option<&'a str>) -> BoxFuture<'a, Result<Option<Order>>> {
        Box::pin(ready(reader::order().map(Some)))
    }

    fn seek<'a>(&'a mut self, seek: &'a Seek) -> BoxFuture<'a, Result<Found<T>>> {
        Box::pin(async move { reader::seek(&mut self.fetch, seek).await })
    }
}
