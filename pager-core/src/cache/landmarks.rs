//! The life of one order's index: when it is built, and how long to wait once it was found stale.
//!
//! Beside bookmarks no walk depends on an index, so there it is never checked or dropped. It has
//! an entry of its own, which a pager without bookmarks never reads.

use std::time::{Duration, Instant};

use super::build::build;
use super::entries;
use super::index::Index;
use super::session::unless_failed;
use super::store::StoreClient;
use crate::Result;
use crate::adapter::AnyAdapter;
use crate::sort::Order;

/// Within this many landmarks of the start, an offset is cheap enough to need no index.
const SHALLOW: u64 = 10;

/// If a build is cut off, another may start after this long.
const LONGEST_BUILD: Duration = Duration::from_secs(120);

const LONGEST_WAIT: Duration = Duration::from_secs(3600);

/// Beside bookmarks, an index serves for this long past its age while it waits for a new one.
const GRACE: Duration = Duration::from_secs(3600);

#[derive(Debug)]
pub(super) struct LandmarkState {
    pub(super) order: Order,
    pub(super) key: String,
    pub(super) every: u64,
    pub(super) rebuild_after: Duration,
    pub(super) max_items: u64,
    pub(super) is_beside_bookmarks: bool,
    pub(super) index: Option<Index>,
}

/// The stored index, if there is one.
pub(super) enum StoredIndex {
    Use(Option<Index>),
    /// This request has the lock, and is to build the next.
    Build(Option<Index>),
}

impl LandmarkState {
    /// What a request that would skip so far is to do.
    pub(super) async fn load(
        &self,
        store: &StoreClient,
        max_age: Duration,
        skip: u64,
    ) -> Result<StoredIndex> {
        let stored = store.get(&self.index_entry()).await?;
        let index = stored.and_then(|bytes| Index::read(bytes, self.every));
        let is_due = match index {
            Some(_) => self.is_beside_bookmarks && store.get(&self.entry("fresh")).await?.is_none(),
            // A query that is paged deeply only once, as a search often is, would never repay a build.
            None => {
                skip / self.every >= SHALLOW
                    && !store.add(&self.entry("wanted"), [].into(), max_age).await?
                    && (self.is_beside_bookmarks || store.get(&self.entry("rest")).await?.is_none())
            }
        };
        Ok(match is_due && self.lock(store).await? {
            true => StoredIndex::Build(index),
            false => StoredIndex::Use(index),
        })
    }

    /// Keeps other requests from building, and says whether none was.
    pub(super) async fn lock(&self, store: &StoreClient) -> Result<bool> {
        store
            .add(&self.entry("lock"), [].into(), LONGEST_BUILD)
            .await
    }

    /// Builds an index, and stores it.
    pub(super) async fn renew<S: AnyAdapter>(
        &self,
        store: &StoreClient,
        max_age: Duration,
        source: &mut S,
    ) -> Result<Index> {
        let (started, both_ways) = (Instant::now(), self.is_beside_bookmarks);
        let built = build(source, &self.order, self.every, self.max_items, both_ways).await;
        let took = started.elapsed();
        // Builds may take a tenth of the time at most, however soon their indexes go.
        let mut wait = match self.rebuild_after.is_zero() {
            true => Duration::ZERO,
            false => self.rebuild_after.max(took * 10),
        };
        match &built {
            Ok(index) => {
                tracing::debug!(target: "pagerkit", ?took, bytes = index.bytes.len(), "built landmarks");
                self.save(store, max_age, index).await?;
            }
            Err(_) => wait = wait.max(max_age),
        }
        store.set(&self.entry("lock"), [].into(), wait).await?;
        built
    }

    async fn save(&self, store: &StoreClient, max_age: Duration, index: &Index) -> Result<()> {
        let (entry, bytes) = (self.index_entry(), index.bytes.clone());
        if !self.is_beside_bookmarks {
            return store.set(&entry, bytes, max_age).await;
        }
        store
            .set(&entry, bytes, max_age.saturating_add(GRACE))
            .await?;
        store.set(&self.entry("fresh"), [].into(), max_age).await
    }

    pub(super) async fn drop_index(&mut self, store: &StoreClient, max_age: Duration) {
        tracing::debug!(target: "pagerkit", "dropped stale landmarks");
        self.index = None;
        unless_failed(self.back_off(store, max_age).await);
    }

    /// Each stale index doubles the wait for the next, until one lasts its time.
    async fn back_off(&self, store: &StoreClient, max_age: Duration) -> Result<()> {
        let stored = store.get(&self.entry("index")).await?;
        store.set(&self.entry("index"), [].into(), max_age).await?;
        if stored.is_none_or(|index| index.is_empty()) {
            return Ok(());
        }
        let strikes = entries::read_strikes(store.get(&self.entry("strikes")).await?.as_deref());
        let wait = self
            .rebuild_after
            .saturating_mul(2 << strikes.min(20))
            .min(LONGEST_WAIT.max(self.rebuild_after));
        let strikes = entries::write_strikes(strikes.saturating_add(1));
        store
            .set(
                &self.entry("strikes"),
                strikes,
                wait.saturating_add(max_age),
            )
            .await?;
        // A second lock, since the build's own may last longer.
        store.set(&self.entry("rest"), [].into(), wait).await
    }

    fn index_entry(&self) -> String {
        self.entry(if self.is_beside_bookmarks {
            "kept"
        } else {
            "index"
        })
    }

    fn entry(&self, name: &str) -> String {
        [&self.key, ":", name].concat()
    }
}
