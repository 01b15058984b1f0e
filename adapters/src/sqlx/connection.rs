//! Runs statements on a pool or a connection.

use std::sync::Arc;

use pagerkit_core::{BoxFuture, Error, Result};
use sqlx::{Database, FromRow, Pool};

use super::backend::{Argument, Backend};
use crate::sql::planner::text::{Connection, Statement};

pub(super) type Bind<'a, DB> = Arc<dyn Argument<DB> + 'a>;

#[derive(Debug)]
pub enum Place<'a, DB: Database> {
    Pool(Pool<DB>),
    Connection(&'a mut DB::Connection),
}

/// It is sealed: this module is private.
#[diagnostic::on_unimplemented(
    message = "a query cannot be paged on `{Self}`",
    note = "pass `&pool`, `pool.clone()`, `&mut conn`, or `&mut *conn` for a transaction or a pooled connection"
)]
pub trait Target<'a, DB: Database> {
    fn place(self) -> Place<'a, DB>;
}

impl<'a, DB: Database> Target<'a, DB> for Pool<DB> {
    fn place(self) -> Place<'a, DB> {
        Place::Pool(self)
    }
}

impl<'a, DB: Database> Target<'a, DB> for &Pool<DB> {
    fn place(self) -> Place<'a, DB> {
        Place::Pool(self.clone())
    }
}

impl<'a, DB: Database<Connection = C>, C: sqlx::Connection<Database = DB>> Target<'a, DB>
    for &'a mut C
{
    fn place(self) -> Place<'a, DB> {
        Place::Connection(self)
    }
}

type Decoder<DB, T> = fn(&<DB as Database>::Row) -> sqlx::Result<T>;

pub(super) struct Link<'a, Row, DB: Database> {
    place: Place<'a, DB>,
    decode: Decoder<DB, Row>,
}

impl<'a, Row: Send, DB: Backend> Link<'a, Row, DB> {
    pub(super) fn new(target: impl Target<'a, DB>) -> Self
    where
        Row: for<'r> FromRow<'r, DB::Row>,
    {
        Self {
            place: target.place(),
            decode: |row| Row::from_row(row),
        }
    }

    fn load<'s, T: 's>(
        &'s mut self,
        statement: Statement<Bind<'a, DB>>,
        decode: Decoder<DB, T>,
    ) -> BoxFuture<'s, Result<Vec<T>>> {
        let Statement {
            sql,
            binds,
            is_reused,
        } = statement;
        let mut arguments = DB::Arguments::default();
        let bound = binds
            .iter()
            .try_for_each(|bind| bind.add_to(&mut arguments));
        Box::pin(async move {
            bound.map_err(Error::adapter)?;
            let rows = match &mut self.place {
                Place::Connection(connection) => {
                    DB::run(connection, sql, arguments, is_reused).await
                }
                Place::Pool(pool) => {
                    let mut connection = pool.acquire().await.map_err(Error::adapter)?;
                    DB::run(&mut connection, sql, arguments, is_reused).await
                }
            };
            rows.and_then(|rows| rows.iter().map(decode).collect())
                .map_err(Error::adapter)
        })
    }
}

impl<'a, Row: Send, DB: Backend> Connection for Link<'a, Row, DB> {
    type Row = Row;
    type Bind = Bind<'a, DB>;
    type KeyBind = Bind<'static, DB>;

    fn bind_key(value: Self::KeyBind) -> Self::Bind {
        value
    }

    fn bind_number(number: i64) -> Self::Bind {
        DB::bind_number(number)
    }

    fn rows(&mut self, statement: Statement<Self::Bind>) -> BoxFuture<'_, Result<Vec<Row>>> {
        self.load(statement, self.decode)
    }

    fn numbers(&mut self, statement: Statement<Self::Bind>) -> BoxFuture<'_, Result<Vec<i64>>> {
        self.load(statement, DB::number)
    }

    fn lines(&mut self, statement: Statement<Self::Bind>) -> BoxFuture<'_, Result<Vec<String>>> {
        self.load(statement, DB::text)
    }
}
