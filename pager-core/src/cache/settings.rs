//! A pager's `cache` and `landmarks` settings.

use std::sync::Arc;
use std::time::Duration;

use serde::Deserialize;

use super::outage::Outage;
use super::store::StoreClient;
use super::{MemoryStore, Store, entries, scheme};
use crate::ConfigSection;
use crate::adapter::poll_once;
use crate::message::unset;
use crate::total::DatedTotal;
use crate::{Error, Pager, Result};

const DEFAULT_MAX_BYTES: u64 = 32 << 20;

const WIDEST_SPACING: u64 = 100_000;

/// Caches a pager's totals, and holds its landmarks. Pass it to [`PagerBuilder::with`](crate::PagerBuilder::with).
///
/// An entry belongs to one query, its binds, its order and a scope. The scope names whatever else
/// decides the rows, such as the database and the tenant. Give it here, or by [`Request::scope`](crate::Request::scope).
#[derive(Debug, Clone, Deserialize)]
#[serde(try_from = "CacheTable")]
#[must_use]
pub struct Cache {
    pub(super) store: Arc<dyn Store>,
    outage: Arc<Outage>,
    pub(crate) scope: Option<String>,
    pub(crate) max_age: Duration,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CacheTable {
    scope: Option<String>,
    max_age: Option<u64>,
    max_bytes: Option<u64>,
    store: Option<String>,
    store_env: Option<String>,
}

impl Cache {
    /// A cache of 32 MiB in memory, whose entries last five minutes. Clones share their entries.
    pub fn new() -> Self {
        Self::in_store(MemoryStore::new(DEFAULT_MAX_BYTES))
    }

    /// A cache in this store.
    pub fn in_store(store: impl Store + 'static) -> Self {
        Self {
            store: Arc::new(store),
            outage: Arc::default(),
            scope: None,
            max_age: DatedTotal::MAX_AGE,
        }
    }

    /// The scope of requests that give none, for an application with one database and no tenants.
    pub fn scope(mut self, scope: impl Into<String>) -> Self {
        self.scope = Some(scope.into());
        self
    }

    /// How long a total or an index is used before a request makes a new one.
    pub fn max_age(mut self, max_age: Duration) -> Self {
        self.max_age = max_age;
        self
    }

    /// The pager's cache, which landmarks bring with them if it has none.
    pub(crate) fn of(pager: &Pager) -> Option<&Self> {
        (pager.config_section()).or_else(|| Some(&pager.config_section::<Landmarks>()?.cache))
    }

    pub(super) fn caller(&self, is_async: bool) -> StoreClient {
        StoreClient {
            store: self.store.clone(),
            outage: self.outage.clone(),
            is_async,
        }
    }
}

impl Default for Cache {
    fn default() -> Self {
        Self::new()
    }
}

impl TryFrom<CacheTable> for Cache {
    type Error = Error;

    fn try_from(table: CacheTable) -> Result<Self> {
        let max_bytes = at_least("max_bytes", 4096, table.max_bytes)?;
        let mut cache = Self::in_store(MemoryStore::new(max_bytes.unwrap_or(DEFAULT_MAX_BYTES)));
        cache.max_age =
            at_least("max_age", 1, table.max_age)?.map_or(cache.max_age, Duration::from_secs);
        cache.scope = table.scope;
        let refuse = |key: &str, reason: &str| Err(Error::invalid_setting(key, reason));
        cache.store = match (table.store, table.store_env) {
            (None, None) => cache.store,
            (Some(_), Some(_)) => {
                return refuse("store_env", "store is also set; remove one of them");
            }
            _ if max_bytes.is_some() => {
                return refuse("max_bytes", "this sizes only the store in memory");
            }
            (Some(url), None) => scheme::open("store", &url)?,
            (None, Some(name)) => match std::env::var(&name) {
                Ok(url) => scheme::open("store_env", &url)?,
                Err(_) => return refuse("store_env", &unset(&name)),
            },
        };
        Ok(cache)
    }
}

/// Serves deep numbered pages by seeking. Pass it to [`PagerBuilder::with`](crate::PagerBuilder::with).
///
/// It needs a source that can seek, and a scope. It keeps its indexes in the pager's [`Cache`], or in
/// a default one.
///
/// ```
/// # use pagerkit_core::{Pager, cache::{Cache, Landmarks}};
/// let pager = Pager::builder().with(Landmarks::new()).with(Cache::new().scope("main")).build()?;
/// pager.invalidate("main")?; // after a bulk import, say
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Debug, Clone, Deserialize)]
#[serde(try_from = "LandmarksTable")]
#[must_use]
pub struct Landmarks {
    every: Option<u64>,
    pub(super) rebuild_after: Duration,
    cache: Cache,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LandmarksTable {
    every: Option<u64>,
    rebuild_after: Option<u64>,
}

impl Landmarks {
    /// The defaults.
    pub fn new() -> Self {
        Self {
            every: None,
            rebuild_after: Duration::from_secs(10),
            cache: Cache::new(),
        }
    }

