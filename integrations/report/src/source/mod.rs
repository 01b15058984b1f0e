//! Where a report's rows come from.

#[cfg(any(
    feature = "__diesel",
    feature = "rusqlite-043",
    feature = "sqlx-09",
    feature = "tokio-postgres-07"
))]
#[allow(dead_code, reason = "each driver uses a part")]
mod database;
#[cfg(feature = "__diesel")]
mod diesel;
#[cfg(any(feature = "rusqlite-043", feature = "tokio-postgres-07"))]
mod owner;
mod records;
#[cfg(any(feature = "sqlx-09", feature = "tokio-postgres-07"))]
mod runtime;
#[cfg(feature = "rusqlite-043")]
mod rusqlite;
#[cfg(feature = "sqlx-09")]
mod sqlx;
#[cfg(feature = "tokio-postgres-07")]
mod tokio_postgres;

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::{Duration, Instant};

use pagerkit_core::{Adapter, AsyncAdapter, Result};
use serde::Serialize;
use tokio::sync::Semaphore;

use records::{BlockOn, Serialised};
pub(crate) use records::{Record, Records};

use crate::definition::Definition;
use crate::delete::Confirmations;
use crate::driver::ReportDriver;
use crate::shape::RowShape;
use crate::sql::{Cancellation, SqlSession, TableName};
use crate::{Report, misdefined};

/// How long a change can go unseen that is not to the schema: to loaded columns, or to what SQLite's columns hold.
const SHAPE_LIFETIME: Duration = Duration::from_secs(60);

/// Further exports wait, so that slow clients cannot take a whole pool.
const MOST_EXPORTS: usize = 4;

/// Gives reports a connection or an adapter for each request. Make it once; clones are cheap.
///
/// It remembers each report's columns and their types for a minute, or until its tables change.
#[derive(Clone)]
pub struct Source {
    opener: Opener,
    shapes: Arc<Mutex<Vec<CachedShape>>>,
    pub(crate) exports: Arc<Semaphore>,
    pub(crate) confirmations: Confirmations,
    is_read_only: bool,
    /// What gives the connections that cancel statements, if not its own opener.
    canceller: Option<Opener>,
}

#[derive(Clone)]
enum Opener {
    Sql(Arc<dyn Fn() -> Result<Box<dyn ReportDriver>> + Send + Sync>),
    Records(Records),
}

#[derive(Clone)]
struct CachedShape {
    definition: Weak<Definition>,
    since: Instant,
    /// The tables that it was read from, and what their schema was then.
    tables: Vec<TableName>,
    fingerprint: u64,
    shape: Arc<RowShape>,
}

#[derive(Debug)]
pub(crate) enum OpenSource {
    Sql(SqlSession),
    Records(Records),
}

impl Source {
    /// The items of an adapter, which must serialise as structs or maps.
    ///
    /// Plain pages come straight from it. To sort, filter or group, the report reads it all into memory.
    pub fn adapter<A>(open: impl Fn() -> Result<A> + Send + Sync + 'static) -> Self
    where
        A: Adapter<Item: Serialize> + 'static,
    {
        Self::new(Opener::Records(Records(Arc::new(move || {
            Ok(Box::new(Serialised(open()?)))
        }))))
    }

    /// The same for an async adapter. Use it in a mounted report, or with [`Report::view_async`].
    pub fn async_adapter<A>(open: impl Fn() -> Result<A> + Send + Sync + 'static) -> Self
    where
        A: AsyncAdapter<Item: Serialize> + 'static,
    {
        Self::adapter(move || open().map(BlockOn))
    }

    /// A connection of any SQL library for each request, through a [`driver`](crate::driver) of your own.
    pub fn driver<D: ReportDriver + 'static>(
        open: impl Fn() -> Result<D> + Send + Sync + 'static,
    ) -> Self {
        Self::new(Opener::Sql(Arc::new(move || Ok(Box::new(open()?)))))
    }

    /// Has the database refuse any write by its reports, even by a function in a view.
    #[must_use]
    pub fn read_only(self) -> Self {
        Self {
            is_read_only: true,
            ..self
        }
    }

    /// Cancels the statements of clients that have left through `other`, such as a pool of one connection.
    ///
    /// By default a cancel takes one of the source's own connections, so it waits while all are busy.
    /// `other` must reach the same server, as the same user.
    #[must_use]
    pub fn cancel_through(self, other: Source) -> Self {
        Self {
            canceller: Some(other.opener),
            ..self
        }
    }

    pub(crate) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shapes, &other.shapes)
    }

    /// The tables and views of its database. An adapter has none. It blocks.
    pub fn tables(&self) -> Result<Vec<TableName>> {
        match self.connect(Duration::ZERO, None)? {
            OpenSource::Sql(mut session) => session.tables(),
            OpenSource::Records(_) => Ok(Vec::new()),
        }
    }

    fn new(opener: Opener) -> Self {
        Self {
            opener,
            shapes: Arc::default(),
            exports: Arc::new(Semaphore::new(MOST_EXPORTS)),
            confirmations: Confirmations::default(),
            is_read_only: false,
            canceller: None,
        }
    }

    pub(crate) fn connect(
        &self,
        timeout: Duration,
        cancellation: Option<Cancellation>,
    ) -> Result<OpenSource> {
        Ok(match &self.opener {
            Opener::Sql(open) => OpenSource::Sql(SqlSession::new(
                open()?,
                timeout,
                self.is_read_only,
                cancellation,
            )),
            Opener::Records(records) => OpenSource::Records(records.clone()),
        })
    }

    /// It blocks.
    pub(crate) fn cancel(&self, cancellation: &Cancellation) -> Result<()> {
        match self.canceller.as_ref().unwrap_or(&self.opener) {
            Opener::Sql(open) => {
                cancellation.send(|| Ok(SqlSession::new(open()?, Duration::ZERO, false, None)))
            }
            Opener::Records(_) => Err(misdefined("an adapter cannot cancel a statement")),
        }
    }

    pub(crate) fn shape(
        &self,
        report: &Report,
        connection: &mut OpenSource,
    ) -> Result<Arc<RowShape>> {
        let session = match connection {
            OpenSource::Sql(session) => session,
            // Their types come from their values, and a source may have had none.
            OpenSource::Records(records) => {
                return RowShape::of_records(&report.0, records).map(Arc::new);
            }
        };
        let definition = Arc::downgrade(&report.0);
        let remembered = || self.shapes.lock().unwrap_or_else(PoisonError::into_inner);
        remembered().retain(|each| {
            each.since.elapsed() < SHAPE_LIFETIME && each.definition.strong_count() > 0
        });
        let is_own = |each: &CachedShape| each.definition.ptr_eq(&definition);
        let found = remembered().iter().find(|each| is_own(each)).cloned();
        if let Some(found) = found
            && session.fingerprint(&found.tables)? == found.fingerprint
        {
            return Ok(found.shape);
        }
        let shape = Arc::new(RowShape::of_sql(&report.0, session)?);
        let tables = std::mem::take(&mut session.tables_read);
        let fingerprint = session.fingerprint(&tables)?;
        let mut all = remembered();
        all.retain(|each| !is_own(each));
        all.push(CachedShape {
            definition,
            since: Instant::now(),
            tables,
            fingerprint,
            shape: shape.clone(),
        });
        Ok(shape)
    }
}

impl OpenSource {
    /// Leaves the connection as it was found, until the next statement.
    pub(crate) fn leave(&mut self) {
        if let Self::Sql(session) = self {
            session.leave();
        }
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").finish_non_exhaustive()
    }
}
