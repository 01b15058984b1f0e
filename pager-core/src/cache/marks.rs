//! The life of one order's index: when it is built, and how long to wait once it was found stale.

use std::time::{Duration, Instant};

use super::build::build;
use super::entries;
use super::index::Index;
use super::session::unless_failed;
use super::store::Caller;
use crate::machine::Source;
use crate::sort::Order;
use crate::{Result, Window};

/// Within this many landmarks of the start, an offset is cheap enough to need no index.
const SHALLOW: u64 = 10;

/// If a build is cut off, another may start after this long.
const LONGEST_BUILD: Duration = Duration::from_secs(120);

const LONGEST_WAIT: Duration = Duration::from_secs(3600);

#[derive(Debug)]
pub(super) struct Marks {
    pub(super) order: Order,
    pub(super) key: String,
    pub(super) every: u64,
    pub(super) rebuild_after: Duration,
    pub(super) max_items: u64,
    pub(super) index: Option<Index>,
}

impl Marks {
    /// The stored index, or a new one if it is time to build it.
    pub(super) async fn load<S: Source>(
        &self,
        store: &Caller,
        max_age: Duration,
        source: &mut S,
        window: Window,
    ) -> Result<Option<Index>> {
        let stored = store.get(&self.entry("index")).await?;
        let index = stored.and_then(|bytes| Index::read(bytes, self.every));
        // A query that is paged deeply only once, as a search often is, would never repay a build.
        if index.is_some()
            || window.offset() / self.every < SHALLOW
            || store.add(&self.entry("wanted"), [].into(), max_age).await?
            || store.get(&self.entry("rest")).await?.is_some()
            || !store
                .add(&self.entry("lock"), [].into(), LONGEST_BUILD)
                .await?
        {
            return Ok(index);
        }
        let started = Instant::now();
        let built = build(source, &self.order, self.every, self.max_items).await;
        let took = started.elapsed();
        // Builds may take a tenth of the time at most, however soon their indexes go.
        let wait = if self.rebuild_after.is_zero() {
            Duration::ZERO
        } else {
            self.rebuild_after.max(took * 10)
        };
        match built {
            Ok(index) => {
                tracing::debug!(target: "pagerkit", ?took, bytes = index.bytes.len(), "built landmarks");
                store
                    .set(&self.entry("index"), index.bytes.clone(), max_age)
                    .await?;
                store.set(&self.entry("lock"), [].into(), wait).await?;
                Ok(Some(index))
            }
            Err(error) => {
                store
                    .set(&self.entry("lock"), [].into(), wait.max(max_age))
                    .await?;
                Err(error)
            }
        }
    }

    pub(super) async fn drop_index(&mut self, store: &Caller, max_age: Duration) {
        tracing::debug!(target: "pagerkit", "dropped stale landmarks");
        self.index = None;
        unless_failed(self.strike(store, max_age).await);
    }

    /// Each stale index doubles the wait for the next, until one lasts its time.
    async fn strike(&self, store: &Caller, max_age: Duration) -> Result<()> {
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

    fn entry(&self, name: &str) -> String {
        [&self.key, ":", name].concat()
    }
}
