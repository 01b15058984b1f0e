//! MySQL and MariaDB.

use std::path::PathBuf;

use anyhow::bail;
use diesel_async::AsyncMysqlConnection;
use mysql_async::{Conn, Opts, OptsBuilder, SslOpts};

use super::{Access, take_parameter};

/// It takes `ssl-mode` and `ssl-ca` as the `mysql` client does, beside the driver's own parameters.
pub(super) fn options(rest: &str, access: Access) -> anyhow::Result<Opts> {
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
    let setup =
        Vec::from_iter((access == Access::Read).then_some("SET SESSION TRANSACTION READ ONLY"));
    // Diesel has a cache of statements of its own.
    Ok(OptsBuilder::from_opts(options)
        .ssl_opts(tls)
        .prefer_socket(false)
        .stmt_cache_size(0)
        .init(setup)
        .into())
}

pub(super) async fn connect(options: Opts) -> anyhow::Result<AsyncMysqlConnection> {
    // Another call may have installed it.
    let _ = super::cryptography().install_default();
    let connection = Conn::new(options)
        .await
        .map_err(|error| anyhow::anyhow!("{error}"))?;
    Ok(AsyncMysqlConnection::try_from(connection).await?)
}
