//! Runs statements on a pool or a connection.

use pagerkit_core::{BoxFuture, Error, ErrorKind, Result};
use sqlx::error::BoxDynError;
use sqlx::{Arguments, Database, FromRow};

use super::backend::Backend;
use super::binds::{BoxedArgument, BuiltBinds, OwnBind};
use super::target::Target;
use crate::sql::driver::{AsyncDriver, Bind, Dialect, QueryText, Statement};
use crate::sql::planner::framed;

type Decoder<DB, T> = fn(&<DB as Database>::Row) -> sqlx::Result<T>;

pub(super) struct SqlxDriver<'a, Row, DB: Database> {
    sql: String,
    pub(super) built: Option<BuiltBinds<'a, DB>>,
    /// They follow the built ones.
    pub(super) binds: Vec<OwnBind<'a, DB>>,
    executor: Target<'a, DB>,
    decode: Decoder<DB, Row>,
}

impl<'a, Row: Send, DB: Backend> SqlxDriver<'a, Row, DB> {
    pub(super) fn new(sql: String, executor: Target<'a, DB>) -> Self
    where
        Row: for<'r> FromRow<'r, DB::Row>,
    {
        Self {
            sql,
            built: None,
            binds: Vec::new(),
            executor,
            decode: |row| Row::from_row(row),
        }
    }

    fn built_len(&self) -> usize {
        self.built.as_ref().map_or(0, |built| built.len)
    }

    fn arguments(
        &self,
        binds: Vec<Bind<'_, BoxedArgument<'static, DB>>>,
    ) -> Result<DB::Arguments, BoxDynError> {
        let mut arguments = DB::Arguments::default();
        for bind in binds {
            match (bind, &self.built) {
                (Bind::Query(0), Some(built)) if built.len > 0 && arguments.len() == 0 => {
                    arguments = (built.copy)()?
                }
                (Bind::Query(at), Some(built)) if at < built.len => {
                    if at == 0 || arguments.len() != built.len {
                        return Err("a built query's binds can come only once, and first".into());
                    }
                }
                (Bind::Query(at), _) => self.binds[at - self.built_len()]
                    .value
                    .add_to(&mut arguments)?,
                (Bind::Value(value), _) => value.add_to(&mut arguments)?,
                (Bind::Number(number), _) => DB::add_number(number, &mut arguments)?,
            }
        }
        Ok(arguments)
    }

    fn load<'s, T: 's>(
        &'s mut self,
        statement: &Statement<'_, BoxedArgument<'static, DB>>,
        decode: Decoder<DB, T>,
    ) -> BoxFuture<'s, Result<Vec<T>>> {
        let ((sql, binds), is_reused) = (statement.render(), statement.is_reused());
        let arguments = self.arguments(binds);
        Box::pin(async move {
            let arguments = arguments.map_err(Error::adapter)?;
            let rows = match &mut self.executor {
                Target::Connection(connection) => {
                    DB::run(connection, sql, arguments, is_reused).await
                }
                Target::Pool(pool) => {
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
            "MySQL" => Dialect::MYSQL.binds_once(self.built_len() > 0),
            "SQLite" => Dialect::SQLITE.numbered_binds(true),
            other => {
                let message = format!("cannot write SQL for the database {other:?} of sqlx");
                return Err(Error::new(ErrorKind::Config, message));
            }
        };
        let own = self.binds.iter().map(|bind| bind.text.as_str());
        let Some(built) = &self.built else {
            let released = framed(self.binds.iter().map(|bind| &bind.debug));
            return Ok(QueryText::new(dialect, &self.sql, own).released_as(released));
        };
        if built.len == 0 {
            (built.copy)().map_err(Error::adapter)?;
        }
        // One text has all their values.
        let all = (0..built.len).map(|at| if at == 0 { built.text.as_str() } else { "" });
        Ok(QueryText::new(dialect, &self.sql, all.chain(own)))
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

    fn texts<'s>(
        &'s mut self,
        statement: Statement<'s, Self::Value>,
    ) -> BoxFuture<'s, Result<Vec<String>>> {
        self.load(&statement, DB::text)
    }
}
