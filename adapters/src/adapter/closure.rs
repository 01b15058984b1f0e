//! Adapters made of a sync or an async closure, for a source that needs no type of its own.

use std::future::{Ready, ready};

use pagerkit_core::{Adapter, AsyncAdapter, BoxFuture, Result, Window};

/// Pages a closure that does what [`Adapter::fetch`] does.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_adapters::adapter;
/// let letters = ["a", "b", "c", "d", "e"];
/// let source = adapter::from_fn(|window| Ok(window.slice(&letters).to_vec()))
///     .with_total(|| Ok(letters.len() as u64));
/// assert_eq!(Pager::new(2)?.paginate(source, 1)?.page_count(), Some(3));
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
pub fn from_fn<F, T>(fetch: F) -> FromFn<F>
where
    F: FnMut(Window) -> Result<Vec<T>>,
{
    FromFn { fetch, total: None }
}

/// The adapter of [`from_fn`].
#[derive(Clone)]
pub struct FromFn<F, C = fn() -> Result<u64>> {
    fetch: F,
    total: Option<C>,
}

super::opaque_debug!(FromFn<F, C>);

impl<F> FromFn<F> {
    /// Adds a closure that counts the items. It runs only when the pager wants a total.
    pub fn with_total<C: FnMut() -> Result<u64>>(self, total: C) -> FromFn<F, C> {
        FromFn {
            fetch: self.fetch,
            total: Some(total),
        }
    }
}

impl<F, C, T> Adapter for FromFn<F, C>
where
    F: FnMut(Window) -> Result<Vec<T>>,
    C: FnMut() -> Result<u64>,
{
    type Item = T;

    fn fetch(&mut self, window: Window) -> Result<Vec<T>> {
        (self.fetch)(window)
    }

    fn total(&mut self) -> Result<Option<u64>> {
        self.total.as_mut().map(|total| total()).transpose()
    }
}

/// Like [`from_fn`], for a closure that returns a future.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_adapters::adapter;
/// # futures::executor::block_on(async {
/// let letters = &["a", "b", "c", "d", "e"];
/// let source = adapter::from_async_fn(|window| async move { Ok(window.slice(letters).to_vec()) })
///     .with_total(|| async { Ok(letters.len() as u64) });
/// assert_eq!(Pager::new(2)?.paginate_async(source, 1).await?.page_count(), Some(3));
/// # Ok::<(), pagerkit_core::Error>(()) }).unwrap();
/// ```
pub fn from_async_fn<F, Fetch, T>(fetch: F) -> FromAsyncFn<F>
where
    F: FnMut(Window) -> Fetch,
    Fetch: Future<Output = Result<Vec<T>>>,
{
    FromAsyncFn { fetch, total: None }
}

/// The adapter of [`from_async_fn`].
#[derive(Clone)]
pub struct FromAsyncFn<F, C = fn() -> Ready<Result<u64>>> {
    fetch: F,
    total: Option<C>,
}

super::opaque_debug!(FromAsyncFn<F, C>);

impl<F> FromAsyncFn<F> {
    /// Adds a closure that counts the items. It runs only when the pager wants a total.
    pub fn with_total<C, Counting>(self, total: C) -> FromAsyncFn<F, C>
    where
        C: FnMut() -> Counting,
        Counting: Future<Output = Result<u64>>,
    {
        FromAsyncFn {
            fetch: self.fetch,
            total: Some(total),
        }
    }
}

impl<F, Fetch, C, Counting, T> AsyncAdapter for FromAsyncFn<F, C>
where
    F: FnMut(Window) -> Fetch + Send,
    Fetch: Future<Output = Result<Vec<T>>> + Send,
    C: FnMut() -> Counting + Send,
    Counting: Future<Output = Result<u64>> + Send,
    T: Send,
{
    type Item = T;

    fn fetch(&mut self, window: Window) -> BoxFuture<'_, Result<Vec<T>>> {
        Box::pin(async move { (self.fetch)(window).await })
    }

    fn total(&mut self) -> BoxFuture<'_, Result<Option<u64>>> {
        match &mut self.total {
            Some(total) => Box::pin(async move { total().await.map(Some) }),
            None => Box::pin(ready(Ok(None))),
        }
    }
}
