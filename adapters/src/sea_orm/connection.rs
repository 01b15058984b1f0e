//! Runs statements on a SeaORM connection.

use pagerkit_core::{BoxFuture, Error, Result};
use sea_orm::{ConnectionTrait, DbErr, QueryResult, Value};

use crate::sql::planner::text::{Connection, Statement};

type Decoder<T> = fn(QueryResult) -> Result<T, DbErr>;

pub(super) struct Link<'a, Row, C> {
    pub(super) db: &'a C,
    pub(super) decode: Decoder<Row>,
}

impl<Row, C: ConnectionTrait> Link<'_, Row, C> {
    fn load<'s, T: 's>(
        &'s self,
        statement: Statement<Value>,
        decode: Decoder<T>,
    ) -> BoxFuture<'s, Result<Vec<T>>> {
        let backend = self.db.get_database_backend();
        let rows = self
            .db
            .query_all_raw(sea_orm::Statement::from_sql_and_values(
                backend,
                statement.sql,
                statement.binds,
            ));
        Box::pin(async move {
            rows.await
                .and_then(|rows| rows.into_iter().map(decode).collect())
                .map_err(Error::adapter)
        })
    }
}

impl<Row: Send, C: ConnectionTrait> Connection for Link<'_, Row, C> {
    type Row = Row;
    type Bind = Value;
    type KeyBind = Value;

    fn bind_key(value: Value) -> Value {
        value
    }

    fn bind_number(number: i64) -> Value {
        number.into()
    }

    fn rows(&mut self, statement: Statement<Value>) -> BoxFuture<'_, Result<Vec<Row>>> {
        self.load(statement, self.decode)
    }

    fn numbers(&mut self, statement: Statement<Value>) -> BoxFuture<'_, Result<Vec<i64>>> {
        self.load(statement, |row| row.try_get_by_index(0))
    }

    fn lines(&mut self, statement: Statement<Value>) -> BoxFuture<'_, Result<Vec<String>>> {
        self.load(statement, |row| row.try_get_by_index(0))
    }
}
