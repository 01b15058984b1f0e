//! The wrapper that changes a source's item type, and forwards the rest.

#[cfg(feature = "list")]
use pagerkit_core::list::SeekBatch;
use pagerkit_core::sort::{Found, Seek};
use pagerkit_core::{Adapter, AsyncAdapter, BoxFuture, ErrorKind, Result, Window};

use super::inner::{AsyncInner, SyncInner, WrappedAdapter};
use crate::forward::forward;
use crate::poll::poll_once;

/// Changes each item of `source`, as a [`chain`](super::chain) of unlike sources needs. It also sees
/// the item after a page. To change just a page's items, use `Page::map`.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_adapters::adapter;
/// let lengths = adapter::map(vec!["one", "three", "four"], |word: &str| word.len());
/// assert_eq!(Pager::new(2)?.paginate(lengths, 1)?.items(), [3, 5]);
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
pub fn map<A, F, T, U>(source: A, change: F) -> Map<A, F, U>
where
    F: FnMut(T) -> U,
{
    let unused = PutBackItems {
        items: Vec::new(),
        end: 0,
    };
    Map {
        source,
        change,
        unused,
    }
}

/// The adapter of [`map`].
pub struct Map<A, F, U> {
    source: A,
    change: F,
    unused: PutBackItems<U>,
}

crate::adapter::opaque_debug!(Map<A, F, U>);

/// What the pager put back. A source that is read once cannot take changed items, so they wait here.
struct PutBackItems<U> {
    items: Vec<U>,
    /// The offset at which the latest fetch ended, as these do.
    end: u64,
}

impl<U> PutBackItems<U> {
    async fn fetch<S: WrappedAdapter>(
        &mut self,
        source: &mut S,
        change: impl FnMut(S::Item) -> U,
        window: Window,
    ) -> Result<Vec<U>> {
        let start = self.end.saturating_sub(self.items.len() as u64);
        let holds_start = (start..self.end).contains(&window.offset());
        let (reused, fresh) = match source.fetch(window).await {
            Err(error) if error.kind() == ErrorKind::CannotRewind && holds_start => {
                let rest = Window::new(self.end, window.end().saturating_sub(self.end));
                let passed = (window.offset() - start) as usize;
                if rest.is_empty() {
                    let mut wanted = self.items.drain(..passed + window.len() as usize);
                    return Ok(wanted.by_ref().skip(passed).collect());
                }
                (self.items.len() - passed, source.fetch(rest).await?)
            }
            fresh => (0, fresh?),
        };
        let mut items = std::mem::take(&mut self.items);
        items.drain(..items.len() - reused);
        items.extend(fresh.into_iter().map(change));
        self.end = window.offset() + items.len() as u64;
        Ok(items)
    }

    fn put_back(&mut self, unused: Vec<U>) {
        self.items.splice(..0, unused);
    }
}

impl<A: Adapter, F: FnMut(A::Item) -> U, U> Adapter for Map<A, F, U> {
    type Item = U;

    forward!(sync source: total total_for exact_len choose_order count_seek identity diagnose narrow count_facet);

    fn fetch(&mut self, window: Window) -> Result<Vec<U>> {
        poll_once(
            self.unused
                .fetch(&mut SyncInner(&mut self.source), &mut self.change, window),
        )
    }

    fn put_back(&mut self, unused: Vec<U>) {
        self.unused.put_back(unused);
    }

    fn seek(&mut self, seek: &Seek) -> Result<Found<U>> {
        Ok(self.source.seek(seek)?.map(&mut self.change))
    }

    #[cfg(feature = "list")]
    fn seek_batch(&mut self, batch: &SeekBatch) -> Result<Vec<Option<Found<U>>>> {
        Ok(map_each(self.source.seek_batch(batch)?, &mut self.change))
    }
}

impl<A: AsyncAdapter, F: FnMut(A::Item) -> U + Send, U: Send> AsyncAdapter for Map<A, F, U> {
    type Item = U;

    forward!(async source: total total_for exact_len choose_order count_seek identity diagnose narrow count_facet);

    fn fetch(&mut self, window: Window) -> BoxFuture<'_, Result<Vec<U>>> {
        Box::pin(async move {
            self.unused
                .fetch(&mut AsyncInner(&mut self.source), &mut self.change, window)
                .await
        })
    }

    fn put_back(&mut self, unused: Vec<U>) {
        self.unused.put_back(unused);
    }

    fn seek<'a>(&'a mut self, seek: &'a Seek) -> BoxFuture<'a, Result<Found<U>>> {
        Box::pin(async move { Ok(self.source.seek(seek).await?.map(&mut self.change)) })
    }

    #[cfg(feature = "list")]
    fn seek_batch<'a>(
        &'a mut self,
        batch: &'a SeekBatch,
    ) -> BoxFuture<'a, Result<Vec<Option<Found<U>>>>> {
        Box::pin(async move {
            Ok(map_each(
                self.source.seek_batch(batch).await?,
                &mut self.change,
            ))
        })
    }
}

#[cfg(feature = "list")]
fn map_each<T, U>(
    all: Vec<Option<Found<T>>>,
    mut change: impl FnMut(T) -> U,
) -> Vec<Option<Found<U>>> {
    all.into_iter()
        .map(|found| Some(found?.map(&mut change)))
        .collect()
}
