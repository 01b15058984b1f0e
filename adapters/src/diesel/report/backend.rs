//! Statements whose binds and rows are known only at run time.

use diesel::backend::Backend;
use diesel::connection::LoadConnection;
use diesel::deserialize::{self, FromSqlRow};
use diesel::query_builder::{BoxedSqlQuery, SqlQuery};
use diesel::result::DatabaseErrorKind;
use diesel::row::{Field, Row};
use diesel::sql_types::{BigInt, Binary, Bool, Double, Text, Untyped};
use pagerkit_core::{Error, ErrorKind, Result};

use super::decode;
use crate::sql::report::{Described, Flavor, Value};

#[derive(Debug)]
pub struct Cells(pub(super) Vec<Value>);

#[derive(Debug)]
pub struct DescribedCells(pub(super) Vec<Described>);

/// It is sealed: users cannot name it.
#[diagnostic::on_unimplemented(
    message = "pagerkit has no support turned on for the Diesel backend `{Self}`",
    note = "turn on its feature: diesel-2-sqlite, diesel-2-postgres, diesel-2-mysql or diesel-2-mariadb"
)]
pub trait ReportBackend: Backend + 'static {
    const FLAVOR: Flavor;

    fn read(raw: Self::RawValue<'_>) -> deserialize::Result<(Value, Option<&'static str>)>;

    fn statement(sql: String, binds: Vec<Value>) -> BoxedSqlQuery<'static, Self, SqlQuery>;

    fn each<T: Taken>(
        connection: &mut impl LoadConnection<Backend = Self>,
        sql: String,
        binds: Vec<Value>,
        each: &mut dyn FnMut(T) -> Result<()>,
    ) -> Result<()>;

    fn execute(
        connection: &mut impl LoadConnection<Backend = Self>,
        sql: String,
        binds: Vec<Value>,
    ) -> Result<u64>;

    #[cfg(feature = "diesel-async-010")]
    fn each_async<T: Taken>(
        connection: &mut impl diesel_async::AsyncConnection<Backend = Self>,
        sql: String,
        binds: Vec<Value>,
        each: &mut dyn FnMut(T) -> Result<()>,
    ) -> Result<()>;

    #[cfg(feature = "diesel-async-010")]
    fn execute_async(
        connection: &mut impl diesel_async::AsyncConnection<Backend = Self>,
        sql: String,
        binds: Vec<Value>,
    ) -> Result<u64>;
}

/// What is taken from each row.
pub trait Taken: Sized + Send + 'static {
    fn take<'a, DB: ReportBackend>(row: &impl Row<'a, DB>) -> deserialize::Result<Self>;
}

impl Taken for Cells {
    fn take<'a, DB: ReportBackend>(row: &impl Row<'a, DB>) -> deserialize::Result<Self> {
        let fields = (0..row.field_count()).filter_map(|at| row.get(at));
        let values = fields.map(|field| {
            Ok(field
                .value()
                .map(DB::read)
                .transpose()?
                .unwrap_or_default()
                .0)
        });
        values.collect::<deserialize::Result<_>>().map(Self)
    }
}

impl Taken for DescribedCells {
    fn take<'a, DB: ReportBackend>(row: &impl Row<'a, DB>) -> deserialize::Result<Self> {
        let fields = (0..row.field_count()).filter_map(|at| row.get(at));
        let described = fields.map(|field| {
            let (value, name) = field.value().map(DB::read).transpose()?.unwrap_or_default();
            Ok((
                field.field_name().unwrap_or_default().to_owned(),
                value,
                name,
            ))
        });
        described.collect::<deserialize::Result<_>>().map(Self)
    }
}

struct Loaded<T>(T);

/// How SQLite, PostgreSQL and MySQL say it.
const OVERFLOWS: [&str; 3] = [
    "integer overflow",
    "out of range: overflow",
    "value is out of range",
];

