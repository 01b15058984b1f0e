//! The wrapper that joins two sources. It finds where the first ends, and splits each window there.

use pagerkit_core::sort::Order;
use pagerkit_core::{Adapter, AsyncAdapter, BoxFuture, Count, ErrorKind, Result, Total, Window};

use super::inner::{AsyncInner, SyncInner, WrappedAdapter};
use crate::poll::poll_once;

/// The items of `first`, and then those of `second`, by page number. For more sources, nest it.
///
/// Each is sorted on its own. A page beyond `first` needs its length, which is counted or, if it
/// cannot be, found by a few fetches.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_adapters::adapter;
/// let source = adapter::chain(vec![100, 200], adapter::from_iter(1..=5));
/// assert_eq!(Pager::new(3)?.paginate(source, 1)?.items(), [100, 200, 1]);
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
pub fn chain<A, B>(first: A, second: B) -> Chain<A, B> {
    Chain {
        first,
        second,
        boundary: ChainBoundary::default(),
    }
}

/// The adapter of [`chain`].
#[derive(Debug, Clone)]
pub struct Chain<A, B> {
    first: A,
    second: B,
    boundary: ChainBoundary,
}

#[derive(Debug, Clone, Default)]
struct ChainBoundary {
    /// The length of the first source, once this call or walk has found it.
    at: Option<u64>,
    /// How many items of the latest fetch were the second's, and have not been put back.
    from_second: usize,
}

struct ChainCall<'a, A, B>(A, B, &'a mut ChainBoundary);

impl<A: WrappedAdapter, B: WrappedAdapter<Item = A::Item>> ChainCall<'_, A, B> {
    async fn fetch(mut self, window: Window) -> Result<Vec<A::Item>> {
        let mut items = Vec::new();
        self.2.from_second = 0;
        let known = self.2.at.or(self.0.exact_len());
        if known.is_none_or(|len| window.offset() < len) {
            items = window.check_fetched(self.0.fetch(window).await?)?;
        }
        let wanted = window.len() - items.len() as u64;
        if wanted == 0 {
            return Ok(items);
        }
        let reached = window.offset() + items.len() as u64;
        let boundary = match known {
            _ if !items.is_empty() => reached,
            Some(len) => len.min(reached),
            None => self.first_len(reached).await?,
        };
        self.2.at = Some(boundary);
        match self.1.fetch(Window::new(reached - boundary, wanted)).await {
            Ok(rest) => {
                self.2.from_second = rest.len();
                items.extend(rest);
                Ok(items)
            }
            Err(error) => {
                self.0.put_back(items);
                Err(error)
            }
        }
    }

    async fn first_len(&mut self, mut most: u64) -> Result<u64> {
        if most > 0
            && let Some(total) = self.0.total().await?
        {
            // A total can be by hand, or stale, and a wrong boundary would lose or repeat items.
            let guess = total.min(most);
            let around = Window::new(guess.saturating_sub(1), 2);
            match self.0.fetch(around).await {
                Ok(items) if around.offset() + items.len() as u64 == guess => return Ok(guess),
                Err(error) if error.kind() != ErrorKind::CannotRewind => return Err(error),
                _ => {}
            }
        }
        let mut least = 0;
        while least < most {
            // Doubling first keeps the steps few when the page is far past the end.
            let probe = least.saturating_mul(2).min(least + (most - least) / 2);
            match self.0.fetch(Window::new(probe, 1)).await {
                Ok(items) if items.is_empty() => most = probe,
                // An item that has been passed was there.
                Err(error) if error.kind() != ErrorKind::CannotRewind => return Err(error),
                _ => least = probe + 1,
            }
        }
        Ok(least)
    }

    async fn total(mut self) -> Result<Option<u64>> {
        let first = match self.2.at {
            None => self.0.total().await?,
            known => known,
        };
        let Some(first) = first else { return Ok(None) };
        Ok(self
            .1
            .total()
            .await?
            .map(|second| first.saturating_add(second)))
    }

    async fn total_for(mut self, count: Count) -> Result<Option<Total>> {
        let first = match self.2.at {
            None => self.0.total_for(count).await?,
            known => known.map(Total::Exact),
        };
        let Some(first) = first else { return Ok(None) };
        Ok(self
            .1
            .total_for(count)
            .await?
            .map(|second| sum(first, second)))
    }

    async fn choose_order(mut self, requested: Option<&str>) -> Result<Option<Order>> {
        // This starts every call, and the first source may have changed since the last.
        self.2.at = None;
        let first = self.0.choose_order(requested).await?;
        let order = first.or(self.1.choose_order(requested).await?);
        #[cfg(feature = "list")]
        if order
            .as_ref()
            .is_some_and(|order| order.keys().fields().is_some())
        {
            let message = "a chain cannot be a list; make its sources one query, as by UNION ALL";
            return Err(pagerkit_core::Error::new(
                pagerkit_core::ErrorKind::Config,
                message,
            ));
        }
        Ok(order.map(Order::without_far_end))
    }

    async fn identity(mut self) -> Result<Option<String>> {
        let both = name_of(&mut self.0).await?.zip(name_of(&mut self.1).await?);
        Ok(both.map(|(first, second)| format!("{}:{first}{second}", first.len())))
    }

    fn put_back(mut self, mut unused: Vec<A::Item>) {
        let second = unused.split_off(unused.len().saturating_sub(self.2.from_second));
        self.2.from_second -= second.len();
        self.1.put_back(second);
        self.0.put_back(unused);
    }
}

