//! Totals and landmarks in Redis or Valkey, for application servers to share.
//!
//! Use it when several servers page the same source, so that one server's count or index serves them all. Give a
//! [`RedisStore`] to the pager's cache.
//!
//! ```
//! # use pagerkit_core::{Pager, Result, cache::Cache};
//! # use pagerkit_adapters::redis::RedisStore;
//! fn after_import(redis_url: &str) -> Result<()> {
//!     let cache = Cache::in_store(RedisStore::open(redis_url)?);
//!     // Every server that shares the store then counts afresh.
//!     Pager::builder().with(cache).build()?.invalidate("main")
//! }
//! ```

mod connection;
mod deployment;
mod link;

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use pagerkit_core::cache::Store;
use pagerkit_core::{BoxFuture, Error, ErrorKind, Result};
use redis::{Cmd, Value};

use connection::ConnectionMode;
use deployment::Deployment;
use link::Connections;

use crate::poll::poll_once;

const DEFAULT_TIMEOUT: Duration = Duration::from_millis(250);

/// Redis refuses a lifetime that overflows its clock.
const LONGEST_MILLIS: u128 = 100 * 365 * 24 * 3600 * 1000;

/// A [`Store`] in Redis or Valkey. In config it is `cache.store = "redis://…"`.
///
/// It connects when it is first used, and again after a failure. If the server is down, slow or holds
/// garbage, pages come from true offsets. Async calls need tokio.
///
/// ```
/// # use pagerkit_core::{Pager, cache::{Cache, Landmarks}};
/// # use pagerkit_adapters::redis::RedisStore;
/// let cache = Cache::in_store(RedisStore::open("redis://127.0.0.1")?).scope("main");
/// let pager = Pager::builder().with(Landmarks::new()).with(cache).build()?;
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Clone)]
pub struct RedisStore {
    link: Arc<Connections>,
    timeout: Duration,
}

pagerkit_core::register!(Store {
    schemes: [
        "redis",
        "rediss",
        "redis+unix",
        "redis+cluster",
        "rediss+cluster",
        "redis+sentinel",
        "rediss+sentinel",
        "valkey",
        "valkeys",
        "valkey+unix"
    ],
    open: RedisStore::open,
});

// A panic can at worst leave a connection broken, and such a one is replaced.
impl std::panic::UnwindSafe for RedisStore {}
impl std::panic::RefUnwindSafe for RedisStore {}

impl RedisStore {
    /// A store at this URL. For `rediss`, turn on a TLS feature of the `redis` crate.
    ///
    /// - One server: `redis://user:password@host:6379/0`.
    /// - A cluster, by some of its nodes: `redis+cluster://user:password@one:6379,two:6379`.
    /// - Through Sentinel, by the primary's name: `redis+sentinel://user:password@one:26379,two:26379/name/0?sentinel_password=…`.
    pub fn open(url: &str) -> Result<Self> {
        let invalid = |error| {
            Error::new(
                ErrorKind::Config,
                format!("cannot use the Redis URL: {error}"),
            )
        };
        Deployment::parse(url).map(Self::of).map_err(invalid)
    }

    /// A store that connects as `client` does.
    pub fn new(client: redis::Client) -> Self {
        Self::of(Deployment::Server(client))
    }

    fn of(deployment: Deployment) -> Self {
        Self {
            link: Arc::new(Connections::new(deployment)),
            timeout: DEFAULT_TIMEOUT,
        }
    }

