//! Diesel statements whose binds and rows are known only at run time.

use diesel::backend::Backend;
use diesel::connection::LoadConnection;
use diesel::deserialize::{self, FromSqlRow};
use diesel::query_builder::{BoxedSqlQuery, SqlQuery};
use diesel::result::DatabaseErrorKind;
use diesel::row::{Field, Row};
use diesel::sql_types::{BigInt, Binary, Bool, Double, Text, Untyped};
use pagerkit_core::{Error, Result};

use super::decode;
use crate::Value;
use crate::driver::{DatabaseFault, DescribedValue, Flavor, RowSink};
use crate::source::database::{error_of, fault_of_sqlite};

/// Diesel gives no SQLSTATE, so an overflow is known only by how PostgreSQL and MySQL word it.
const OVERFLOWS: [&str; 2] = ["out of range: overflow", "value is out of range"];

type BoundQuery<DB> = BoxedSqlQuery<'static, DB, SqlQuery>;

/// It is sealed: users cannot name it.
#[diagnostic::on_unimplemented(
    message = "pagerkit has no support turned on for the Diesel backend `{Self}`",
    note = "turn on its feature: diesel-2-sqlite, diesel-2-postgres, diesel-2-mysql or diesel-2-mariadb"
)]
pub trait ReportBackend: Backend + 'static {
    const FLAVOR: Flavor;

    fn statement(sql: &str, binds: &[Value]) -> BoundQuery<Self>;

    fn load<const NAMED: bool>(
        connection: &mut impl LoadConnection<Backend = Self>,
        statement: BoundQuery<Self>,
        sink: &mut RowSink<'_>,
    ) -> Result<()>;

    fn execute(
        connection: &mut impl LoadConnection<Backend = Self>,
        statement: BoundQuery<Self>,
    ) -> Result<u64>;

    #[cfg(feature = "diesel-async-010")]
    fn load_async<const NAMED: bool>(
        connection: &mut impl diesel_async::AsyncConnection<Backend = Self>,
        statement: BoundQuery<Self>,
        sink: &mut RowSink<'_>,
    ) -> Result<()>;

    #[cfg(feature = "diesel-async-010")]
    fn execute_async(
        connection: &mut impl diesel_async::AsyncConnection<Backend = Self>,
        statement: BoundQuery<Self>,
    ) -> Result<u64>;
}

/// A row outlives Diesel's, so its names are copied, but only if they are wanted.
struct LoadedRow<const NAMED: bool>(Vec<DescribedValue>);

impl<const NAMED: bool> LoadedRow<NAMED> {
    fn give_to(self, sink: &mut RowSink<'_>) -> Result<()> {
        for (name, value, mysql_type) in self.0 {
            sink.push(&name, value, mysql_type);
        }
        sink.end_row()
    }
}

pub(super) fn failed(error: diesel::result::Error) -> Error {
    use DatabaseErrorKind::{ForeignKeyViolation, RestrictViolation};
    use diesel::result::Error::DatabaseError;

    let fault = match &error {
        DatabaseError(ForeignKeyViolation | RestrictViolation, _) => {
            Some(DatabaseFault::ForeignKey)
        }
        DatabaseError(_, cause)
            if OVERFLOWS
                .iter()
                .any(|words| cause.message().contains(words)) =>
        {
            Some(DatabaseFault::Overflow)
        }
        DatabaseError(_, cause) => fault_of_sqlite(cause.message()),
        _ => None,
    };
    error_of(fault, error)
}

// Diesel's bounds for running a statement name traits that are private, so this is for each backend.
macro_rules! backends {
    ($($feature:literal: $backend:ty => $flavor:ident, $read:expr;)*) => {$(
        #[cfg(feature = $feature)]
        impl<const NAMED: bool> FromSqlRow<Untyped, $backend> for LoadedRow<NAMED> {
            fn build_from_row<'a>(row: &impl Row<'a, $backend>) -> deserialize::Result<Self> {
                let mut values = Vec::with_capacity(row.field_count());
                for field in (0..row.field_count()).filter_map(|at| row.get(at)) {
                    let (value, mysql_type) = field.value().map($read).transpose()?.unwrap_or_default();
                    let name = if NAMED { field.field_name().unwrap_or_default() } else { "" };
                    values.push((name.to_owned(), value, mysql_type));
                }
                Ok(Self(values))
            }
        }

        #[cfg(feature = $feature)]
        impl ReportBackend for $backend {
            const FLAVOR: Flavor = Flavor::$flavor;

            fn statement(sql: &str, binds: &[Value]) -> BoundQuery<Self> {
                binds.iter().fold(diesel::sql_query(sql).into_boxed(), |query, bind| match bind {
                    Value::Bool(value) => query.bind::<Bool, _>(*value),
                    Value::Integer(number) => query.bind::<BigInt, _>(*number),
                    Value::Float(number) => query.bind::<Double, _>(*number),
                    Value::Bytes(bytes) => query.bind::<Binary, _>(bytes.clone()),
                    text => query.bind::<Text, _>(text.to_string()),
                })
            }

            fn load<const NAMED: bool>(
                connection: &mut impl LoadConnection<Backend = Self>,
                statement: BoundQuery<Self>,
                sink: &mut RowSink<'_>,
            ) -> Result<()> {
                let rows = diesel::RunQueryDsl::load_iter::<LoadedRow<NAMED>, _>(statement, connection);
                rows.map_err(failed)?.try_for_each(|row| row.map_err(failed)?.give_to(sink))
            }

            fn execute(connection: &mut impl LoadConnection<Backend = Self>, statement: BoundQuery<Self>) -> Result<u64> {
                Ok(diesel::RunQueryDsl::execute(statement, connection).map_err(failed)? as u64)
            }

            #[cfg(feature = "diesel-async-010")]
            fn load_async<const NAMED: bool>(
                connection: &mut impl diesel_async::AsyncConnection<Backend = Self>,
                statement: BoundQuery<Self>,
                sink: &mut RowSink<'_>,
            ) -> Result<()> {
                use futures_core::Stream;

                pollster::block_on(async {
                    let rows = diesel_async::RunQueryDsl::load_stream::<LoadedRow<NAMED>>(statement, connection);
                    let mut rows = std::pin::pin!(rows.await.map_err(failed)?);
                    while let Some(row) = std::future::poll_fn(|context| rows.as_mut().poll_next(context)).await {
                        row.map_err(failed)?.give_to(sink)?;
                    }
                    Ok(())
                })
            }

            #[cfg(feature = "diesel-async-010")]
            fn execute_async(
                connection: &mut impl diesel_async::AsyncConnection<Backend = Self>,
                statement: BoundQuery<Self>,
            ) -> Result<u64> {
                Ok(pollster::block_on(diesel_async::RunQueryDsl::execute(statement, connection)).map_err(failed)? as u64)
            }
        }
    )*};
}

backends! {
    "diesel-2-sqlite": diesel::sqlite::Sqlite => Sqlite, decode::sqlite;
    "diesel-2-postgres": diesel::pg::Pg => Postgres, decode::postgres;
    "diesel-2-mysql": diesel::mysql::Mysql => Mysql, decode::mysql::<diesel::mysql::Mysql>;
    "diesel-2-mariadb": diesel::mariadb::Mariadb => Mysql, decode::mysql::<diesel::mariadb::Mariadb>;
}
