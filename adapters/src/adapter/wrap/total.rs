//! The wrapper that answers counts itself, and forwards the rest to its source.

use std::future::ready;

use pagerkit_core::sort::Order;
use pagerkit_core::{Adapter, AsyncAdapter, BoxFuture, Count, Result, Total};

use crate::forward::forward;

/// Gives `source` a total that you know, so that it is not counted. Where the items and the total
/// disagree, the items win.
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
    WithTotal { source, total }
}

/// The adapter of [`with_total`].
#[derive(Debug, Clone)]
pub struct WithTotal<A> {
    source: A,
    total: Total,
}

impl<A: Adapter> Adapter for WithTotal<A> {
    type Item = A::Item;

    forward!(sync source: fetch exact_len put_back seek identity diagnose);

    fn choose_order(&mut self, requested: Option<&str>) -> Result<Option<Order>> {
        Ok(self
            .source
            .choose_order(requested)?
            .map(Order::without_far_end))
    }

    fn total(&mut self) -> Result<Option<u64>> {
        match self.total.exact() {
            None => self.source.total(),
            exact => Ok(exact),
        }
    }

    fn total_for(&mut self, _: Count) -> Result<Option<Total>> {
        Ok(Some(self.total))
    }
}

impl<A: AsyncAdapter> AsyncAdapter for WithTotal<A> {
    type Item = A::Item;

    forward!(async source: fetch exact_len put_back seek identity diagnose);

    fn choose_order<'a>(
        &'a mut self,
        requested: Option<&'a str>,
    ) -> BoxFuture<'a, Result<Option<Order>>> {
        let order = self.source.choose_order(requested);
        Box::pin(async move { Ok(order.await?.map(Order::without_far_end)) })
    }

    fn total(&mut self) -> BoxFuture<'_, Result<Option<u64>>> {
        match self.total.exact() {
            None => self.source.total(),
            exact => Box::pin(ready(Ok(exact))),
        }
    }

    fn total_for(&mut self, _: Count) -> BoxFuture<'_, Result<Option<Total>>> {
        Box::pin(ready(Ok(Some(self.total))))
    }
}
