//! The wrapper that answers counts itself, and forwards the rest to its source.

use std::future::ready;

#[cfg(feature = "list")]
use pagerkit_core::list::Condition;
use pagerkit_core::sort::Order;
use pagerkit_core::{Adapter, AsyncAdapter, BoxFuture, Count, Result, Total};

use crate::forward::forward;

/// Gives `source` a total that you know, so that it is not counted. Where the items and the total
/// disagree, the items win. A list that is filtered is counted.
///
/// If something needs an exact total and this one is not, the source is asked for it. With
/// bookmarks, an exact total places the pages near the end, so give an estimated one if it may be off.
///
/// ```
/// # use pagerkit_core::{Pager, Total};
/// # use pagerkit_adapters::adapter;
/// let words = adapter::from_iter("a b c d e".split(' '));
/// let page = Pager::new(2)?.paginate(adapter::with_total(words, Total::Exact(5)), 1)?;
/// assert_eq!(page.page_count(), Some(3));
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
pub fn with_total<A>(source: A, total: impl Into<Total>) -> WithTotal<A> {
    let total = total.into();
    WithTotal {
        source,
        total,
        is_narrowed: false,
    }
}

/// The adapter of [`with_total`].
#[derive(Debug, Clone)]
pub struct WithTotal<A> {
    source: A,
    total: Total,
    /// The total is of all the items, and not of those that a list's filters keep.
    is_narrowed: bool,
}

impl<A: Adapter> Adapter for WithTotal<A> {
    type Item = A::Item;

    forward!(sync source: fetch exact_len put_back seek count_seek seek_batch identity diagnose count_facet);

    #[cfg(feature = "list")]
    fn narrow(&mut self, condition: &Condition) -> Result<()> {
        self.is_narrowed = true;
        self.source.narrow(condition)
    }

    fn choose_order(&mut self, requested: Option<&str>) -> Result<Option<Order>> {
        self.is_narrowed = false;
        Ok(self
            .source
            .choose_order(requested)?
            .map(Order::without_far_end))
    }

    fn total(&mut self) -> Result<Option<u64>> {
        match self.total.exact().filter(|_| !self.is_narrowed) {
            None => self.source.total(),
            exact => Ok(exact),
        }
    }

    fn total_for(&mut self, count: Count) -> Result<Option<Total>> {
        match self.is_narrowed {
            true => self.source.total_for(count),
            false => Ok(Some(self.total)),
        }
    }
}

impl<A: AsyncAdapter> AsyncAdapter for WithTotal<A> {
    type Item = A::Item;

    forward!(async source: fetch exact_len put_back seek count_seek seek_batch identity diagnose count_facet);

    #[cfg(feature = "list")]
    fn narrow<'a>(&'a mut self, condition: &'a Condition) -> BoxFuture<'a, Result<()>> {
        self.is_narrowed = true;
        self.source.narrow(condition)
    }

    fn choose_order<'a>(
        &'a mut self,
        requested: Option<&'a str>,
    ) -> BoxFuture<'a, Result<Option<Order>>> {
        self.is_narrowed = false;
        let order = self.source.choose_order(requested);
        Box::pin(async move { Ok(order.await?.map(Order::without_far_end)) })
    }

    fn total(&mut self) -> BoxFuture<'_, Result<Option<u64>>> {
        match self.total.exact().filter(|_| !self.is_narrowed) {
            None => self.source.total(),
            exact => Box::pin(ready(Ok(exact))),
        }
    }

    fn total_for(&mut self, count: Count) -> BoxFuture<'_, Result<Option<Total>>> {
        match self.is_narrowed {
            true => self.source.total_for(count),
            false => Box::pin(ready(Ok(Some(self.total)))),
        }
    }
}
