//! One connection, blocking or not, to a server or a cluster.

use std::time::Duration;

use redis::aio::{ConnectionLike as _, MultiplexedConnection};
use redis::cluster::{ClusterClient, ClusterConfig};
use redis::{AsyncConnectionConfig, Client, Cmd, ConnectionLike as _, RedisResult, Value};

#[derive(Clone, Copy)]
pub(super) enum ConnectionMode {
    Sync,
    Async,
}

pub(super) enum Connection {
    Server(Box<redis::Connection>),
    Cluster(Box<redis::cluster::ClusterConnection>),
    AsyncServer(MultiplexedConnection),
    AsyncCluster(redis::cluster_async::ClusterConnection),
}

impl Connection {
    pub(super) async fn to_server(
        client: &Client,
        mode: ConnectionMode,
        timeout: Duration,
    ) -> RedisResult<Self> {
        let config = AsyncConnectionConfig::new().set_connection_timeout(Some(timeout));
        Ok(match mode {
            ConnectionMode::Sync => {
                Self::Server(client.get_connection_with_timeout(timeout)?.into())
            }
            ConnectionMode::Async => Self::AsyncServer(
                client
                    .get_multiplexed_async_connection_with_config(&config)
                    .await?,
            ),
        })
    }

    pub(super) async fn to_cluster(
        client: &ClusterClient,
        mode: ConnectionMode,
        timeout: Duration,
    ) -> RedisResult<Self> {
        let config = ClusterConfig::new()
            .set_connection_timeout(timeout)
            .set_response_timeout(timeout);
        Ok(match mode {
            ConnectionMode::Sync => {
                Self::Cluster(client.get_connection_with_config(config)?.into())
            }
            ConnectionMode::Async => {
                Self::AsyncCluster(client.get_async_connection_with_config(config).await?)
            }
        })
    }

    /// Another handle to it, if several callers can use it at once.
    pub(super) fn shared(&self) -> Option<Self> {
        match self {
            Self::AsyncServer(connection) => Some(Self::AsyncServer(connection.clone())),
            Self::AsyncCluster(connection) => Some(Self::AsyncCluster(connection.clone())),
            Self::Server(_) | Self::Cluster(_) => None,
        }
    }

    pub(super) async fn run(&mut self, command: &Cmd, timeout: Duration) -> RedisResult<Value> {
        match self {
            Self::Server(connection) => {
                connection.set_read_timeout(Some(timeout))?;
                connection.set_write_timeout(Some(timeout))?;
                connection.req_command(command)
            }
            Self::AsyncServer(connection) => {
                connection.set_response_timeout(timeout);
                connection.send_packed_command(command).await
            }
            Self::Cluster(connection) => connection.req_command(command),
            Self::AsyncCluster(connection) => connection.req_packed_command(command).await,
        }
    }
}
