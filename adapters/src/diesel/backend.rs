//! The Diesel backends that we can write SQL for.

use std::fmt::Write;

use diesel::QueryResult;
use diesel::query_builder::{AstPass, QueryFragment};
use diesel::sql_types::BigInt;
use pagerkit_core::{Error, Result};

use crate::sql::driver::Dialect;

/// It is sealed: this module is private.
#[diagnostic::on_unimplemented(
    message = "pagerkit has no support turned on for the Diesel backend `{Self}`",
    note = "turn on its feature: diesel-2-sqlite, diesel-2-postgres, diesel-2-mysql or diesel-2-mariadb"
)]
pub trait Backend: diesel::backend::Backend + 'static {
    const DIALECT: Dialect;
    /// Whether its placeholders are `$1` and so on.
    const NUMBERS_BINDS: bool;

    /// `debug_query` is Diesel's one stable way to see a query's SQL. Its binds follow, by `Debug`.
    fn describe(query: &dyn QueryFragment<Self>) -> Option<String>;

    /// The value of each bind, as text.
    fn values(query: &dyn QueryFragment<Self>) -> QueryResult<Vec<String>>;

    fn bind_number<'b>(out: AstPass<'_, 'b, Self>, number: &'b i64) -> QueryResult<()>;

    fn sql_and_binds(query: &dyn QueryFragment<Self>) -> Result<(String, String)> {
        let split = Self::describe(query).and_then(|mut sql| {
            let binds = sql.split_off(sql.find(" -- binds: [")?);
            Some((sql, binds))
        });
        split.ok_or_else(|| Error::adapter("Diesel could not build the query's SQL"))
    }
}

macro_rules! backends {
    ($($feature:literal: $backend:ty => $dialect:ident, $numbers_binds:literal, $values:ident;)*) => {$(
        #[cfg(feature = $feature)]
        impl Backend for $backend {
            const DIALECT: Dialect = Dialect::$dialect;
            const NUMBERS_BINDS: bool = $numbers_binds;

            fn describe(query: &dyn QueryFragment<Self>) -> Option<String> {
                let mut text = String::with_capacity(512);
                write!(text, "{}", diesel::debug_query::<Self, _>(&query)).ok().map(|()| text)
            }

            fn values(query: &dyn QueryFragment<Self>) -> QueryResult<Vec<String>> {
                super::binds::$values(query)
            }

            fn bind_number<'b>(mut out: AstPass<'_, 'b, Self>, number: &'b i64) -> QueryResult<()> {
                out.push_bind_param::<BigInt, i64>(number)
            }
        }
    )*};
}

backends! {
    "diesel-2-sqlite": diesel::sqlite::Sqlite => SQLITE, false, on_sqlite;
    "diesel-2-postgres": diesel::pg::Pg => POSTGRES, true, on_postgres;
    "diesel-2-mysql": diesel::mysql::Mysql => MYSQL, false, on_mysql;
    "diesel-2-mariadb": diesel::mariadb::Mariadb => MYSQL, false, on_mysql;
}