/// Items in memory have no identity, and must not cost a query beside them its own.
async fn name_of(source: &mut impl WrappedAdapter) -> Result<Option<String>> {
    let own = source.identity().await?;
    Ok(own.or_else(|| source.exact_len().map(|len| len.to_string())))
}

pub(super) fn sum(first: Total, second: Total) -> Total {
    let value = first.value().saturating_add(second.value());
    match (first, second) {
        (Total::Exact(_), Total::Exact(_)) => Total::Exact(value),
        (Total::Estimated(_), _) | (_, Total::Estimated(_)) => Total::Estimated(value),
        _ => Total::AtLeast(value),
    }
}

macro_rules! parts {
    ($chain:ident, $kind:ident) => {
        ChainCall(
            $kind(&mut $chain.first),
            $kind(&mut $chain.second),
            &mut $chain.boundary,
        )
    };
}

impl<A: Adapter, B: Adapter<Item = A::Item>> Adapter for Chain<A, B> {
    type Item = A::Item;

    fn fetch(&mut self, window: Window) -> Result<Vec<A::Item>> {
        poll_once(parts!(self, SyncInner).fetch(window))
    }

    fn total(&mut self) -> Result<Option<u64>> {
        poll_once(parts!(self, SyncInner).total())
    }

    fn total_for(&mut self, count: Count) -> Result<Option<Total>> {
        poll_once(parts!(self, SyncInner).total_for(count))
    }

    fn exact_len(&self) -> Option<u64> {
        self.first
            .exact_len()?
            .checked_add(self.second.exact_len()?)
    }

    fn put_back(&mut self, unused: Vec<A::Item>) {
        parts!(self, SyncInner).put_back(unused);
    }

    fn choose_order(&mut self, requested: Option<&str>) -> Result<Option<Order>> {
        poll_once(parts!(self, SyncInner).choose_order(requested))
    }

    fn identity(&mut self) -> Result<Option<String>> {
        poll_once(parts!(self, SyncInner).identity())
    }
}

impl<A: AsyncAdapter, B: AsyncAdapter<Item = A::Item>> AsyncAdapter for Chain<A, B> {
    type Item = A::Item;

    fn fetch(&mut self, window: Window) -> BoxFuture<'_, Result<Vec<A::Item>>> {
        Box::pin(parts!(self, AsyncInner).fetch(window))
    }

    fn total(&mut self) -> BoxFuture<'_, Result<Option<u64>>> {
        Box::pin(parts!(self, AsyncInner).total())
    }

    fn total_for(&mut self, count: Count) -> BoxFuture<'_, Result<Option<Total>>> {
        Box::pin(parts!(self, AsyncInner).total_for(count))
    }

    fn exact_len(&self) -> Option<u64> {
        self.first
            .exact_len()?
            .checked_add(self.second.exact_len()?)
    }

    fn put_back(&mut self, unused: Vec<A::Item>) {
        parts!(self, AsyncInner).put_back(unused);
    }

    fn choose_order<'a>(
        &'a mut self,
        requested: Option<&'a str>,
    ) -> BoxFuture<'a, Result<Option<Order>>> {
        Box::pin(parts!(self, AsyncInner).choose_order(requested))
    }

    fn identity(&mut self) -> BoxFuture<'_, Result<Option<String>>> {
        Box::pin(parts!(self, AsyncInner).identity())
    }
}