/// The user should hear why a delete or a sum failed.
pub(super) fn failed(error: diesel::result::Error) -> Error {
    match error {
        diesel::result::Error::DatabaseError(
            DatabaseErrorKind::ForeignKeyViolation | DatabaseErrorKind::RestrictViolation,
            _,
        ) => Error::new(
            ErrorKind::InvalidRequest,
            "nothing was deleted, since other rows refer to these",
        )
        .with_source(error),
        diesel::result::Error::DatabaseError(_, ref cause)
            if OVERFLOWS
                .iter()
                .any(|words| cause.message().contains(words)) =>
        {
            Error::new(
                ErrorKind::InvalidRequest,
                "a figure is too large for the database to compute",
            )
            .with_source(error)
        }
        _ => Error::adapter(error),
    }
}

// Diesel's bounds for running a statement name traits that are private, so this is for each backend.
macro_rules! backends {
    ($($feature:literal: $backend:ty => $flavor:ident, $read:expr;)*) => {$(
        #[cfg(feature = $feature)]
        impl<T: Taken> FromSqlRow<Untyped, $backend> for Loaded<T> {
            fn build_from_row<'a>(row: &impl Row<'a, $backend>) -> deserialize::Result<Self> {
                T::take(row).map(Self)
            }
        }

        #[cfg(feature = $feature)]
        impl ReportBackend for $backend {
            const FLAVOR: Flavor = Flavor::$flavor;

            fn read(raw: Self::RawValue<'_>) -> deserialize::Result<(Value, Option<&'static str>)> {
                $read(raw)
            }

            fn statement(sql: String, binds: Vec<Value>) -> BoxedSqlQuery<'static, Self, SqlQuery> {
                binds.into_iter().fold(diesel::sql_query(sql).into_boxed(), |query, bind| match bind {
                    Value::Bool(value) => query.bind::<Bool, _>(value),
                    Value::Integer(number) => query.bind::<BigInt, _>(number),
                    Value::Float(number) => query.bind::<Double, _>(number),
                    Value::Bytes(bytes) => query.bind::<Binary, _>(bytes),
                    text => query.bind::<Text, _>(text.to_string()),
                })
            }

            fn each<T: Taken>(
                connection: &mut impl LoadConnection<Backend = Self>,
                sql: String,
                binds: Vec<Value>,
                each: &mut dyn FnMut(T) -> Result<()>,
            ) -> Result<()> {
                let rows = diesel::RunQueryDsl::load_iter::<Loaded<T>, _>(Self::statement(sql, binds), connection);
                rows.map_err(failed)?.try_for_each(|row| each(row.map_err(failed)?.0))
            }

            fn execute(
                connection: &mut impl LoadConnection<Backend = Self>,
                sql: String,
                binds: Vec<Value>,
            ) -> Result<u64> {
                Ok(diesel::RunQueryDsl::execute(Self::statement(sql, binds), connection).map_err(failed)? as u64)
            }

            #[cfg(feature = "diesel-async-010")]
            fn each_async<T: Taken>(
                connection: &mut impl diesel_async::AsyncConnection<Backend = Self>,
                sql: String,
                binds: Vec<Value>,
                each: &mut dyn FnMut(T) -> Result<()>,
            ) -> Result<()> {
                use futures_core::Stream;

                pollster::block_on(async {
                    let rows = diesel_async::RunQueryDsl::load_stream::<Loaded<T>>(Self::statement(sql, binds), connection);
                    let mut rows = std::pin::pin!(rows.await.map_err(failed)?);
                    while let Some(row) = std::future::poll_fn(|context| rows.as_mut().poll_next(context)).await {
                        each(row.map_err(failed)?.0)?;
                    }
                    Ok(())
                })
            }

            #[cfg(feature = "diesel-async-010")]
            fn execute_async(
                connection: &mut impl diesel_async::AsyncConnection<Backend = Self>,
                sql: String,
                binds: Vec<Value>,
            ) -> Result<u64> {
                let rows = diesel_async::RunQueryDsl::execute(Self::statement(sql, binds), connection);
                Ok(pollster::block_on(rows).map_err(failed)? as u64)
            }
        }
    )*};
}

backends! {
    "diesel-2-sqlite": diesel::sqlite::Sqlite => Sqlite, decode::sqlite;
    "diesel-2-postgres": diesel::pg::Pg => Postgres, decode::postgres;
    "diesel-2-mysql": diesel::mysql::Mysql => Mysql, decode::mysql::<Self>;
    "diesel-2-mariadb": diesel::mariadb::Mariadb => Mysql, decode::mysql::<Self>;
}
