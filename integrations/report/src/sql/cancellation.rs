//! Ends the statement of a client that has left.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::sleep;
use std::time::Duration;

use pagerkit_core::Result;

use super::{Flavor, FromCatalog, SqlSession};

/// Most statements end by themselves in this time, and then need no second connection.
const PAUSE: Duration = Duration::from_millis(100);

/// A cancel that arrives just before its statement does nothing.
const TRIES: usize = 5;

/// What a request's task shares with the thread that runs its statements.
#[derive(Debug, Clone, Default)]
pub(crate) struct Cancellation(Arc<CancellationState>);

#[derive(Debug, Default)]
struct CancellationState {
    is_asked: AtomicBool,
    /// The connection, while it is this request's alone.
    target: Mutex<Option<Backend>>,
}

/// A connection, as its server numbers it.
#[derive(Debug)]
pub(super) struct Backend {
    pub(super) id: u64,
    pub(super) server: String,
}

/// SQL that tells a server from the others behind a balancer, where a number means another client.
pub(super) fn server_name(flavor: Flavor) -> &'static str {
    match flavor {
        Flavor::Mysql => "CONCAT_WS(' ', @@hostname, @@port, @@server_id)",
        _ => "extract(epoch FROM pg_postmaster_start_time())::text",
    }
}

impl Cancellation {
    pub(crate) fn is_asked(&self) -> bool {
        self.0.is_asked.load(Ordering::SeqCst)
    }

    /// No further statement starts, and SQLite's is interrupted. Says whether a server needs to be [told](Self::send).
    pub(crate) fn ask(&self) -> bool {
        self.0.is_asked.store(true, Ordering::SeqCst);
        self.target().is_some()
    }

    /// It waits for a cancel that is on its way, so that none reaches the connection's next user.
    pub(super) fn aim_at(&self, connection: Option<Backend>) {
        *self.target() = connection;
    }

    /// Cancels through another connection. It blocks.
    pub(crate) fn send(&self, connect: impl Fn() -> Result<SqlSession>) -> Result<()> {
        for _ in 0..TRIES {
            sleep(PAUSE);
            if self.target().is_none() {
                break;
            }
            let mut other = connect()?;
            // Behind a pooler this may wait for the very connection that holding the target would keep.
            let named = other.rows(&format!("SELECT {}", server_name(other.flavor())).into())?;
            let reached = named.concat().first().map(FromCatalog::to_name);
            let target = self.target();
            let Some(Backend { id, server }) = &*target else {
                break;
            };
            match other.flavor() {
                _ if reached.as_ref() != Some(server) => {}
                Flavor::Mysql => other.execute_unprepared(&format!("KILL QUERY {id}"))?,
                _ => other.execute_unprepared(&format!("SELECT pg_cancel_backend({id})"))?,
            }
        }
        Ok(())
    }

    fn target(&self) -> MutexGuard<'_, Option<Backend>> {
        self.0.target.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
