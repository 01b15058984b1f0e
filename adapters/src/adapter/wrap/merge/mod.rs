//! The wrapper that interleaves sorted sources.

mod call;
mod key;

use std::borrow::Borrow;

#[cfg(feature = "list")]
use pagerkit_core::list::{Condition, FacetQuery, Value};
use pagerkit_core::sort::{Found, Order, Seek};
use pagerkit_core::{Adapter, AsyncAdapter, BoxFuture, Count, Result, Total, Window};

use super::inner::{AsyncInner, SyncInner};
use crate::adapter::Sort;
use crate::poll::poll_once;
use call::MergeCall;

/// One feed from several sources that can seek, such as shards, with one cursor. Async sources are read at the same time.
///
/// `sort` compares the items. Each source must have the same keys, with values of the same types, and must order them
/// as `sort` does. Items that agree on every key go in the order of their sources.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_adapters::adapter::{self, Sort};
/// let sort = Sort::new().unique("id", |id: &u32| *id);
/// let shards = [adapter::sorted(&[1, 4, 5], &sort), adapter::sorted(&[2, 3], &sort)];
/// assert_eq!(Pager::new(3)?.paginate(adapter::merge(shards, &sort), 1)?.items(), [&1, &2, &3]);
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
pub fn merge<A, T>(sources: impl IntoIterator<Item = A>, sort: &Sort<T>) -> Merge<A, T> {
    Merge {
        sources: sources.into_iter().collect(),
        sort: sort.clone(),
        orders: None,
    }
}

/// The adapter of [`merge`].
pub struct Merge<A, T> {
    sources: Vec<A>,
    sort: Sort<T>,
    orders: Option<Orders>,
}

crate::adapter::opaque_debug!(Merge<A, T>);

/// The order that was chosen, and each source's own form of it.
struct Orders {
    merged: Order,
    own: Vec<Order>,
}

macro_rules! call {
    ($merge:ident, $kind:ident) => {
        MergeCall {
            sources: $merge.sources.iter_mut().map($kind).collect(),
            sort: &$merge.sort,
            orders: &mut $merge.orders,
        }
    };
}

impl<A: Adapter<Item: Borrow<T>>, T> Adapter for Merge<A, T> {
    type Item = A::Item;

    fn fetch(&mut self, window: Window) -> Result<Vec<A::Item>> {
        poll_once(call!(self, SyncInner).fetch(window))
    }

    fn total(&mut self) -> Result<Option<u64>> {
        poll_once(call!(self, SyncInner).total())
    }

    fn total_for(&mut self, count: Count) -> Result<Option<Total>> {
        poll_once(call!(self, SyncInner).total_for(count))
    }

    fn choose_order(&mut self, requested: Option<&str>) -> Result<Option<Order>> {
        poll_once(call!(self, SyncInner).choose_order(requested)).map(Some)
    }

    fn seek(&mut self, seek: &Seek) -> Result<Found<A::Item>> {
        poll_once(call!(self, SyncInner).seek(seek))
    }

    fn count_seek(&mut self, seek: &Seek) -> Result<Option<u64>> {
        poll_once(call!(self, SyncInner).count_seek(seek))
    }

    #[cfg(feature = "list")]
    fn narrow(&mut self, condition: &Condition) -> Result<()> {
        poll_once(call!(self, SyncInner).narrow(condition))
    }

    #[cfg(feature = "list")]
    fn count_facet(&mut self, query: &FacetQuery) -> Result<Vec<(Value, u64)>> {
        poll_once(call!(self, SyncInner).count_facet(query))
    }

    fn identity(&mut self) -> Result<Option<String>> {
        poll_once(call!(self, SyncInner).identity())
    }
}

impl<A: AsyncAdapter<Item: Borrow<T>>, T> AsyncAdapter for Merge<A, T> {
    type Item = A::Item;

    fn fetch(&mut self, window: Window) -> BoxFuture<'_, Result<Vec<A::Item>>> {
        Box::pin(call!(self, AsyncInner).fetch(window))
    }

    fn total(&mut self) -> BoxFuture<'_, Result<Option<u64>>> {
        Box::pin(call!(self, AsyncInner).total())
    }

    fn total_for(&mut self, count: Count) -> BoxFuture<'_, Result<Option<Total>>> {
        Box::pin(call!(self, AsyncInner).total_for(count))
    }

    fn choose_order<'a>(
        &'a mut self,
        requested: Option<&'a str>,
    ) -> BoxFuture<'a, Result<Option<Order>>> {
        let mut call = call!(self, AsyncInner);
        Box::pin(async move { call.choose_order(requested).await.map(Some) })
    }

    fn seek<'a>(&'a mut self, seek: &'a Seek) -> BoxFuture<'a, Result<Found<A::Item>>> {
        Box::pin(call!(self, AsyncInner).seek(seek))
    }

    fn count_seek<'a>(&'a mut self, seek: &'a Seek) -> BoxFuture<'a, Result<Option<u64>>> {
        Box::pin(call!(self, AsyncInner).count_seek(seek))
    }

    #[cfg(feature = "list")]
    fn narrow<'a>(&'a mut self, condition: &'a Condition) -> BoxFuture<'a, Result<()>> {
        Box::pin(call!(self, AsyncInner).narrow(condition))
    }

    #[cfg(feature = "list")]
    fn count_facet<'a>(
        &'a mut self,
        query: &'a FacetQuery,
    ) -> BoxFuture<'a, Result<Vec<(Value, u64)>>> {
        Box::pin(call!(self, AsyncInner).count_facet(query))
    }

    fn identity(&mut self) -> BoxFuture<'_, Result<Option<String>>> {
        Box::pin(call!(self, AsyncInner).identity())
    }
}