    /// How many items lie between landmarks, from 2 to 100,000. The default is 1,000, or 250 with
    /// bookmarks. Fewer make pages quicker, and the index larger and slower to build.
    pub fn every(mut self, items: u64) -> Self {
        self.every = Some(items.clamp(2, WIDEST_SPACING));
        self
    }

    /// The least time from one build of an index to the next. The default is 10 seconds. Without
    /// bookmarks, the wait doubles each time that an index is found stale.
    pub fn rebuild_after(mut self, wait: Duration) -> Self {
        self.rebuild_after = wait;
        self
    }

    /// Whether the pager has landmarks that lie closer together than this skip is long.
    pub(crate) fn could_shorten(pager: &Pager, skip: u64) -> bool {
        pager
            .config_section::<Self>()
            .is_some_and(|landmarks| skip > landmarks.spacing(pager))
    }

    pub(super) fn spacing(&self, pager: &Pager) -> u64 {
        // Beside bookmarks no write calls for a new build, so a longer one pays.
        let default = if pager.has_bookmarks() { 250 } else { 1000 };
        self.every.unwrap_or(default)
    }
}

impl Default for Landmarks {
    fn default() -> Self {
        Self::new()
    }
}

impl TryFrom<LandmarksTable> for Landmarks {
    type Error = Error;

    fn try_from(table: LandmarksTable) -> Result<Self> {
        if let Some(every) = table.every.filter(|every| *every > WIDEST_SPACING) {
            let reason = format!("must be at most {WIDEST_SPACING}, not {every}");
            return Err(Error::invalid_setting("every", reason));
        }
        let landmarks = at_least("every", 2, table.every)?
            .into_iter()
            .fold(Self::new(), Self::every);
        Ok(table
            .rebuild_after
            .map(Duration::from_secs)
            .into_iter()
            .fold(landmarks, Self::rebuild_after))
    }
}

fn at_least(key: &str, least: u64, value: Option<u64>) -> Result<Option<u64>> {
    match value {
        Some(value) if value < least => Err(Error::invalid_setting(
            key,
            format!("must be at least {least}, not {value}"),
        )),
        _ => Ok(value),
    }
}

impl ConfigSection for Cache {}

impl ConfigSection for Landmarks {}

impl Pager {
    /// The [scope](Cache::scope) of requests that give none.
    pub fn cache_scope(&self) -> Option<&str> {
        Cache::of(self)?.scope.as_deref()
    }

    /// Forgets the cached totals and landmarks of a scope, for every pager that shares this one's store.
    pub fn invalidate(&self, scope: &str) -> Result<()> {
        Cache::of(self).map_or(Ok(()), |cache| {
            poll_once(entries::invalidate(&cache.caller(false), scope))
        })
    }

    /// [`invalidate`](Self::invalidate), for async callers.
    pub async fn invalidate_async(&self, scope: &str) -> Result<()> {
        match Cache::of(self) {
            Some(cache) => entries::invalidate(&cache.caller(true), scope).await,
            None => Ok(()),
        }
    }
}
