//! The bridge from a sync adapter to an async handler. Each call moves the adapter to a thread and back.

use std::error::Error as StdError;

use pagerkit_core::checkup::Finding;
#[cfg(feature = "list")]
use pagerkit_core::list::{Condition, FacetQuery, SeekBatch, Value};
use pagerkit_core::sort::{Found, Order, Seek};
use pagerkit_core::{Adapter, AsyncAdapter, BoxFuture, Count, Error, Result, Total, Window};
use tokio::runtime::Handle;

type OpenAdapter<A> = Box<dyn FnOnce() -> Result<A, Box<dyn StdError + Send + Sync>> + Send>;

/// Runs a sync adapter on tokio's blocking threads, so that it does not stall the runtime.
///
/// `open` makes the adapter, and runs there too, since taking a connection from a pool can block.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_adapters::adapter;
/// # #[tokio::main(flavor = "current_thread")] async fn main() -> pagerkit_core::Result<()> {
/// use std::io::{BufRead, BufReader};
///
/// let lines = adapter::blocking(|| {
///     let file = std::fs::File::open("Cargo.toml")?;
///     Ok(adapter::try_from_iter(BufReader::new(file).lines()))
/// });
/// assert_eq!(Pager::new(1)?.paginate_async(lines, 1).await?.items(), ["[package]"]);
/// # Ok(()) }
/// ```
pub fn blocking<A, F>(open: F) -> Blocking<A>
where
    F: FnOnce() -> Result<A, Box<dyn StdError + Send + Sync>> + Send + 'static,
{
    let state = Some(AdapterState::Closed(Box::new(open)));
    Blocking { state }
}

/// The adapter of [`blocking`].
pub struct Blocking<A> {
    /// `None` while a thread has it, and for good if that call is dropped or opening fails.
    state: Option<AdapterState<A>>,
}

enum AdapterState<A> {
    Closed(OpenAdapter<A>),
    Open(A),
}

super::opaque_debug!(Blocking<A>);

impl<A: Send + 'static> Blocking<A> {
    fn run<T: Send + 'static>(
        &mut self,
        call: impl FnOnce(&mut A) -> Result<T> + Send + 'static,
    ) -> BoxFuture<'_, Result<T>> {
        Box::pin(async move {
            let runtime = Handle::try_current().map_err(Error::adapter)?;
            let lost = || Error::adapter("an earlier call failed to open it, or was cancelled");
            let state = self.state.take().ok_or_else(lost)?;
            let thread = runtime.spawn_blocking(move || {
                let mut adapter = match state {
                    AdapterState::Closed(open) => open().map_err(Error::adapter)?,
                    AdapterState::Open(adapter) => adapter,
                };
                let result = call(&mut adapter);
                Ok::<_, Error>((adapter, result))
            });
            let (adapter, result) = thread.await.map_err(Error::adapter)??;
            self.state = Some(AdapterState::Open(adapter));
            result
        })
    }
}

// `exact_len` is not forwarded: it is unknown until the adapter opens, and must not change.
impl<A> AsyncAdapter for Blocking<A>
where
    A: Adapter + Send + 'static,
    A::Item: Send,
{
    type Item = A::Item;

    fn fetch(&mut self, window: Window) -> BoxFuture<'_, Result<Vec<A::Item>>> {
        self.run(move |adapter| adapter.fetch(window))
    }

    fn total(&mut self) -> BoxFuture<'_, Result<Option<u64>>> {
        self.run(|adapter| Ok(adapter.total()?.or(adapter.exact_len())))
    }

    fn total_for(&mut self, count: Count) -> BoxFuture<'_, Result<Option<Total>>> {
        self.run(move |adapter| match adapter.exact_len() {
            Some(len) => Ok(Some(Total::Exact(len))),
            None => adapter.total_for(count),
        })
    }

    fn choose_order<'a>(
        &'a mut self,
        requested: Option<&'a str>,
    ) -> BoxFuture<'a, Result<Option<Order>>> {
        let requested = requested.map(str::to_owned);
        self.run(move |adapter| adapter.choose_order(requested.as_deref()))
    }

    fn seek<'a>(&'a mut self, seek: &'a Seek) -> BoxFuture<'a, Result<Found<A::Item>>> {
        let seek = seek.clone();
        self.run(move |adapter| adapter.seek(&seek))
    }

    #[cfg(feature = "list")]
    fn narrow<'a>(&'a mut self, condition: &'a Condition) -> BoxFuture<'a, Result<()>> {
        let condition = condition.clone();
        self.run(move |adapter| adapter.narrow(&condition))
    }

    #[cfg(feature = "list")]
    fn count_facet<'a>(
        &'a mut self,
        query: &'a FacetQuery,
    ) -> BoxFuture<'a, Result<Vec<(Value, u64)>>> {
        let query = query.clone();
        self.run(move |adapter| adapter.count_facet(&query))
    }

    fn count_seek<'a>(&'a mut self, seek: &'a Seek) -> BoxFuture<'a, Result<Option<u64>>> {
        let seek = seek.clone();
        self.run(move |adapter| adapter.count_seek(&seek))
    }

    #[cfg(feature = "list")]
    fn seek_batch<'a>(
        &'a mut self,
        batch: &'a SeekBatch,
    ) -> BoxFuture<'a, Result<Vec<Option<Found<A::Item>>>>> {
        let batch = batch.clone();
        self.run(move |adapter| adapter.seek_batch(&batch))
    }

    fn identity(&mut self) -> BoxFuture<'_, Result<Option<String>>> {
        self.run(A::identity)
    }

    fn diagnose(&mut self) -> BoxFuture<'_, Result<Vec<Finding>>> {
        self.run(A::diagnose)
    }

    fn put_back(&mut self, unused: Vec<A::Item>) {
        if let Some(AdapterState::Open(adapter)) = &mut self.state {
            adapter.put_back(unused);
        }
    }
}
