//! What we need of a sqlx database, in one bound.

use pagerkit_core::BoxFuture;
use sqlx::database::HasStatementCache;
use sqlx::error::BoxDynError;
use sqlx::{
    Arguments, AssertSqlSafe, ColumnIndex, Database, Decode, Encode, Executor, IntoArguments, Row,
    Type,
};

/// A value that can be bound again and again, which sqlx's own arguments cannot.
pub trait ReusableArgument<DB: Database>: Send + Sync {
    fn add_to(&self, arguments: &mut DB::Arguments) -> Result<(), BoxDynError>;
}

impl<DB: Database, V: for<'q> Encode<'q, DB> + Type<DB> + Send + Sync> ReusableArgument<DB> for V {
    fn add_to(&self, arguments: &mut DB::Arguments) -> Result<(), BoxDynError> {
        arguments.add(self)
    }
}

/// It is sealed: this module is private.
pub trait Backend: Database {
    fn add_number(number: i64, arguments: &mut Self::Arguments) -> Result<(), BoxDynError>;
    fn number(row: &Self::Row) -> sqlx::Result<i64>;
    fn text(row: &Self::Row) -> sqlx::Result<String>;
    fn run(
        connection: &mut Self::Connection,
        sql: String,
        arguments: Self::Arguments,
        is_reused: bool,
    ) -> BoxFuture<'_, sqlx::Result<Vec<Self::Row>>>;
}

impl<DB> Backend for DB
where
    DB: Database<Arguments: IntoArguments<DB>> + HasStatementCache,
    for<'c> &'c mut DB::Connection: Executor<'c, Database = DB>,
    i64: for<'q> Encode<'q, DB> + for<'r> Decode<'r, DB> + Type<DB>,
    String: for<'r> Decode<'r, DB>,
    usize: ColumnIndex<DB::Row>,
{
    fn add_number(number: i64, arguments: &mut Self::Arguments) -> Result<(), BoxDynError> {
        arguments.add(number)
    }

    fn number(row: &Self::Row) -> sqlx::Result<i64> {
        row.try_get(0)
    }

    // MySQL and MariaDB give a plan different types.
    fn text(row: &Self::Row) -> sqlx::Result<String> {
        row.try_get_unchecked(row.len().saturating_sub(1))
    }

    fn run(
        connection: &mut Self::Connection,
        sql: String,
        arguments: Self::Arguments,
        is_reused: bool,
    ) -> BoxFuture<'_, sqlx::Result<Vec<Self::Row>>> {
        // It is made of the user's `SqlSafeStr`s and our own words. All values are bound.
        connection.fetch_all(sqlx::query_with(AssertSqlSafe(sql), arguments).persistent(is_reused))
    }
}
