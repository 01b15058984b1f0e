//! Reports on tokio-postgres clients. Statements are unnamed, and each takes one round trip.

use std::error::Error as StdError;
use std::future::poll_fn;
use std::pin::pin;

use futures_core::Stream;
use pagerkit_core::{Error, Result};
use pollster::block_on;
use tokio::runtime::Handle;
use tokio_postgres::Client;
use tokio_postgres::types::{FromSql, ToSql, Type};

use super::Source;
use super::database::{error_of, fault_of_sqlstate, postgres_type, postgres_value};
use super::owner::ConnectionOwner;
use super::runtime::check_tasks_run;
use crate::Value;
use crate::driver::{Flavor, ReportDriver, RowSink};

type CoercedBind = (Box<dyn ToSql + Sync>, Type);

impl Source {
    /// A tokio-postgres client for each request, as in `Source::tokio_postgres(async move || pool.get().await)`.
    ///
    /// Use it in a mounted report, or with [`Report::view_async`](crate::Report::view_async).
    pub fn tokio_postgres<C, E, Depth>(
        connect: impl AsyncFn() -> Result<C, E> + Send + Sync + 'static,
    ) -> Self
    where
        C: ConnectionOwner<Client, Depth> + Send + 'static,
        E: Into<Box<dyn StdError + Send + Sync>>,
    {
        let get: fn(&mut C) -> &mut Client = C::connection;
        Self::driver(move || {
            check_tasks_run(&Handle::try_current().map_err(Error::adapter)?)?;
            Ok(PostgresClient(
                block_on(connect()).map_err(Error::adapter)?,
                get,
            ))
        })
    }
}

struct PostgresClient<C>(C, fn(&mut C) -> &mut Client);

impl<C: Send> ReportDriver for PostgresClient<C> {
    fn flavor(&self) -> Flavor {
        Flavor::Postgres
    }

    fn query(&mut self, sql: &str, binds: &[Value], sink: &mut RowSink<'_>) -> Result<()> {
        let (client, binds) = (self.1(&mut self.0), typed(binds));
        let mut rows =
            pin!(block_on(client.query_typed_raw(sql, borrowed(&binds))).map_err(failed)?);
        while let Some(row) = block_on(poll_fn(|context| rows.as_mut().poll_next(context))) {
            let row = row.map_err(failed)?;
            for (at, column) in row.columns().iter().enumerate() {
                let value: Option<DecodedValue> = row.try_get(at).map_err(failed)?;
                sink.push(column.name(), value.map(|value| value.0).into(), None);
            }
            sink.end_row()?;
        }
        Ok(())
    }

    fn execute(&mut self, sql: &str, binds: &[Value]) -> Result<u64> {
        block_on(self.1(&mut self.0).execute_typed(sql, &borrowed(&typed(binds)))).map_err(failed)
    }

    fn streams(&self) -> bool {
        true
    }
}

fn typed(binds: &[Value]) -> Vec<CoercedBind> {
    let typed = |bind: &Value| -> CoercedBind {
        match bind {
            Value::Bool(value) => (Box::new(*value), Type::BOOL),
            Value::Integer(number) => (Box::new(*number), Type::INT8),
            Value::Float(number) => (Box::new(*number), Type::FLOAT8),
            Value::Bytes(bytes) => (Box::new(bytes.clone()), Type::BYTEA),
            text => (Box::new(text.to_string()), Type::TEXT),
        }
    };
    binds.iter().map(typed).collect()
}

fn borrowed(binds: &[CoercedBind]) -> Vec<(&(dyn ToSql + Sync), Type)> {
    Vec::from_iter(binds.iter().map(|(value, of)| (&**value, of.clone())))
}

struct DecodedValue(Value);

impl FromSql<'_> for DecodedValue {
    fn from_sql(of: &Type, bytes: &[u8]) -> Result<Self, Box<dyn StdError + Send + Sync>> {
        Ok(Self(postgres_value(postgres_type(of.oid()), bytes)?))
    }

    fn accepts(_: &Type) -> bool {
        true
    }
}

fn failed(error: tokio_postgres::Error) -> Error {
    error_of(
        error
            .code()
            .and_then(|state| fault_of_sqlstate(state.code())),
        error,
    )
}
