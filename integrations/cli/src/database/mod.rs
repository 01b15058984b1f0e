//! Opens a database from its path or URL.

mod mysql;
mod postgres;
mod sqlite;

use std::error::Error;
use std::io::{self, IsTerminal};
use std::time::Duration;

use anyhow::anyhow;
use pagerkit::report::Source;
use percent_encoding::percent_decode_str;
use tokio::runtime::{Handle, Runtime};
use tokio::time::timeout;

const CONNECTIONS: usize = 16;

/// These are apart from the others, which may all be busy with the statements that are to be cancelled.
const CANCELLING_CONNECTIONS: usize = 1;

const LONGEST_CONNECT: Duration = Duration::from_secs(10);

/// A request waits this long for one of the connections to be free.
const LONGEST_WAIT: Duration = Duration::from_secs(120);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
}

/// The servers' drivers need one, and a thread must enter it to use them.
pub fn runtime() -> std::io::Result<Runtime> {
    tokio::runtime::Builder::new_multi_thread()
        .enable_all()
        .build()
}

/// It connects once, so that a mistake shows at the start.
pub fn open(location: &str, access: Access) -> anyhow::Result<Source> {
    let refuse =
        |cause: &dyn Error| anyhow!("cannot open {}: {cause}", without_passwords(location));
    let source = source(location, access).map_err(|error| refuse(&*error))?;
    source
        .tables()
        .map_err(|error| refuse(error.source().unwrap_or(&error)))?;
    Ok(if access == Access::Read {
        source.read_only()
    } else {
        source
    })
}

fn source(location: &str, access: Access) -> anyhow::Result<Source> {
    let (scheme, rest) = location.split_once("://").unwrap_or(("sqlite", location));
    Ok(match scheme.to_ascii_lowercase().as_str() {
        "sqlite" => sqlite::open(rest, access)?,
        "postgres" | "postgresql" => {
            let settings = postgres::PostgresSettings::parse(rest)?.with_password(location)?;
            settings
                .source(CONNECTIONS)?
                .cancel_through(settings.source(CANCELLING_CONNECTIONS)?)
        }
        "mysql" | "mariadb" => {
            let options = mysql::with_password(mysql::options(rest)?, location)?;
            mysql::source(&options, CONNECTIONS)?
                .cancel_through(mysql::source(&options, CANCELLING_CONNECTIONS)?)
        }
        _ => {
            return Err(anyhow!(
                "expected an SQLite file, or a postgres:// or mysql:// URL"
            ));
        }
    })
}

#[allow(
    deprecated,
    reason = "it lacks post-quantum key exchange, but builds in seconds with any C compiler"
)]
pub fn cryptography() -> rustls::crypto::CryptoProvider {
    rustls::crypto::ring::default_provider()
}

async fn in_time<C>(connecting: impl Future<Output = anyhow::Result<C>>) -> anyhow::Result<C> {
    timeout(LONGEST_CONNECT, connecting)
        .await
        .unwrap_or_else(|_| Err(anyhow!("the server did not answer")))
}

/// Asks for a password if there is a terminal, and `is_wanted` finds that the server takes nobody without one.
fn ask_password(
    location: &str,
    is_wanted: impl Future<Output = bool>,
) -> anyhow::Result<Option<String>> {
    let is_wanted = async { timeout(LONGEST_CONNECT, is_wanted).await.unwrap_or(false) };
    if !io::stdin().is_terminal() || !Handle::current().block_on(is_wanted) {
        return Ok(None);
    }
    let location = pagerkit::report::table::escape_controls(location);
    Ok(Some(rpassword::prompt_password(format!(
        "Password for {location}: "
    ))?))
}

/// Takes a parameter that the driver does not know out of a URL.
fn take_parameter(url: &mut String, name: &str) -> Option<String> {
    let (start, query) = url.split_once('?')?;
    let (ours, others): (Vec<&str>, Vec<&str>) = query
        .split('&')
        .partition(|pair| pair.split('=').next() == Some(name));
    let value = percent_decode_str(ours.last()?.split_once('=')?.1)
        .decode_utf8_lossy()
        .into_owned();
    *url = if others.is_empty() {
        start.to_owned()
    } else {
        format!("{start}?{}", others.join("&"))
    };
    Some(value)
}

/// Hides the passwords of any URLs in some text. It errs towards hiding more, since a password may hold anything.
pub fn without_passwords(text: &str) -> String {
    let lines = text.split('\n').map(|line| {
        let mut line = line.to_owned();
        let colon = line
            .find("://")
            .and_then(|scheme| Some(scheme + 3 + line[scheme + 3..].find(':')?));
        match colon.zip(line.rfind('@')).filter(|(colon, at)| colon < at) {
            // It is hidden already, and a later `@` may be the server's, as in 'ann'@'host'.
            Some((colon, _)) if line[colon..].starts_with(":***@") => {
                let rest = line.split_off(colon);
                line += &without_passwords(&rest);
            }
            Some((colon, at)) => line.replace_range(colon + 1..at, "***"),
            None => {}
        }
        let starts = Vec::from_iter(
            line.to_ascii_lowercase()
                .rmatch_indices("password=")
                .map(|(at, name)| at + name.len()),
        );
        for start in starts {
            let end = line[start..]
                .find(['&', ' '])
                .map_or(line.len(), |len| start + len);
            line.replace_range(start..end, "***");
        }
        line
    });
    Vec::from_iter(lines).join("\n")
}

#[cfg(test)]
mod tests {
    #[test]
    fn passwords_are_hidden_wherever_they_stand() {
        for (text, shown) in [
            (
                "postgres://ann:s3cret@db:5432/shop",
                "postgres://ann:***@db:5432/shop",
            ),
            (
                "no 'mysql://ann:s3@c r/et@db/shop'",
                "no 'mysql://ann:***@db/shop'",
            ),
            (
                "postgres://db/shop?password=s3cret&user=ann",
                "postgres://db/shop?password=***&user=ann",
            ),
            (
                "host=db PASSWORD=s3cret user=ann",
                "host=db PASSWORD=*** user=ann",
            ),
            (
                "mysql://ann:***@db: no 'ann'@'host' at mysql://ann:s3cret@db",
                "mysql://ann:***@db: no 'ann'@'host' at mysql://ann:***@db",
            ),
            ("postgres://ann@db:5432/shop", "postgres://ann@db:5432/shop"),
        ] {
            assert_eq!(super::without_passwords(text), shown);
        }
    }
}
