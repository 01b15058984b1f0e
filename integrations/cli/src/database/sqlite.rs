//! An SQLite file, which is never created.

use std::path::Path;

use anyhow::ensure;
use diesel::connection::SimpleConnection;
use diesel::r2d2::{self, ConnectionManager, CustomizeConnection, Pool};
use diesel::{Connection, SqliteConnection};
use pagerkit::report::Source;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};

use super::{Access, CONNECTIONS, LONGEST_WAIT};

const PATH: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/');

#[derive(Debug)]
struct Setup;

impl CustomizeConnection<SqliteConnection, r2d2::Error> for Setup {
    fn on_acquire(&self, connection: &mut SqliteConnection) -> Result<(), r2d2::Error> {
        connection
            .batch_execute("PRAGMA busy_timeout = 5000; PRAGMA foreign_keys = ON")
            .map_err(r2d2::Error::QueryError)
    }
}

pub(super) fn open(path: &str, access: Access) -> anyhow::Result<Source> {
    let path = Path::new(path).canonicalize()?;
    ensure!(path.is_file(), "it is not a file");
    let mode = if access == Access::Write { "rw" } else { "ro" };
    let url = format!(
        "file:{}?mode={mode}",
        percent_encode(path.as_os_str().as_encoded_bytes(), PATH)
    );
    // The pool would go on trying, and only then say why it failed.
    SqliteConnection::establish(&url)?.batch_execute("SELECT 1 FROM sqlite_master LIMIT 1")?;
    let pool = Pool::builder()
        .max_size(CONNECTIONS)
        .min_idle(Some(1))
        .connection_timeout(LONGEST_WAIT)
        .connection_customizer(Box::new(Setup));
    let pool = pool.build(ConnectionManager::<SqliteConnection>::new(url))?;
    Ok(Source::diesel(move || pool.get()))
}
