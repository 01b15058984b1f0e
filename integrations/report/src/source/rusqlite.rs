//! Reports on rusqlite connections.

use std::error::Error as StdError;

use pagerkit_core::{Error, Result};
use rusqlite::types::{Value as Bound, ValueRef};
use rusqlite::{Connection, Params, params_from_iter};

use super::Source;
use super::database::{SQLITE_STEPS, error_of, fault_of_sqlite, text};
use super::owner::ConnectionOwner;
use crate::Value;
use crate::driver::{Deadline, Flavor, ReportDriver, RowSink};

impl Source {
    /// A rusqlite connection for each request, as in `Source::rusqlite(move || pool.get())`.
    ///
    /// ```
    /// # use pagerkit_report::Source;
    /// let source = Source::rusqlite(|| rusqlite::Connection::open_in_memory());
    /// assert!(source.tables()?.is_empty());
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    pub fn rusqlite<C, E, Depth>(connect: impl Fn() -> Result<C, E> + Send + Sync + 'static) -> Self
    where
        C: ConnectionOwner<Connection, Depth> + Send + 'static,
        E: Into<Box<dyn StdError + Send + Sync>>,
    {
        let get: fn(&mut C) -> &mut Connection = C::connection;
        Self::driver(move || Ok(RusqliteConnection(connect().map_err(Error::adapter)?, get)))
    }
}

struct RusqliteConnection<C>(C, fn(&mut C) -> &mut Connection);

impl<C: Send> ReportDriver for RusqliteConnection<C> {
    fn flavor(&self) -> Flavor {
        Flavor::Sqlite
    }

    fn query(&mut self, sql: &str, binds: &[Value], sink: &mut RowSink<'_>) -> Result<()> {
        let mut statement = self.1(&mut self.0).prepare(sql).map_err(failed)?;
        let names = Vec::from_iter(statement.column_names().map(String::from));
        let mut rows = statement.query(params(binds)).map_err(failed)?;
        while let Some(row) = rows.next().map_err(failed)? {
            for (at, name) in names.iter().enumerate() {
                let value = match row.get_ref(at).map_err(failed)? {
                    ValueRef::Null => Value::Null,
                    ValueRef::Integer(number) => number.into(),
                    ValueRef::Real(number) => number.into(),
                    ValueRef::Text(bytes) => text(bytes),
                    ValueRef::Blob(bytes) => bytes.to_vec().into(),
                };
                sink.push(name, value, None);
            }
            sink.end_row()?;
        }
        Ok(())
    }

    fn execute(&mut self, sql: &str, binds: &[Value]) -> Result<u64> {
        let changed = self.1(&mut self.0).execute(sql, params(binds));
        Ok(changed.map_err(failed)? as u64)
    }

    fn streams(&self) -> bool {
        true
    }

    fn interrupt_at(&mut self, deadline: Option<Deadline>) {
        let handler = deadline.map(|deadline| move || deadline.is_overdue());
        // It fails only for a handle that rusqlite has borrowed from C.
        let _ = self.1(&mut self.0).progress_handler(SQLITE_STEPS as i32, handler);
    }
}

fn params(binds: &[Value]) -> impl Params {
    params_from_iter(binds.iter().map(|bind| match bind {
        Value::Bool(value) => Bound::Integer((*value).into()),
        Value::Integer(number) => Bound::Integer(*number),
        Value::Float(number) => Bound::Real(*number),
        Value::Bytes(bytes) => Bound::Blob(bytes.clone()),
        text => Bound::Text(text.to_string()),
    }))
}

fn failed(error: rusqlite::Error) -> Error {
    let fault = match &error {
        rusqlite::Error::SqliteFailure(_, Some(message)) => fault_of_sqlite(message),
        _ => None,
    };
    error_of(fault, error)
}
