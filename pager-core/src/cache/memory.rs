//! The default store.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use moka::Expiry;
use moka::policy::EvictionPolicy;

use super::Store;
use crate::{BoxFuture, Result};

/// About what an entry takes beside its key and value.
const OVERHEAD: usize = 200;

/// moka takes no longer lifetime.
const LONGEST: Duration = Duration::from_secs(100 * 365 * 24 * 3600);

type MemoryEntry = (Arc<[u8]>, Duration);

/// A [`Store`] in this process's memory, bounded in bytes. Clones share their entries.
#[derive(Clone)]
pub struct MemoryStore(moka::sync::Cache<String, MemoryEntry>);

impl MemoryStore {
    /// A store that forgets the least recently used entries beyond `max_bytes`.
    pub fn new(max_bytes: u64) -> Self {
        let weigh = |key: &String, (value, _): &MemoryEntry| {
            u32::try_from(key.len() + value.len() + OVERHEAD).unwrap_or(u32::MAX)
        };
        // The default policy can refuse a new entry, and a refused lock would lock nothing.
        let cache = moka::sync::Cache::builder().eviction_policy(EvictionPolicy::lru());
        Self(
            cache
                .max_capacity(max_bytes)
                .weigher(weigh)
                .expire_after(OwnLifetime)
                .build(),
        )
    }

    /// How many bytes its entries take.
    pub fn bytes(&self) -> u64 {
        self.0.run_pending_tasks();
        self.0.weighted_size()
    }
}

impl Store for MemoryStore {
    fn get(&self, key: &str) -> Result<Option<Arc<[u8]>>> {
        Ok(self.0.get(key).map(|(value, _)| value))
    }

    fn set(&self, key: &str, value: Arc<[u8]>, lifetime: Duration) -> Result<()> {
        self.0.insert(key.to_owned(), (value, lifetime));
        Ok(())
    }

    fn add(&self, key: &str, value: Arc<[u8]>, lifetime: Duration) -> Result<bool> {
        Ok(self
            .0
            .entry_by_ref(key)
            .or_insert_with(|| (value, lifetime))
            .is_fresh())
    }

    fn remove(&self, key: &str) -> Result<()> {
        self.0.invalidate(key);
        Ok(())
    }

    fn remove_async<'a>(&'a self, key: &'a str) -> BoxFuture<'a, Result<()>> {
        Box::pin(std::future::ready(self.remove(key)))
    }
}

struct OwnLifetime;

impl Expiry<String, MemoryEntry> for OwnLifetime {
    fn expire_after_create(
        &self,
        _: &String,
        (_, lifetime): &MemoryEntry,
        _: Instant,
    ) -> Option<Duration> {
        Some(LONGEST.min(*lifetime))
    }

    fn expire_after_update(
        &self,
        key: &String,
        entry: &MemoryEntry,
        now: Instant,
        _: Option<Duration>,
    ) -> Option<Duration> {
        self.expire_after_create(key, entry, now)
    }
}

impl fmt::Debug for MemoryStore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MemoryStore").finish_non_exhaustive()
    }
}
