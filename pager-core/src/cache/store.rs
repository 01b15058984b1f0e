//! Where cache entries are kept.

use std::fmt::Debug;
use std::future::ready;
use std::sync::Arc;
use std::time::Duration;

use super::outage::Outage;
use crate::{BoxFuture, Result};

/// Some stores count in seconds, and take a lifetime of zero for an endless one.
const SOON: Duration = Duration::from_secs(1);

/// Keeps bytes under keys, each for a time. It may forget any of them sooner.
///
/// If a call fails, that request is served as if there were no cache. Without bookmarks, servers that
/// share a source must share a store, since a walk that alternates between two stale indexes can lose items.
///
/// The async entry points call the `…_async` methods. Override them if the others block.
pub trait Store: Debug + Send + Sync {
    /// The value under `key`, unless it has expired.
    fn get(&self, key: &str) -> Result<Option<Arc<[u8]>>>;

    /// Sets the value under `key`.
    fn set(&self, key: &str, value: Arc<[u8]>, lifetime: Duration) -> Result<()>;

    /// Sets the value only if there is none, in one atomic step, and says whether it did.
    fn add(&self, key: &str, value: Arc<[u8]>, lifetime: Duration) -> Result<bool>;

    /// Removes a lock, so that the next request can take it. By default, it expires in a second.
    fn remove(&self, key: &str) -> Result<()> {
        self.set(key, Arc::default(), SOON)
    }

    /// [`get`](Self::get), for async callers.
    fn get_async<'a>(&'a self, key: &'a str) -> BoxFuture<'a, Result<Option<Arc<[u8]>>>> {
        Box::pin(ready(self.get(key)))
    }

    /// [`set`](Self::set), for async callers.
    fn set_async<'a>(
        &'a self,
        key: &'a str,
        value: Arc<[u8]>,
        lifetime: Duration,
    ) -> BoxFuture<'a, Result<()>> {
        Box::pin(ready(self.set(key, value, lifetime)))
    }

    /// [`add`](Self::add), for async callers.
    fn add_async<'a>(
        &'a self,
        key: &'a str,
        value: Arc<[u8]>,
        lifetime: Duration,
    ) -> BoxFuture<'a, Result<bool>> {
        Box::pin(ready(self.add(key, value, lifetime)))
    }

    /// [`remove`](Self::remove), for async callers. A cancelled request polls it only once.
    fn remove_async<'a>(&'a self, key: &'a str) -> BoxFuture<'a, Result<()>> {
        self.set_async(key, Arc::default(), SOON)
    }
}

/// A store, called in the way that suits the entry point.
#[derive(Debug, Clone)]
pub(super) struct StoreClient {
    pub(super) store: Arc<dyn Store>,
    pub(super) outage: Arc<Outage>,
    pub(super) is_async: bool,
}

impl StoreClient {
    pub(super) async fn get(&self, key: &str) -> Result<Option<Arc<[u8]>>> {
        self.noted(match self.is_async {
            true => self.store.get_async(key).await,
            false => self.store.get(key),
        })
    }

    pub(super) async fn set(&self, key: &str, value: Arc<[u8]>, lifetime: Duration) -> Result<()> {
        self.noted(match self.is_async {
            true => self.store.set_async(key, value, lifetime).await,
            false => self.store.set(key, value, lifetime),
        })
    }

    pub(super) async fn add(
        &self,
        key: &str,
        value: Arc<[u8]>,
        lifetime: Duration,
    ) -> Result<bool> {
        self.noted(match self.is_async {
            true => self.store.add_async(key, value, lifetime).await,
            false => self.store.add(key, value, lifetime),
        })
    }

    pub(super) async fn remove(&self, key: &str) -> Result<()> {
        self.noted(match self.is_async {
            true => self.store.remove_async(key).await,
            false => self.store.remove(key),
        })
    }

    fn noted<T>(&self, result: Result<T>) -> Result<T> {
        result.inspect_err(|_| self.outage.note_failure())
    }
}
