//! The connections to one server, and a rest from it after a failure.

use std::fmt::Display;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pagerkit_core::{Error, Result};
use redis::aio::MultiplexedConnection;
use redis::{AsyncConnectionConfig, Client, Cmd, Connection, ConnectionLike, RedisResult, Value};

/// A slow server then delays about one request in this time, and not every one.
const REST: Duration = Duration::from_secs(1);

const MOST_IDLE: usize = 16;

#[derive(Clone, Copy)]
pub(super) enum ConnectionMode {
    Sync,
    Async,
}

pub(super) struct Connections {
    client: Client,
    state: Mutex<ConnectionState>,
}

#[derive(Default)]
struct ConnectionState {
    idle: Vec<Connection>,
    shared: Option<MultiplexedConnection>,
    failed_at: Option<Instant>,
}

impl Connections {
    pub(super) fn new(client: Client) -> Self {
        Self {
            client,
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
        match mode {
            ConnectionMode::Sync => self.blocking(command, timeout),
            ConnectionMode::Async => self.multiplexed(command, timeout).await,
        }
    }

    fn blocking(&self, command: &Cmd, timeout: Duration) -> RedisResult<Value> {
        let idle = self.state().idle.pop();
        let mut connection =
            idle.map_or_else(|| self.client.get_connection_with_timeout(timeout), Ok)?;
        connection.set_read_timeout(Some(timeout))?;
        connection.set_write_timeout(Some(timeout))?;
        let value = connection.req_command(command)?;
        let mut state = self.state();
        if state.idle.len() < MOST_IDLE {
            state.idle.push(connection);
        }
        Ok(value)
    }

    async fn multiplexed(&self, command: &Cmd, timeout: Duration) -> RedisResult<Value> {
        let shared = self.state().shared.clone();
        let mut connection = match shared {
            Some(connection) => connection,
            None => {
                let config = AsyncConnectionConfig::new().set_connection_timeout(Some(timeout));
                let connection = self
                    .client
                    .get_multiplexed_async_connection_with_config(&config)
                    .await?;
                self.state().shared.get_or_insert(connection).clone()
            }
        };
        connection.set_response_timeout(timeout);
        connection.send_packed_command(command).await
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
