//! A SeaORM connection as a driver.

use pagerkit_core::{BoxFuture, Error, ErrorKind, Result};
use sea_orm::{ConnectionTrait, DbBackend, DbErr, QueryResult, Value};

use crate::sql::driver::{AsyncDriver, Bind, Dialect, QueryText, Statement};

type RowReader<T> = fn(QueryResult) -> Result<T, DbErr>;

pub(super) struct SeaOrmDriver<'a, Row, C> {
    pub(super) db: &'a C,
    pub(super) sql: String,
    pub(super) binds: Vec<Value>,
    pub(super) decode: RowReader<Row>,
}

impl<Row, C: ConnectionTrait> SeaOrmDriver<'_, Row, C> {
    fn load<'s, T: 's>(
        &'s self,
        statement: &Statement<'_, Value>,
        decode: RowReader<T>,
    ) -> BoxFuture<'s, Result<Vec<T>>> {
        let (backend, (sql, binds)) = (self.db.get_database_backend(), statement.render());
        let values = binds.into_iter().map(|bind| match bind {
            Bind::Query(at) => self.binds[at].clone(),
            Bind::Value(value) => value.clone(),
            Bind::Number(number) => number.into(),
        });
        let statement = sea_orm::Statement::from_sql_and_values(backend, sql, values);
        let rows = self.db.query_all_raw(statement);
        Box::pin(async move {
            rows.await
                .and_then(|rows| rows.into_iter().map(decode).collect())
                .map_err(Error::adapter)
        })
    }
}

impl<Row: Send, C: ConnectionTrait> AsyncDriver for SeaOrmDriver<'_, Row, C> {
    type Row = Row;
    type Value = Value;

    fn query(&mut self) -> Result<QueryText> {
        let dialect = match self.db.get_database_backend() {
            DbBackend::Sqlite => Dialect::SQLITE,
            DbBackend::Postgres => Dialect::POSTGRES,
            DbBackend::MySql => Dialect::MYSQL,
            other => {
                let message = format!("cannot write SQL for the database {other:?} of SeaORM");
                return Err(Error::new(ErrorKind::Config, message));
            }
        };
        // A `Value` is plain data, so its `Debug` text hides nothing.
        let binds = self.binds.iter().map(|value| format!("{value:?}"));
        Ok(QueryText::new(dialect, &self.sql, binds))
    }

    fn rows<'s>(&'s mut self, statement: Statement<'s, Value>) -> BoxFuture<'s, Result<Vec<Row>>> {
        self.load(&statement, self.decode)
    }

    fn numbers<'s>(
        &'s mut self,
        statement: Statement<'s, Value>,
    ) -> BoxFuture<'s, Result<Vec<i64>>> {
        self.load(&statement, |row| row.try_get_by_index(0))
    }

    fn texts<'s>(
        &'s mut self,
        statement: Statement<'s, Value>,
    ) -> BoxFuture<'s, Result<Vec<String>>> {
        self.load(&statement, |row| {
            row.try_get_by_index(row.column_names().len().saturating_sub(1))
        })
    }
}
