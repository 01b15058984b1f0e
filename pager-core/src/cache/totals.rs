//! Cached totals. When one is missing or old, one request counts for all.

use std::sync::Arc;
use std::task::{Context, Waker};
use std::time::{Duration, Instant};

use super::entries;
use super::session::unless_failed;
use super::store::StoreClient;
use crate::adapter::AnyAdapter;
use crate::clock::unix_time;
use crate::total::CountState;
use crate::total::DatedTotal;
use crate::{Count, Result, Total};

/// A smaller total is cheap to count, and so stays exact.
pub(super) const SMALLEST_CACHED: u64 = 1000;

/// If the server that is counting dies, another starts after this long.
const LEASE: Duration = Duration::from_secs(10);

/// A request that has waited this long counts for itself.
const LONGEST_WAIT: Duration = Duration::from_secs(30);

const FIRST_PAUSE: Duration = Duration::from_millis(2);
const LONGEST_PAUSE: Duration = Duration::from_millis(50);

/// The entries of one kind of count of one source.
pub(super) struct Totals<'a> {
    pub(super) store: &'a StoreClient,
    pub(super) key: String,
    pub(super) max_age: Duration,
    /// A total below this is counted by each request, with no waiting.
    pub(super) smallest: u64,
}

/// What a request does about its total.
enum CountRole<'a> {
    Use(DatedTotal),
    CountForAll(Lock<'a>),
    CountAlone,
}

impl Totals<'_> {
    pub(super) async fn get<S: AnyAdapter>(
        &self,
        source: &mut S,
        kind: Count,
    ) -> Result<CountState> {
        let lock = match unless_failed(self.take_turn().await) {
            Some(CountRole::Use(dated)) => {
                tracing::debug!(target: "pagerkit", path = "cached_total", "counting items");
                return Ok(CountState::Earlier(dated));
            }
            Some(CountRole::CountForAll(lock)) => Some(lock),
            Some(CountRole::CountAlone) => None,
            None => return Ok(CountState::new(source.total_for(kind).await?, kind)),
        };
        let counted = source.total_for(kind).await;
        // A small total is kept too, to tell the next requests that they need not queue.
        let kept = counted
            .as_ref()
            .map(|total| total.unwrap_or(Total::AtLeast(0)));
        if let Ok(total) = kept
            && (lock.is_some() || total.value() >= self.smallest)
        {
            unless_failed(self.set(total).await);
        }
        if let Some(lock) = lock {
            lock.release().await;
        }
        Ok(CountState::new(counted?, kind))
    }

    pub(super) async fn set(&self, total: Total) -> Result<()> {
        let at = unix_time();
        let entry = entries::write_total(DatedTotal { total, at });
        self.store
            .set(&self.key, entry.clone(), self.max_age)
            .await?;
        if total.value() < SMALLEST_CACHED {
            return Ok(());
        }
        let lifetime = self.max_age.saturating_mul(2);
        self.store.set(&self.entry("old"), entry, lifetime).await
    }

    async fn take_turn(&self) -> Result<CountRole<'_>> {
        // No total would be there for those who waited.
        if self.max_age.is_zero() {
            return Ok(CountRole::CountAlone);
        }
        let (mut pause, mut waiting_since) = (FIRST_PAUSE, None);
        loop {
            if let Some(turn) = self.read_current().await? {
                return Ok(turn);
            }
            if let Some(lock) = Lock::take(self.store, self.entry("lock")).await? {
                // The request that had the lock may have finished just now.
                let Some(turn) = self.read_current().await? else {
                    return Ok(CountRole::CountForAll(lock));
                };
                lock.release().await;
                return Ok(turn);
            }
            if let Some(turn) = self.read(&self.entry("old")).await? {
                return Ok(turn);
            }
            if waiting_since.get_or_insert_with(Instant::now).elapsed() > LONGEST_WAIT {
                return Ok(CountRole::CountAlone);
            }
            match self.store.is_async {
                true => futures_timer::Delay::new(pause).await,
                false => std::thread::sleep(pause),
            }
            pause = LONGEST_PAUSE.min(pause * 2);
        }
    }

    async fn read_current(&self) -> Result<Option<CountRole<'_>>> {
        self.read(&self.key).await
    }

    async fn read(&self, key: &str) -> Result<Option<CountRole<'_>>> {
        let stored = self.store.get(key).await?;
        let dated = stored.as_deref().and_then(entries::read_total);
        Ok(
            dated.map(|dated| match dated.total.value() >= self.smallest {
                true => CountRole::Use(dated),
                false => CountRole::CountAlone,
            }),
        )
    }

    fn entry(&self, name: &str) -> String {
        [&self.key, ":", name].concat()
    }
}

/// The right to count. It is let go even if the request is cancelled or panics.
struct Lock<'a> {
    store: &'a StoreClient,
    /// `None` once it has been let go.
    key: Option<String>,
    taken_at: Instant,
}

impl<'a> Lock<'a> {
    async fn take(store: &'a StoreClient, key: String) -> Result<Option<Self>> {
        let taken_at = Instant::now();
        let is_taken = store.add(&key, Arc::default(), LEASE).await?;
        Ok(is_taken.then(|| Self {
            store,
            key: Some(key),
            taken_at,
        }))
    }

    /// After the lease, the entry may be another request's.
    fn held_key(&self) -> Option<&str> {
        self.key
            .as_deref()
            .filter(|_| self.taken_at.elapsed() < LEASE)
    }

    async fn release(mut self) {
        if let Some(key) = self.held_key() {
            unless_failed(self.store.remove(key).await);
        }
        self.key = None;
    }
}

impl Drop for Lock<'_> {
    fn drop(&mut self) {
        if let Some(key) = self.held_key() {
            // Nothing can be awaited here. If one poll does not do it, the lease runs out.
            let release = std::pin::pin!(self.store.remove(key));
            _ = release.poll(&mut Context::from_waker(Waker::noop()));
        }
    }
}
