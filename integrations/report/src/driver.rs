//! Running reports on another SQL library. Implement [`ReportDriver`], and give it to
//! [`Source::driver`](crate::Source::driver).
//!
//! A report's columns are known only at run time, so its driver reads rows of any shape as [`Value`]s.
//! `examples/report_driver.rs` is a whole one. In outline, for a library `my_sql`:
//!
//! ```
//! # use pagerkit_core::{Error, Result};
//! # use pagerkit_report::{Source, Value, driver::{Flavor, ReportDriver, RowSink}};
//! # mod my_sql {
//! #     use {pagerkit_report::Value, std::io::Result};
//! #     pub struct Connection;
//! #     pub fn connect() -> Result<Connection> { Ok(Connection) }
//! #     impl Connection {
//! #         pub fn query(&self, _: &str, _: &[Value]) -> Result<Vec<Vec<(String, Value)>>> { Ok(Vec::new()) }
//! #         pub fn execute(&self, _: &str, _: &[Value]) -> Result<u64> { Ok(0) }
//! #     }
//! # }
//! struct MyDriver(my_sql::Connection);
//!
//! impl ReportDriver for MyDriver {
//!     fn flavor(&self) -> Flavor {
//!         Flavor::Sqlite
//!     }
//!
//!     fn query(&mut self, sql: &str, binds: &[Value], sink: &mut RowSink<'_>) -> Result<()> {
//!         for row in self.0.query(sql, binds).map_err(Error::adapter)? {
//!             for (name, value) in row {
//!                 sink.push(&name, value, None);
//!             }
//!             sink.end_row()?;
//!         }
//!         Ok(())
//!     }
//!
//!     fn execute(&mut self, sql: &str, binds: &[Value]) -> Result<u64> {
//!         self.0.execute(sql, binds).map_err(Error::adapter)
//!     }
//! }
//!
//! let source = Source::driver(|| my_sql::connect().map(MyDriver).map_err(Error::adapter));
//! assert!(source.tables()?.is_empty());
//! # Ok::<(), Error>(())
//! ```

use std::error::Error as StdError;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use pagerkit_core::{Error, ErrorKind, Result};

use crate::Value;
use crate::sql::Cancellation;
pub use crate::sql::Flavor;

/// One connection, for one request. Its methods block; a mounted report calls them on a blocking thread.
///
/// Bind `Bool`, `Integer`, `Float` and `Bytes` as those types, and any other value as its text. Wrap the
/// library's errors in [`Error::adapter`], or in a [`DatabaseFault`].
pub trait ReportDriver: Send {
    /// Which database it is connected to.
    fn flavor(&self) -> Flavor;

    /// Runs a `SELECT`, and gives `rows` each value of each row.
    ///
    /// On PostgreSQL, a column is a boolean, an integer, a float, `bytea` or text.
    fn query(&mut self, sql: &str, binds: &[Value], rows: &mut RowSink<'_>) -> Result<()>;

    /// Runs a statement that has no rows, and says how many it changed.
    fn execute(&mut self, sql: &str, binds: &[Value]) -> Result<u64>;

    /// Runs a statement that has no binds and no rows. On MySQL it must be sent as plain text, and not prepared.
    fn execute_unprepared(&mut self, sql: &str) -> Result<()> {
        self.execute(sql, &[]).map(drop)
    }

    /// Begins or ends a transaction. Override it if the library keeps track of those.
    fn transaction(&mut self, step: TransactionStep) -> Result<()> {
        match step {
            TransactionStep::Begin => self.execute_unprepared("BEGIN"),
            // SQLite stays in a transaction that it could not commit.
            TransactionStep::Commit => self
                .execute_unprepared("COMMIT")
                .inspect_err(|_| drop(self.execute_unprepared("ROLLBACK"))),
            TransactionStep::Rollback => self.execute_unprepared("ROLLBACK"),
        }
    }

    /// Whether `query` gives rows as they arrive. If not, exports are fetched in batches, or on PostgreSQL
    /// through a cursor.
    fn streams(&self) -> bool {
        false
    }

    /// For SQLite: interrupt the running statement once the deadline [is overdue](Deadline::is_overdue). `None` removes the
    /// check. Drivers for servers need not implement it.
    fn interrupt_at(&mut self, deadline: Option<Deadline>) {
        let _ = deadline;
    }
}

/// What [`ReportDriver::transaction`] is to do. A driver must do each, so there will be no more.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TransactionStep {
    /// `BEGIN`.
    Begin,
    /// `COMMIT`.
    Commit,
    /// `ROLLBACK`.
    Rollback,
}

