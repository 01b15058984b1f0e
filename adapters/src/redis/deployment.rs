//! Where the store is: on one server, behind Sentinel, or in a cluster.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use redis::cluster::ClusterClient;
use redis::{Client, ConnectionAddr, ErrorKind, RedisResult, Value};

use super::connection::{Connection, ConnectionMode};

const SENTINEL_PORT: u16 = 26379;

/// Enough to follow a slot that has moved. A node that is down is not waited for.
const CLUSTER_RETRIES: u32 = 2;
const CLUSTER_RETRY_WAIT_MILLIS: u64 = 10;

pub(super) enum Deployment {
    Server(Client),
    Sentinel {
        sentinels: Vec<Client>,
        /// The one that answered last, so that a silent one is waited for only once.
        first: AtomicUsize,
        name: String,
        /// It has the primary's settings, but not yet its address.
        primary: Client,
    },
    Cluster(Box<ClusterClient>),
}

impl Deployment {
    /// No message repeats the URL, which can hold a password.
    pub(super) fn parse(url: &str) -> RedisResult<Self> {
        let (scheme, rest) = url.split_once("://").unwrap_or_default();
        let Some((scheme, kind @ ("cluster" | "sentinel"))) = scheme.split_once('+') else {
            return Client::open(url).map(Self::Server);
        };
        let (rest, query) = rest.split_once('?').unwrap_or((rest, ""));
        let (authority, path) = rest.split_once('/').unwrap_or((rest, ""));
        let (user, hosts) = authority.rsplit_once('@').unwrap_or(("", authority));
        if kind == "cluster" {
            let nodes = hosts
                .split(',')
                .map(|host| format!("{scheme}://{user}@{host}/{path}?{query}"));
            let builder = ClusterClient::builder(nodes).retries(CLUSTER_RETRIES);
            let client = builder
                .min_retry_wait(0)
                .max_retry_wait(CLUSTER_RETRY_WAIT_MILLIS)
                .build()?;
            return Ok(Self::Cluster(client.into()));
        }
        let (name, database) = path.split_once('/').unwrap_or((path, ""));
        let password = query
            .strip_prefix("sentinel_password=")
            .filter(|password| !password.contains('&'));
        if name.is_empty() || (password.is_none() && !query.is_empty()) {
            let expected =
                "expected redis+sentinel://HOST,HOST/NAME, and no parameter but sentinel_password";
            return Err((ErrorKind::InvalidClientConfig, expected).into());
        }
        let sentinel = |host: &str| {
            let has_port = host.rsplit(']').next().is_some_and(|end| end.contains(':'));
            let port = if has_port {
                String::new()
            } else {
                format!(":{SENTINEL_PORT}")
            };
            Client::open(format!(
                "{scheme}://:{}@{host}{port}",
                password.unwrap_or_default()
            ))
        };
        Ok(Self::Sentinel {
            sentinels: hosts.split(',').map(sentinel).collect::<RedisResult<_>>()?,
            first: AtomicUsize::new(0),
            name: name.into(),
            primary: Client::open(format!("{scheme}://{user}@primary/{database}"))?,
        })
    }

    pub(super) async fn connect(
        &self,
        mode: ConnectionMode,
        timeout: Duration,
    ) -> RedisResult<Connection> {
        match self {
            Self::Server(client) => Connection::to_server(client, mode, timeout).await,
            Self::Cluster(client) => Connection::to_cluster(client, mode, timeout).await,
            Self::Sentinel {
                sentinels,
                first,
                name,
                primary,
            } => {
                let mut found = Err((ErrorKind::EmptySentinelList, "there is no sentinel").into());
                let in_turn = sentinels
                    .iter()
                    .enumerate()
                    .cycle()
                    .skip(first.load(Ordering::Relaxed));
                for (at, sentinel) in in_turn.take(sentinels.len()) {
                    found = connect_through(sentinel, name, primary, mode, timeout).await;
                    if found.is_ok() {
                        first.store(at, Ordering::Relaxed);
                        break;
                    }
                }
                found
            }
        }
    }
}

/// The `redis` crate's own blocking client for Sentinel has no timeout, so a silent sentinel would hold a page for ever.
async fn connect_through(
    sentinel: &Client,
    name: &str,
    primary: &Client,
    mode: ConnectionMode,
    timeout: Duration,
) -> RedisResult<Connection> {
    let mut sentinel = Connection::to_server(sentinel, mode, timeout).await?;
    let named = sentinel
        .run(
            redis::cmd("SENTINEL")
                .arg("GET-MASTER-ADDR-BY-NAME")
                .arg(name),
            timeout,
        )
        .await?;
    let named: Option<(String, u16)> = redis::from_redis_value(named.extract_error()?)?;
    let named = named.ok_or((
        ErrorKind::MasterNameNotFoundBySentinel,
        "no sentinel knows a primary of that name",
    ))?;
    let info = primary.get_connection_info();
    let mut address = info.addr().clone();
    if let ConnectionAddr::Tcp(host, port) | ConnectionAddr::TcpTls { host, port, .. } =
        &mut address
    {
        (*host, *port) = named;
    }
    let mut connection = Connection::to_server(
        &Client::open(info.clone().set_addr(address))?,
        mode,
        timeout,
    )
    .await?;
    // A sentinel that has missed a failover still names the old primary.
    let role = connection
        .run(&redis::cmd("ROLE"), timeout)
        .await?
        .extract_error()?;
    match role.as_sequence().and_then(<[Value]>::first) {
        Some(Value::BulkString(role)) if role == b"master" => Ok(connection),
        _ => Err((
            ErrorKind::MasterNameNotFoundBySentinel,
            "the server that the sentinels name is no primary",
        )
            .into()),
    }
}
