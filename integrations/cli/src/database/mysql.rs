//! MySQL and MariaDB.

use std::path::PathBuf;

use anyhow::{anyhow, bail};
use diesel::ConnectionError;
use diesel_async::AsyncMysqlConnection;
use diesel_async::pooled_connection::deadpool::{Pool, PoolError};
use diesel_async::pooled_connection::{AsyncDieselConnectionManager, ManagerConfig};
use mysql_async::{Conn, Opts, OptsBuilder, SslOpts};
use pagerkit::report::Source;
use tokio::time::timeout;

use super::{LONGEST_WAIT, ask_password, in_time, take_parameter};

const ACCESS_DENIED: u16 = 1045;

/// It takes `ssl-mode` and `ssl-ca` as the `mysql` client does, beside the driver's own parameters.
pub(super) fn options(rest: &str) -> anyhow::Result<Opts> {
    // Another call may have installed it.
    let _ = super::cryptography().install_default();
    let mut url = format!("mysql://{rest}");
    let (mode, authority) = (
        take_parameter(&mut url, "ssl-mode"),
        take_parameter(&mut url, "ssl-ca"),
    );
    let options = Opts::from_url(&url)?;
    if options.db_name().is_none() {
        bail!("the URL names no database");
    }
    let verified = SslOpts::default().with_root_certs(
        authority
            .iter()
            .map(|path| PathBuf::from(path).into())
            .collect(),
    );
    let verified = verified.with_disable_built_in_roots(authority.is_some());
    let tls = match mode.map(|mode| mode.to_lowercase()).as_deref() {
        None if authority.is_none() => options.ssl_opts().cloned(),
        Some("disabled") => None,
        Some("required") if authority.is_none() => Some(
            verified
                .with_danger_accept_invalid_certs(true)
                .with_danger_skip_domain_validation(true),
        ),
        Some("verify_ca") => Some(verified.with_danger_skip_domain_validation(true)),
        None | Some("required" | "verify_identity") => Some(verified),
        Some(_) => bail!("ssl-mode must be disabled, required, verify_ca or verify_identity"),
    };
    // Diesel has a cache of statements of its own.
    Ok(OptsBuilder::from_opts(options)
        .ssl_opts(tls)
        .prefer_socket(false)
        .stmt_cache_size(0)
        .into())
}

pub(super) fn with_password(options: Opts, location: &str) -> anyhow::Result<Opts> {
    let is_wanted = async {
        match options.pass().is_none().then(|| Conn::new(options.clone())) {
            Some(connecting) => {
                matches!(connecting.await, Err(mysql_async::Error::Server(error)) if error.code == ACCESS_DENIED)
            }
            None => false,
        }
    };
    Ok(match ask_password(location, is_wanted)? {
        Some(password) => OptsBuilder::from_opts(options).pass(Some(password)).into(),
        None => options,
    })
}

pub(super) fn source(options: &Opts, connections: usize) -> anyhow::Result<Source> {
    let (mut config, options) = (
        ManagerConfig::<AsyncMysqlConnection>::default(),
        options.clone(),
    );
    config.custom_setup = Box::new(move |_| {
        let connecting = in_time(connect(options.clone()));
        Box::pin(async {
            connecting
                .await
                .map_err(|error| ConnectionError::BadConnection(format!("{error:#}")))
        })
    });
    let pool = Pool::builder(AsyncDieselConnectionManager::new_with_config("", config))
        .max_size(connections)
        .build()?;
    Ok(Source::diesel_async(async move || -> anyhow::Result<_> {
        timeout(LONGEST_WAIT, pool.get())
            .await?
            .map_err(|error| match error {
                PoolError::Backend(cause) => anyhow!("{cause}"),
                _ => anyhow!("{error}"),
            })
    }))
}

async fn connect(options: Opts) -> anyhow::Result<AsyncMysqlConnection> {
    let connection = Conn::new(options)
        .await
        .map_err(|error| anyhow!("{error}"))?;
    Ok(AsyncMysqlConnection::try_from(connection).await?)
}
