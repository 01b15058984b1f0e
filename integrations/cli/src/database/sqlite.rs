//! An SQLite file, which is never created.

use std::fs::Metadata;
use std::sync::{Mutex, PoisonError};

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
    let path = std::path::absolute(path)?;
    ensure!(path.metadata()?.is_file(), "it is not a file");
    let mode = if access == Access::Write { "rw" } else { "ro" };
    let url = format!(
        "file:{}?mode={mode}",
        percent_encode(path.as_os_str().as_encoded_bytes(), PATH)
    );
    let latest: Mutex<Option<(FileId, Pool<ConnectionManager<SqliteConnection>>)>> =
        Mutex::default();
    Ok(Source::diesel(move || -> anyhow::Result<_> {
        // A connection goes on reading a file that another has been renamed over.
        let (id, mut latest) = (
            id_of(&path.metadata()?),
            latest.lock().unwrap_or_else(PoisonError::into_inner),
        );
        let pool = match latest.take_if(|(known, _)| *known == id) {
            Some((_, pool)) => pool,
            None => pool(&url)?,
        };
        *latest = Some((id, pool.clone()));
        drop(latest);
        Ok(pool.get()?)
    }))
}

fn pool(url: &str) -> anyhow::Result<Pool<ConnectionManager<SqliteConnection>>> {
    // The pool would go on trying, and only then say why it failed.
    SqliteConnection::establish(url)?;
    let pool = Pool::builder()
        .max_size(CONNECTIONS as u32)
        .min_idle(Some(1))
        // A file cannot hang up, and the test would take a lock on it for a broken connection.
        .test_on_check_out(false)
        .connection_timeout(LONGEST_WAIT)
        .connection_customizer(Box::new(Setup));
    Ok(pool.build(ConnectionManager::new(url))?)
}

type FileId = (u64, u64);

#[cfg(unix)]
fn id_of(file: &Metadata) -> FileId {
    use std::os::unix::fs::MetadataExt;

    (file.dev(), file.ino())
}

/// Windows lets nobody replace a file that SQLite has open.
#[cfg(not(unix))]
fn id_of(_: &Metadata) -> FileId {
    FileId::default()
}
