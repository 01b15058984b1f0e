use std::future::ready;
use std::marker::PhantomData;
use std::ops::DerefMut;

use diesel::query_builder::{Query, QueryFragment};
use diesel::query_dsl::LoadQuery;
use diesel::sql_types::{BigInt, Text};
use diesel::{Connection, RunQueryDsl};
use pagerkit_core::__private::now;
use pagerkit_core::sort::{Found, Key, Order, Seek};
use pagerkit_core::{Adapter, Count, Error, Result, Total, Window};

use super::state::{MaybeSort, Statements};
use super::{Backend, PagedQuery, Statement};
use crate::sql::planner::{Driver, Plan, only_count};

impl<Q, Conn, Row, S, CountQuery, DB> Adapter for PagedQuery<Q, Conn, Row, S, CountQuery>
where
    Conn: DerefMut<Target: Connection<Backend = DB> + Loads<Q::SqlType, Row, DB>>,
    DB: Backend,
    Q: Query + QueryFragment<DB> + Send,
    S: MaybeSort<Row, DB>,
    CountQuery: QueryFragment<DB> + Send,
{
    type Item = Row;

    fn fetch(&mut self, window: Window) -> Result<Vec<Row>> {
        let (source, statements) = self.state.split()?;
        now(source.fetch(
            &mut Runner(statements, &mut *self.connection, PhantomData),
            window,
        ))
    }

    fn total(&mut self) -> Result<Option<u64>> {
        Ok(self.total_for(Count::Exact)?.map(Total::value))
    }

    fn total_for(&mut self, count: Count) -> Result<Option<Total>> {
        let (source, statements) = self.state.split()?;
        let total = match &mut self.count {
            Some(own) => only_count(self.connection.numbers(Statement::of(own))?).map(Total::Exact),
            None => now(source.total(
                &mut Runner(statements, &mut *self.connection, PhantomData),
                count,
            )),
        };
        total.map(Some)
    }

    fn choose_order(&mut self, requested: Option<&str>) -> Result<Option<Order>> {
        self.state.choose_order(requested, self.count.is_some())
    }

    fn seek(&mut self, seek: &Seek) -> Result<Found<Row>> {
        let (source, statements) = self.state.split()?;
        now(source.seek(
            &mut Runner(statements, &mut *self.connection, PhantomData),
            seek,
        ))
    }

    fn identity(&mut self) -> Result<Option<String>> {
        self.state.identity()
    }
}

/// A connection that can load our statements. It is sealed: this module is private.
#[diagnostic::on_unimplemented(
    message = "this query's rows cannot be loaded as `{Row}` through `{Self}`",
    note = "the page's item type must be what Diesel's `load` would give for the query"
)]
pub trait Loads<SqlType, Row, DB> {
    fn rows(&mut self, statement: Statement<'_, SqlType, DB>) -> Result<Vec<Row>>;
    fn numbers(&mut self, statement: Statement<'_, BigInt, DB>) -> Result<Vec<i64>>;
    fn lines(&mut self, statement: Statement<'_, Text, DB>) -> Result<Vec<String>>;
}

impl<Conn, SqlType, Row, DB> Loads<SqlType, Row, DB> for Conn
where
    for<'a> Statement<'a, SqlType, DB>: LoadQuery<'a, Conn, Row>,
    for<'a> Statement<'a, BigInt, DB>: LoadQuery<'a, Conn, i64>,
    for<'a> Statement<'a, Text, DB>: LoadQuery<'a, Conn, String>,
{
    fn rows(&mut self, statement: Statement<'_, SqlType, DB>) -> Result<Vec<Row>> {
        statement.load(self).map_err(Error::adapter)
    }

    fn numbers(&mut self, statement: Statement<'_, BigInt, DB>) -> Result<Vec<i64>> {
        statement.load(self).map_err(Error::adapter)
    }

    fn lines(&mut self, statement: Statement<'_, Text, DB>) -> Result<Vec<String>> {
        statement.load(self).map_err(Error::adapter)
    }
}

struct Runner<'a, Conn, SqlType, Row, DB>(
    Statements<'a, Row, DB>,
    &'a mut Conn,
    PhantomData<SqlType>,
);

impl<Conn: Loads<SqlType, Row, DB>, SqlType, Row, DB: Backend> Driver
    for Runner<'_, Conn, SqlType, Row, DB>
{
    type Row = Row;

    fn rows(&mut self, plan: Plan, key: Option<&Key>) -> impl Future<Output = Result<Vec<Row>>> {
        ready(
            self.0
                .make(plan, key)
                .and_then(|statement| self.1.rows(statement)),
        )
    }

    fn numbers(&mut self, plan: Plan, key: Option<&Key>) -> impl Future<Output = Result<Vec<i64>>> {
        ready(
            self.0
                .make(plan, key)
                .and_then(|statement| self.1.numbers(statement)),
        )
    }

    fn lines(&mut self, plan: Plan) -> impl Future<Output = Result<Vec<String>>> {
        ready(
            self.0
                .make(plan, None)
                .and_then(|statement| self.1.lines(statement)),
        )
    }

    fn key_of(&self, row: &Row) -> Result<Key> {
        self.0.key_of(row)
    }
}