/// A column of one row: its name, its value, and on MySQL that value's type.
pub(crate) type DescribedValue = (String, Value, Option<&'static str>);

/// Takes a statement's rows, a value at a time.
pub struct RowSink<'a>(RowTarget<'a>);

enum RowTarget<'a> {
    Values(Vec<Value>, &'a mut dyn FnMut(Vec<Value>) -> Result<()>),
    Described(Vec<DescribedValue>, &'a mut dyn FnMut(Vec<DescribedValue>)),
}

impl<'a> RowSink<'a> {
    pub(crate) fn of_values(each: &'a mut dyn FnMut(Vec<Value>) -> Result<()>) -> Self {
        Self(RowTarget::Values(Vec::new(), each))
    }

    pub(crate) fn of_described(each: &'a mut dyn FnMut(Vec<DescribedValue>)) -> Self {
        Self(RowTarget::Described(Vec::new(), each))
    }

    /// Whether it keeps columns' names. If not, any name will do.
    pub fn keeps_names(&self) -> bool {
        matches!(self.0, RowTarget::Described(..))
    }

    /// Adds the row's next value, under its column's name.
    ///
    /// On MySQL, a value that is not null has a type: `int`, `float`, `double`, `decimal`, `date`, `time`,
    /// `datetime`, `bit`, `blob`, `enum` or `text`.
    pub fn push(&mut self, name: &str, value: Value, mysql_type: Option<&'static str>) {
        match &mut self.0 {
            RowTarget::Values(row, _) => row.push(value),
            RowTarget::Described(row, _) => row.push((name.into(), value, mysql_type)),
        }
    }

    /// Ends the row. Return its error as it is: an export's client may have left.
    pub fn end_row(&mut self) -> Result<()> {
        match &mut self.0 {
            RowTarget::Values(row, each) => {
                each(std::mem::replace(row, Vec::with_capacity(row.len())))?
            }
            RowTarget::Described(row, each) => each(std::mem::take(row)),
        }
        Ok(())
    }
}

impl std::fmt::Debug for RowSink<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("RowSink").finish_non_exhaustive()
    }
}

/// The time limit of whichever statement is running.
#[derive(Debug, Clone)]
pub struct Deadline {
    started: Arc<Mutex<Instant>>,
    pub(crate) limit: Option<Duration>,
    pub(crate) cancellation: Option<Cancellation>,
}

impl Deadline {
    pub(crate) fn new(limit: Option<Duration>, cancellation: Option<Cancellation>) -> Self {
        let started = Arc::new(Mutex::new(Instant::now()));
        Self {
            started,
            limit,
            cancellation,
        }
    }

    /// Whether the statement has taken too long, or its client has left.
    pub fn is_overdue(&self) -> bool {
        let started = self.started.lock().unwrap_or_else(PoisonError::into_inner);
        self.is_cancelled() || self.limit.is_some_and(|limit| started.elapsed() >= limit)
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancellation.iter().any(Cancellation::is_asked)
    }

    pub(crate) fn restart(&self) {
        *self.started.lock().unwrap_or_else(PoisonError::into_inner) = Instant::now();
    }
}

/// A database's refusal that a report's user should hear of. Any other is a 500.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DatabaseFault {
    /// Other rows refer to one that was to be deleted.
    ForeignKey,
    /// A sum is too large for its type.
    Overflow,
    /// Another connection has locked the SQLite file. The report tries again for five seconds.
    Locked,
}

impl DatabaseFault {
    /// The error to return, with the library's own as its source.
    pub fn into_error(self, source: impl Into<Box<dyn StdError + Send + Sync>>) -> Error {
        let (kind, message) = match self {
            Self::ForeignKey => (
                ErrorKind::InvalidRequest,
                "nothing was deleted, since other rows refer to these",
            ),
            Self::Overflow => (
                ErrorKind::InvalidRequest,
                "a figure is too large for the database to compute",
            ),
            Self::Locked => (
                ErrorKind::Unavailable,
                "the database is locked by a writer; try again in a moment",
            ),
        };
        Error::new(kind, message).with_source(source)
    }
}
