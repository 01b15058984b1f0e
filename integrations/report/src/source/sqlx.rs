//! Reports on sqlx pools.
//!
//! The application chooses sqlx's drivers, so their types cannot be named here. Values are read as
//! bytes, and decoded by the names of their types.

use std::future::poll_fn;

use pagerkit_core::{Error, Result};
use sqlx::any::AnyQueryResult;
use sqlx::database::HasStatementCache;
use sqlx::error::BoxDynError;
use sqlx::pool::PoolConnection;
use sqlx::query::Query;
use sqlx::{
    AssertSqlSafe, Column, ColumnIndex, Database, Decode, Encode, Executor, IntoArguments, Pool,
    Row, Type, TypeInfo, ValueRef,
};
use tokio::runtime::Handle;

use super::Source;
use super::database::{
    error_of, fault_of_sqlite, fault_of_sqlstate, mysql_day, mysql_time, postgres_value, text,
};
use super::runtime::check_tasks_run;
use crate::driver::{DatabaseFault, Flavor, ReportDriver, RowSink};
use crate::{Value, misdefined};

/// A value, and on MySQL the name of its type.
type SqlxValue = Result<(Value, Option<&'static str>), BoxDynError>;

impl Source {
    /// A connection of a sqlx pool for each request. SeaORM's is `db.get_postgres_connection_pool().clone()`.
    ///
    /// Use it in a mounted report, or with [`Report::view_async`](crate::Report::view_async).
    pub fn sqlx<DB: Database>(pool: Pool<DB>) -> Self
    where
        SqlxConnection<DB>: ReportDriver,
    {
        let runtime = Handle::try_current().ok();
        Self::driver(move || {
            let flavor = match DB::NAME {
                "SQLite" => Flavor::Sqlite,
                "PostgreSQL" => Flavor::Postgres,
                "MySQL" => Flavor::Mysql,
                other => {
                    return Err(misdefined(format!(
                        "cannot write SQL for the database {other:?} of sqlx"
                    )));
                }
            };
            Handle::try_current().map_or(Ok(()), |current| check_tasks_run(&current))?;
            let connection = Some(block_on(&runtime, pool.acquire()).map_err(Error::adapter)?);
            Ok(SqlxConnection {
                connection,
                flavor,
                runtime: runtime.clone(),
            })
        })
    }
}

#[derive(Debug)]
pub struct SqlxConnection<DB: Database> {
    /// It is there until this is dropped.
    connection: Option<PoolConnection<DB>>,
    flavor: Flavor,
    /// The one that the source was made in. On a thread with none, sqlx would panic.
    runtime: Option<Handle>,
}

fn block_on<F: Future>(runtime: &Option<Handle>, future: F) -> F::Output {
    let _entered = runtime.as_ref().map(Handle::enter);
    pollster::block_on(future)
}

impl<DB: Database> SqlxConnection<DB> {
    fn parts(&mut self) -> (&mut DB::Connection, &Option<Handle>) {
        (
            self.connection.as_mut().expect("only drop takes it"),
            &self.runtime,
        )
    }
}

/// A task returns the connection to its pool.
impl<DB: Database> Drop for SqlxConnection<DB> {
    fn drop(&mut self) {
        let _entered = self.runtime.as_ref().map(Handle::enter);
        self.connection = None;
    }
}

impl<DB> ReportDriver for SqlxConnection<DB>
where
    DB: Database<Arguments: IntoArguments<DB>, QueryResult: Into<AnyQueryResult>>
        + HasStatementCache,
    for<'c> &'c mut DB::Connection: Executor<'c, Database = DB>,
    usize: ColumnIndex<DB::Row>,
    bool: Scalar<DB>,
    i64: Scalar<DB>,
    f64: Scalar<DB>,
    String: Scalar<DB>,
    Vec<u8>: Scalar<DB>,
{
    fn flavor(&self) -> Flavor {
        self.flavor
    }

    fn query(&mut self, sql: &str, binds: &[Value], sink: &mut RowSink<'_>) -> Result<()> {
        let (flavor, (connection, runtime)) = (self.flavor, self.parts());
        block_on(runtime, async {
            let mut rows = connection.fetch(statement(sql, binds));
            while let Some(row) = poll_fn(|context| rows.as_mut().poll_next(context)).await {
                let row = row.map_err(failed)?;
                for (at, column) in row.columns().iter().enumerate() {
                    let raw = row.try_get_raw(at).map_err(failed)?;
                    let (value, mysql_type) = decode::<DB>(flavor, raw).map_err(Error::adapter)?;
                    sink.push(column.name(), value, mysql_type);
                }
                sink.end_row()?;
            }
            Ok(())
        })
    }

    fn execute(&mut self, sql: &str, binds: &[Value]) -> Result<u64> {
        let (connection, runtime) = self.parts();
        let done = block_on(runtime, connection.execute(statement(sql, binds)));
        Ok(done.map_err(failed)?.into().rows_affected())
    }

    fn execute_unprepared(&mut self, sql: &str) -> Result<()> {
        let (connection, runtime) = self.parts();
        let done = block_on(
            runtime,
            connection.execute(sqlx::raw_sql(AssertSqlSafe(sql))),
        );
        done.map(drop).map_err(failed)
    }

    fn streams(&self) -> bool {
        true
    }
}

/// A type that the database can both bind and read.
pub trait Scalar<DB: Database>: for<'q> Encode<'q, DB> + for<'r> Decode<'r, DB> + Type<DB> {}

impl<DB: Database, T: for<'q> Encode<'q, DB> + for<'r> Decode<'r, DB> + Type<DB>> Scalar<DB> for T {}

/// Requests vary a report's SQL without bound, so it would only crowd the statement cache.
fn statement<DB>(sql: &str, binds: &[Value]) -> Query<'static, DB, DB::Arguments>
where
    DB: Database + HasStatementCache,
    bool: Scalar<DB>,
    i64: Scalar<DB>,
    f64: Scalar<DB>,
    String: Scalar<DB>,
    Vec<u8>: Scalar<DB>,
{
    let query = sqlx::query(AssertSqlSafe(sql)).persistent(false);
    binds.iter().fold(query, |query, bind| match bind {
        Value::Bool(value) => query.bind(*value),
        Value::Integer(number) => query.bind(*number),
        Value::Float(number) => query.bind(*number),
        Value::Bytes(bytes) => query.bind(bytes.clone()),
        text => query.bind(text.to_string()),
    })
}

fn decode<DB: Database>(flavor: Flavor, raw: DB::ValueRef<'_>) -> SqlxValue
where
    i64: Scalar<DB>,
    f64: Scalar<DB>,
    Vec<u8>: Scalar<DB>,
{
    let (of, is_null) = (raw.type_info().into_owned(), raw.is_null());
    let value = match (flavor, of.name()) {
        // sqlx takes the date 0000-00-00 for null, but only a real null has no bytes.
        (Flavor::Mysql, name) => match Vec::<u8>::decode(raw) {
            Ok(bytes) => return mysql_value(name, <i64 as Type<DB>>::compatible(&of), bytes),
            Err(_) => Value::Null,
        },
        _ if is_null => Value::Null,
        (Flavor::Postgres, name) => postgres_value(name, &Vec::<u8>::decode(raw)?)?,
        (Flavor::Sqlite, "INTEGER") => i64::decode(raw)?.into(),
        (Flavor::Sqlite, "REAL") => f64::decode(raw)?.into(),
        (Flavor::Sqlite, "BLOB") => Vec::<u8>::decode(raw)?.into(),
        (Flavor::Sqlite, _) => text(&Vec::<u8>::decode(raw)?),
    };
    Ok((value, None))
}

/// A value in MySQL's binary protocol. A date or a time starts with its length, and leaves out final zeros.
fn mysql_value(type_name: &str, is_signed: bool, bytes: Vec<u8>) -> SqlxValue {
    let number = |at: usize, len: usize| {
        let digits = bytes.iter().skip(at).take(len).rev();
        digits.fold(0_u64, |number, byte| number << 8 | u64::from(*byte))
    };
    let part = |at: usize, len: usize| number(at, len) as u32;
    let day = || mysql_day(part(1, 2), part(3, 1), part(4, 1));
    let (value, name) = match type_name {
        _ if is_signed => {
            let unused_bits = 64 - 8 * bytes.len().clamp(1, 8);
            (
                ((number(0, 8) << unused_bits) as i64 >> unused_bits).into(),
                "int",
            )
        }
        "BOOLEAN" | "YEAR" => (number(0, 8).into(), "int"),
        _ if type_name.ends_with("UNSIGNED") => (number(0, 8).into(), "int"),
        "FLOAT" => (f64::from(f32::from_bits(part(0, 4))).into(), "float"),
        "DOUBLE" => (f64::from_bits(number(0, 8)).into(), "double"),
        "DECIMAL" => (Value::Decimal(String::from_utf8(bytes)?), "decimal"),
        "DATE" => (Value::Date(day()), "date"),
        "DATETIME" | "TIMESTAMP" => {
            let time = mysql_time(false, [5, 6, 7].map(|at| part(at, 1)), number(8, 4));
            (Value::Date(format!("{} {time}", day())), "datetime")
        }
        "TIME" => {
            let clock = [part(2, 4) * 24 + part(6, 1), part(7, 1), part(8, 1)];
            (
                mysql_time(part(1, 1) == 1, clock, number(9, 4)).into(),
                "time",
            )
        }
        "BIT" => (bytes.into(), "bit"),
        "ENUM" | "SET" => (text(&bytes), "enum"),
        _ if type_name.ends_with("BLOB") || type_name.ends_with("BINARY") => (bytes.into(), "blob"),
        _ => (text(&bytes), "text"),
    };
    Ok((value, Some(name)))
}

fn failed(error: sqlx::Error) -> Error {
    let fault =
        error
            .as_database_error()
            .and_then(|cause| match cause.is_foreign_key_violation() {
                true => Some(DatabaseFault::ForeignKey),
                false => {
                    fault_of_sqlite(cause.message()).or_else(|| fault_of_sqlstate(&cause.code()?))
                }
            });
    error_of(fault, error)
}
