//! Runs statements on a pool or a connection.

use pagerkit_core::{BoxFuture, Error, ErrorKind, Result};
use sqlx::{Database, FromRow, Pool};

use super::backend::{Backend, ReusableArgument};
use crate::sql::driver::{AsyncDriver, Bind, Dialect, QueryText, Statement};

pub(super) type BoxedArgument<'a, DB> = Box<dyn ReusableArgument<DB> + 'a>;

#[derive(Debug)]
pub enum PoolOrConnection<'a, DB: Database> {
    Pool(Pool<DB>),
    Connection(&'a mut DB::Connection),
}

/// It is sealed: this module is private.
#[diagnostic::on_unimplemented(
    message = "a query cannot be paged on `{Self}`",
    note = "pass `&pool`, `pool.clone()`, `&mut conn`, or `&mut *conn` for a transaction or a pooled connection"
)]
pub trait Target<'a, DB: Database> {
    fn executor(self) -> PoolOrConnection<'a, DB>;
}

impl<'a, DB: Database> Target<'a, DB> for Pool<DB> {
    fn executor(self) -> PoolOrConnection<'a, DB> {
        PoolOrConnection::Pool(self)
    }
}

impl<'a, DB: Database> Target<'a, DB> for &Pool<DB> {
    fn executor(self) -> PoolOrConnection<'a, DB> {
        PoolOrConnection::Pool(self.clone())
    }
}

impl<'a, DB: Database<Connection = C>, C: sqlx::Connection<Database = DB>> Target<'a, DB>
    for &'a mut C
{
    fn executor(self) -> PoolOrConnection<'a, DB> {
        PoolOrConnection::Connection(self)
    }
}

type Decoder<DB, T> = fn(&<DB as Database>::Row) -> sqlx::Result<T>;

pub(super) struct SqlxDriver<'a, Row, DB: Database> {
    sql: String,
    /// Each bind, and its `Debug` text.
    pub(super) binds: Vec<(BoxedArgument<'a, DB>, String)>,
    executor: PoolOrConnection<'a, DB>,
    decode: Decoder<DB, Row>,
}

impl<'a, Row: Send, DB: Backend> SqlxDriver<'a, Row, DB> {
    pub(super) fn new(sql: String, target: impl Target<'a, DB>) -> Self
    where
        Row: for<'r> FromRow<'r, DB::Row>,
    {
        Self {
            sql,
            binds: Vec::new(),
            executor: target.executor(),
            decode: |row| Row::from_row(row),
        }
    }

    fn load<'s, T: 's>(
        &'s mut self,
        statement: &Statement<'_, BoxedArgument<'static, DB>>,
        decode: Decoder<DB, T>,
    ) -> BoxFuture<'s, Result<Vec<T>>> {
        let ((sql, binds), is_reused) = (statement.render(), statement.is_reused());
        let mut arguments = DB::Arguments::default();
        let bound = binds.into_iter().try_for_each(|bind| match bind {
            Bind::Query(at) => self.binds[at].0.add_to(&mut arguments),
            Bind::Value(value) => value.add_to(&mut arguments),
            Bind::Number(number) => DB::add_number(number, &mut arguments),
        });
        Box::pin(async move {
            bound.map_err(Error::adapter)?;
            let rows = match &mut self.executor {
                PoolOrConnection::Connection(connection) => {
                    DB::run(connection, sql, arguments, is_reused).await
                }
                PoolOrConnection::Pool(pool) => {
                    let mut connection = pool.acquire().await.map_err(Error::adapter)?;
                    DB::run(&mut connection, sql, arguments, is_reused).await
                }
            };
            rows.and_then(|rows| rows.iter().map(decode).collect())
                .map_err(Error::adapter)
        })
    }
}

impl<Row: Send, DB: Backend> AsyncDriver for SqlxDriver<'_, Row, DB> {
    type Row = Row;
    type Value = BoxedArgument<'static, DB>;

    fn query(&mut self) -> Result<QueryText> {
        let dialect = match DB::NAME {
            "PostgreSQL" => Dialect::POSTGRES,
            "MySQL" => Dialect::MYSQL,
            "SQLite" => Dialect::SQLITE.numbered_binds(true),
            other => {
                let message = format!("cannot write SQL for the database {other:?} of sqlx");
                return Err(Error::new(ErrorKind::Config, message));
            }
        };
        let binds = self.binds.iter().map(|(_, text)| text);
        Ok(QueryText::new(dialect, &self.sql, binds))
    }

    fn rows<'s>(
        &'s mut self,
        statement: Statement<'s, Self::Value>,
    ) -> BoxFuture<'s, Result<Vec<Row>>> {
        self.load(&statement, self.decode)
    }

    fn numbers<'s>(
        &'s mut self,
        statement: Statement<'s, Self::Value>,
    ) -> BoxFuture<'s, Result<Vec<i64>>> {
        self.load(&statement, DB::number)
    }

    fn lines<'s>(
        &'s mut self,
        statement: Statement<'s, Self::Value>,
    ) -> BoxFuture<'s, Result<Vec<String>>> {
        self.load(&statement, DB::text)
    }
}
