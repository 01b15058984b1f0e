//! The wrapper that keeps fetched windows in memory, by scope, query and order.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

#[cfg(feature = "list")]
use pagerkit_core::list::Condition;
use pagerkit_core::sort::Order;
use pagerkit_core::{Adapter, AsyncAdapter, BoxFuture, Result, Window};

use super::inner::{AsyncInner, SyncInner, WrappedAdapter};
use crate::forward::forward;
use crate::poll::poll_once;

/// moka takes no longer lifetime.
const LONGEST: Duration = Duration::from_secs(100 * 365 * 24 * 3600);

/// Serves the numbered pages of a slow source from `cache`, which outlives the request.
///
/// A window belongs to the source's own identity, if it has one, its order, a list's filters, and `scope`. So the scope
/// names whatever else decides the items: the tenant and, for a closure or a chain that has one, the
/// whole query.
///
/// Windows expire one by one, so a walk over changing items sees them shift, as it does without a
/// cache. Counts and cursors go to the source.
///
/// ```
/// # use std::time::Duration;
/// # use pagerkit_core::Pager;
/// # use pagerkit_adapters::adapter::{self, WindowCache};
/// let (cache, mut fetches) = (WindowCache::new(10_000, Duration::from_secs(60)), 0);
/// for _ in 0..3 {
///     let slow = adapter::from_fn(|window| {
///         fetches += 1;
///         Ok(window.slice(&[1, 2, 3]).to_vec())
///     });
///     Pager::new(2)?.paginate(adapter::cached(slow, &cache, "numbers"), 1)?;
/// }
/// assert_eq!(fetches, 1);
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
pub fn cached<A, T>(source: A, cache: &WindowCache<T>, scope: &str) -> Cached<A, T> {
    let reader = CacheHandle {
        cache: cache.clone(),
        scope: scope.into(),
        order: None,
        missed: false,
    };
    Cached { source, reader }
}

/// The windows that [`cached`] sources have fetched. Build it once; clones share their entries.
pub struct WindowCache<T> {
    windows: moka::sync::Cache<CacheKey, Arc<[T]>>,
    /// Part of each key, so that a fetch that began before a `clear` is not found after it.
    clears: Arc<AtomicU64>,
}

crate::adapter::opaque_debug!(WindowCache<T>);

#[derive(PartialEq, Eq, Hash)]
struct CacheKey {
    clears: u64,
    scope: Arc<str>,
    identity: Option<String>,
    order: Option<String>,
    window: Window,
}

impl<T: Send + Sync + 'static> WindowCache<T> {
    /// A cache of about `max_items` items, each used for at most `max_age`.
    pub fn new(max_items: u64, max_age: Duration) -> Self {
        // An empty window counts too, or requests past the end could fill the memory.
        let weigh =
            |_: &CacheKey, items: &Arc<[T]>| u32::try_from(items.len().max(1)).unwrap_or(u32::MAX);
        let windows = moka::sync::Cache::builder()
            .max_capacity(max_items)
            .weigher(weigh);
        Self {
            windows: windows.time_to_live(max_age.min(LONGEST)).build(),
            clears: Arc::default(),
        }
    }

    /// Forgets every window.
    pub fn clear(&self) {
        self.clears.fetch_add(1, Ordering::SeqCst);
        self.windows.invalidate_all();
    }
}

impl<T> Clone for WindowCache<T> {
    fn clone(&self) -> Self {
        Self {
            windows: self.windows.clone(),
            clears: self.clears.clone(),
        }
    }
}

/// The adapter of [`cached`].
pub struct Cached<A, T> {
    source: A,
    reader: CacheHandle<T>,
}

crate::adapter::opaque_debug!(Cached<A, T>);

struct CacheHandle<T> {
    cache: WindowCache<T>,
    scope: Arc<str>,
    /// The order, and then any list's condition.
    order: Option<String>,
    /// Whether the latest window came from the source, which alone may have its tail back.
    missed: bool,
}

impl<T: Clone + Send + Sync + 'static> CacheHandle<T> {
    async fn fetch(
        &mut self,
        mut source: impl WrappedAdapter<Item = T>,
        window: Window,
    ) -> Result<Vec<T>> {
        let place = CacheKey {
            clears: self.cache.clears.load(Ordering::SeqCst),
            scope: self.scope.clone(),
            identity: source.identity().await?,
            order: self.order.clone(),
            window,
        };
        let held = self.cache.windows.get(&place);
        self.missed = held.is_none();
        if let Some(items) = held {
            return Ok(items.to_vec());
        }
        let items = source.fetch(window).await?;
        self.cache.windows.insert(place, items.as_slice().into());
        Ok(items)
    }

    async fn choose_order(
        &mut self,
        mut source: impl WrappedAdapter,
        requested: Option<&str>,
    ) -> Result<Option<Order>> {
        let order = source.choose_order(requested).await?;
        let describe = |order: &Order| {
            let nulls: Vec<_> = order.terms().map(|term| term.nulls()).collect();
            format!("{order} {nulls:?}")
        };
        self.order = order
            .as_ref()
            .map(describe)
            .or(requested.map(str::to_owned));
        // Only a fetch is cached.
        Ok(order.map(Order::without_far_end))
    }
}

impl<A: Adapter<Item = T>, T: Clone + Send + Sync + 'static> Adapter for Cached<A, T> {
    type Item = T;

    forward!(sync source: total total_for exact_len seek count_seek seek_batch identity diagnose count_facet);

    fn fetch(&mut self, window: Window) -> Result<Vec<T>> {
        poll_once(self.reader.fetch(SyncInner(&mut self.source), window))
    }

    fn put_back(&mut self, unused: Vec<T>) {
        if self.reader.missed {
            self.source.put_back(unused);
        }
    }

    #[cfg(feature = "list")]
    fn narrow(&mut self, condition: &Condition) -> Result<()> {
        self.reader
            .order
            .get_or_insert_default()
            .push_str(&format!("\n{condition:?}"));
        self.source.narrow(condition)
    }

    fn choose_order(&mut self, requested: Option<&str>) -> Result<Option<Order>> {
        poll_once(
            self.reader
                .choose_order(SyncInner(&mut self.source), requested),
        )
    }
}

impl<A: AsyncAdapter<Item = T>, T: Clone + Send + Sync + 'static> AsyncAdapter for Cached<A, T> {
    type Item = T;

    forward!(async source: total total_for exact_len seek count_seek seek_batch identity diagnose count_facet);

    fn fetch(&mut self, window: Window) -> BoxFuture<'_, Result<Vec<T>>> {
        Box::pin(self.reader.fetch(AsyncInner(&mut self.source), window))
    }

    fn put_back(&mut self, unused: Vec<T>) {
        if self.reader.missed {
            self.source.put_back(unused);
        }
    }

    #[cfg(feature = "list")]
    fn narrow<'a>(&'a mut self, condition: &'a Condition) -> BoxFuture<'a, Result<()>> {
        self.reader
            .order
            .get_or_insert_default()
            .push_str(&format!("\n{condition:?}"));
        self.source.narrow(condition)
    }

    fn choose_order<'a>(
        &'a mut self,
        requested: Option<&'a str>,
    ) -> BoxFuture<'a, Result<Option<Order>>> {
        Box::pin(
            self.reader
                .choose_order(AsyncInner(&mut self.source), requested),
        )
    }
}
