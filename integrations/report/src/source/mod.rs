//! Where a report's rows come from.

#[cfg(feature = "__diesel")]
mod diesel;
mod records;

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::{Duration, Instant};

use pagerkit_adapters::sql::report::{Driver, Session, TableName};
use pagerkit_core::{Adapter, AsyncAdapter, Result};
use serde::Serialize;
use tokio::sync::Semaphore;

pub(crate) use records::{Record, Records};
use records::{Serialised, Waited};

use crate::Report;
use crate::definition::Definition;
use crate::shape::Shape;

/// How long a change to the schema, or to loaded columns, can go unseen.
const SHAPE_LIFETIME: Duration = Duration::from_secs(60);

/// Further exports wait, so that slow clients cannot take a whole pool.
const MOST_EXPORTS: usize = 4;

/// Gives reports a connection or an adapter for each request. Make it once; clones are cheap.
///
/// It remembers each report's columns and their types for a minute.
#[derive(Clone)]
pub struct Source {
    opener: Opener,
    shapes: Arc<Mutex<Vec<Remembered>>>,
    pub(crate) exports: Arc<Semaphore>,
}

#[derive(Clone)]
enum Opener {
    #[cfg_attr(
        not(feature = "__diesel"),
        expect(dead_code, reason = "no driver is linked")
    )]
    Sql(Arc<dyn Fn() -> Result<Box<dyn Driver>> + Send + Sync>),
    Records(Records),
}

struct Remembered {
    definition: Weak<Definition>,
    since: Instant,
    shape: Arc<Shape>,
}

#[derive(Debug)]
pub(crate) enum Connection {
    Sql(Session),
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
        Self::adapter(move || open().map(Waited))
    }

    fn new(opener: Opener) -> Self {
        Self {
            opener,
            shapes: Arc::default(),
            exports: Arc::new(Semaphore::new(MOST_EXPORTS)),
        }
    }

    pub(crate) fn connect(&self, timeout: Duration) -> Result<Connection> {
        Ok(match &self.opener {
            Opener::Sql(open) => Connection::Sql(Session::new(open()?, timeout)?),
            Opener::Records(records) => Connection::Records(records.clone()),
        })
    }

    pub(crate) fn shape(&self, report: &Report, connection: &mut Connection) -> Result<Arc<Shape>> {
        let session = match connection {
            Connection::Sql(session) => session,
            // Their types come from their values, and a source may have had none.
            Connection::Records(records) => {
                return Shape::of_records(&report.0, records).map(Arc::new);
            }
        };
        let definition = Arc::downgrade(&report.0);
        let remembered = || self.shapes.lock().unwrap_or_else(PoisonError::into_inner);
        remembered().retain(|each| {
            each.since.elapsed() < SHAPE_LIFETIME && each.definition.strong_count() > 0
        });
        if let Some(found) = remembered()
            .iter()
            .find(|each| each.definition.ptr_eq(&definition))
        {
            return Ok(found.shape.clone());
        }
        let shape = Arc::new(Shape::of_sql(&report.0, session)?);
        remembered().push(Remembered {
            definition,
            since: Instant::now(),
            shape: shape.clone(),
        });
        Ok(shape)
    }
}

/// The tables and views of a database.
pub fn tables(source: &Source) -> Result<Vec<TableName>> {
    match source.connect(Duration::ZERO)? {
        Connection::Sql(mut session) => session.tables(),
        Connection::Records(_) => Ok(Vec::new()),
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").finish_non_exhaustive()
    }
}
