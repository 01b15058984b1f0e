//! The connections to the store, and a rest from it after a failure.

use std::fmt::Display;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pagerkit_core::{Error, Result};
use redis::{Cmd, RedisResult, Value};

use super::connection::{Connection, ConnectionMode};
use super::deployment::Deployment;

/// A slow server then delays about one request in this time, and not every one.
const REST: Duration = Duration::from_secs(1);

const MOST_IDLE: usize = 16;

pub(super) struct Connections {
    deployment: Deployment,
    state: Mutex<ConnectionState>,
}

#[derive(Default)]
struct ConnectionState {
    idle: Vec<Connection>,
    shared: Option<Connection>,
    failed_at: Option<Instant>,
}

impl Connections {
    pub(super) fn new(deployment: Deployment) -> Self {
        Self {
            deployment,
            state: Mutex::default(),
        }
    }

    /// Once the rest is over, one caller is let through to try.
    pub(super) fn check_rested(&self) -> Result<()> {
        match &mut self.state().failed_at {
            Some(at) if at.elapsed() < REST => {
                return Err(failed("it is being left alone for a second"));
            }
            Some(at) => *at = Instant::now(),
            None => {}
        }
        Ok(())
    }

    pub(super) async fn run(
        &self,
        mode: ConnectionMode,
        command: &Cmd,
        timeout: Duration,
    ) -> Result<Value> {
        if matches!(mode, ConnectionMode::Async) {
            tokio::runtime::Handle::try_current().map_err(failed)?;
        }
        let mut result = self.attempt(mode, command, timeout).await;
        let is_stale = match &result {
            // After a failover the address leads to another server, but this connection does not.
            Ok(Value::ServerError(error)) => error.code() == "READONLY",
            Ok(_) => false,
            // The server, or a proxy, may have closed a connection that lay idle.
            Err(error) => error.is_connection_dropped() && !error.is_timeout(),
        };
        if is_stale {
            *self.state() = ConnectionState::default();
            result = self.attempt(mode, command, timeout).await;
        }
        match result {
            Ok(_) => self.state().failed_at = None,
            // A late reply would pass for that of the next command.
            Err(_) => {
                *self.state() = ConnectionState {
                    failed_at: Some(Instant::now()),
                    ..ConnectionState::default()
                }
            }
        }
        result.map_err(failed)
    }

    async fn attempt(
        &self,
        mode: ConnectionMode,
        command: &Cmd,
        timeout: Duration,
    ) -> RedisResult<Value> {
        let open = match mode {
            ConnectionMode::Sync => self.state().idle.pop(),
            ConnectionMode::Async => self.state().shared.as_ref().and_then(Connection::shared),
        };
        let mut connection = match open {
            Some(connection) => connection,
            None => self.deployment.connect(mode, timeout).await?,
        };
        if let Some(shared) = connection.shared() {
            self.state().shared.get_or_insert(shared);
        }
        let value = connection.run(command, timeout).await?;
        let mut state = self.state();
        if matches!(mode, ConnectionMode::Sync) && state.idle.len() < MOST_IDLE {
            state.idle.push(connection);
        }
        Ok(value)
    }

    fn state(&self) -> MutexGuard<'_, ConnectionState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(super) fn failed(cause: impl Display) -> Error {
    Error::new(
        pagerkit_core::ErrorKind::Adapter,
        format!("Redis failed: {cause}"),
    )
}