    /// How long to wait for a connection or a reply. The default is 250 ms.
    #[must_use]
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = timeout.max(Duration::from_millis(1));
        self
    }

    async fn run(&self, mode: ConnectionMode, command: &Cmd) -> Result<Value> {
        match self.link.run(mode, command, self.timeout).await? {
            Value::ServerError(error) if error.code() != "WRONGTYPE" => Err(link::failed(error)),
            value => Ok(value),
        }
    }

    async fn read(&self, mode: ConnectionMode, key: &str) -> Result<Option<Arc<[u8]>>> {
        self.link.check_rested()?;
        match self.run(mode, redis::cmd("GET").arg(key)).await? {
            Value::Nil => return Ok(None),
            Value::BulkString(stored) => match stored.split_last_chunk() {
                Some((value, sum)) if *sum == checksum(key, value) => {
                    return Ok(Some(value.into()));
                }
                _ => {}
            },
            _ => {}
        }
        // It may never expire, and would keep a good entry from being added.
        self.run(mode, redis::cmd("DEL").arg(key)).await?;
        Err(link::failed(format_args!(
            "{key} held garbage, and was deleted"
        )))
    }

    /// Says whether the value was set.
    async fn write(
        &self,
        mode: ConnectionMode,
        key: &str,
        value: &[u8],
        lifetime: Duration,
        only_if_new: bool,
    ) -> Result<bool> {
        if lifetime.is_zero() && !only_if_new {
            return self
                .run(mode, redis::cmd("DEL").arg(key))
                .await
                .map(|_| true);
        }
        let mut command = redis::cmd("SET");
        command
            .arg(key)
            .arg([value, &checksum(key, value)].concat());
        command
            .arg("PX")
            .arg(lifetime.as_millis().clamp(1, LONGEST_MILLIS) as u64);
        Ok(self
            .run(mode, command.arg(only_if_new.then_some("NX")))
            .await?
            != Value::Nil)
    }
}

/// Each value ends with this. It covers the key, so a good value in the wrong place is garbage too.
fn checksum(key: &str, value: &[u8]) -> [u8; 4] {
    let mut sum = crc32fast::Hasher::new();
    sum.update(key.as_bytes());
    sum.update(value);
    sum.finalize().to_le_bytes()
}

impl Store for RedisStore {
    fn get(&self, key: &str) -> Result<Option<Arc<[u8]>>> {
        poll_once(self.read(ConnectionMode::Sync, key))
    }

    fn set(&self, key: &str, value: Arc<[u8]>, lifetime: Duration) -> Result<()> {
        poll_once(self.write(ConnectionMode::Sync, key, &value, lifetime, false)).map(drop)
    }

    fn add(&self, key: &str, value: Arc<[u8]>, lifetime: Duration) -> Result<bool> {
        poll_once(self.write(ConnectionMode::Sync, key, &value, lifetime, true))
    }

    fn remove(&self, key: &str) -> Result<()> {
        self.set(key, Arc::default(), Duration::ZERO)
    }

    fn get_async<'a>(&'a self, key: &'a str) -> BoxFuture<'a, Result<Option<Arc<[u8]>>>> {
        Box::pin(self.read(ConnectionMode::Async, key))
    }

    fn set_async<'a>(
        &'a self,
        key: &'a str,
        value: Arc<[u8]>,
        lifetime: Duration,
    ) -> BoxFuture<'a, Result<()>> {
        Box::pin(async move {
            self.write(ConnectionMode::Async, key, &value, lifetime, false)
                .await
                .map(drop)
        })
    }

    fn remove_async<'a>(&'a self, key: &'a str) -> BoxFuture<'a, Result<()>> {
        // A cancelled request polls this only once, so a task does the work.
        let (store, key) = (self.clone(), key.to_owned());
        let remove = async move { store.set_async(&key, Arc::default(), Duration::ZERO).await };
        Box::pin(async move {
            let runtime = tokio::runtime::Handle::try_current().map_err(link::failed)?;
            runtime.spawn(remove).await.map_err(link::failed)?
        })
    }

    fn add_async<'a>(
        &'a self,
        key: &'a str,
        value: Arc<[u8]>,
        lifetime: Duration,
    ) -> BoxFuture<'a, Result<bool>> {
        Box::pin(async move {
            self.write(ConnectionMode::Async, key, &value, lifetime, true)
                .await
        })
    }
}

impl fmt::Debug for RedisStore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RedisStore").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_checksum_of_stored_entries_never_changes() {
        assert_eq!(super::checksum("1234", b"56789"), [0x26, 0x39, 0xf4, 0xcb]);
    }
}
