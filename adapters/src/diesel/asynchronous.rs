use std::future::ready;
use std::marker::PhantomData;
use std::ops::DerefMut;

use diesel::QueryResult;
use diesel::query_builder::{Query, QueryFragment};
use diesel::sql_types::{BigInt, Text};
use diesel_async::methods::LoadQuery;
use diesel_async::{AsyncConnectionCore, RunQueryDsl};
use pagerkit_core::sort::{Found, Key, Order, Seek};
use pagerkit_core::{AsyncAdapter, BoxFuture, Count, Error, Result, Total, Window};

use super::state::{MaybeSort, Statements};
use super::{Backend, PagedQuery, Statement};
use crate::sql::planner::{Driver, Plan, only_count};

type Loading<'a, T> = BoxFuture<'a, Result<Vec<T>>>;

impl<Q, Conn, Row, S, CountQuery, DB> AsyncAdapter for PagedQuery<Q, Conn, Row, S, CountQuery>
where
    Conn: DerefMut<Target: AsyncConnectionCore<Backend = DB> + Loads<Q::SqlType, Row, DB> + Sized>
        + Send,
    DB: Backend,
    Q: Query + QueryFragment<DB> + Send,
    S: MaybeSort<Row, DB>,
    CountQuery: QueryFragment<DB> + Send,
    Row: Send,
{
    type Item = Row;

    fn fetch(&mut self, window: Window) -> Loading<'_, Row> {
        Box::pin(async move {
            let (source, statements) = self.state.split()?;
            source
                .fetch(
                    &mut Runner(statements, &mut *self.connection, PhantomData),
                    window,
                )
                .await
        })
    }

    fn total(&mut self) -> BoxFuture<'_, Result<Option<u64>>> {
        let total = self.total_for(Count::Exact);
        Box::pin(async move { Ok(total.await?.map(Total::value)) })
    }

    fn total_for(&mut self, count: Count) -> BoxFuture<'_, Result<Option<Total>>> {
        Box::pin(async move {
            let (source, statements) = self.state.split()?;
            let total = match &mut self.count {
                Some(own) => only_count(self.connection.numbers(Ok(Statement::of(own))).await?)
                    .map(Total::Exact),
                None => {
                    source
                        .total(
                            &mut Runner(statements, &mut *self.connection, PhantomData),
                            count,
                        )
                        .await
                }
            };
            total.map(Some)
        })
    }

    fn choose_order<'a>(
        &'a mut self,
        requested: Option<&'a str>,
    ) -> BoxFuture<'a, Result<Option<Order>>> {
        Box::pin(ready(
            self.state.choose_order(requested, self.count.is_some()),
        ))
    }

    fn seek<'a>(&'a mut self, seek: &'a Seek) -> BoxFuture<'a, Result<Found<Row>>> {
        Box::pin(async move {
            let (source, statements) = self.state.split()?;
            source
                .seek(
                    &mut Runner(statements, &mut *self.connection, PhantomData),
                    seek,
                )
                .await
        })
    }

    fn identity(&mut self) -> BoxFuture<'_, Result<Option<String>>> {
        Box::pin(ready(self.state.identity()))
    }
}

/// A connection that can load our statements. It is sealed: this module is private.
#[diagnostic::on_unimplemented(
    message = "this query's rows cannot be loaded as `{Row}` through `{Self}`",
    note = "the page's item type must be what Diesel's `load` would give for the query",
    note = "in async code, page a sync connection through `adapter::blocking`"
)]
pub trait Loads<SqlType, Row, DB>: Send {
    fn rows<'a>(&'a mut self, statement: Result<Statement<'a, SqlType, DB>>) -> Loading<'a, Row>
    where
        Row: 'a;
    fn numbers<'a>(&'a mut self, statement: Result<Statement<'a, BigInt, DB>>) -> Loading<'a, i64>;
    fn lines<'a>(&'a mut self, statement: Result<Statement<'a, Text, DB>>) -> Loading<'a, String>;
}

impl<Conn, SqlType: 'static, Row: Send, DB> Loads<SqlType, Row, DB> for Conn
where
    Conn: AsyncConnectionCore,
    for<'a> Statement<'a, SqlType, DB>: LoadQuery<'a, Conn, Row>,
    for<'a> Statement<'a, BigInt, DB>: LoadQuery<'a, Conn, i64>,
    for<'a> Statement<'a, Text, DB>: LoadQuery<'a, Conn, String>,
{
    fn rows<'a>(&'a mut self, statement: Result<Statement<'a, SqlType, DB>>) -> Loading<'a, Row>
    where
        Row: 'a,
    {
        load(statement, self)
    }

    fn numbers<'a>(&'a mut self, statement: Result<Statement<'a, BigInt, DB>>) -> Loading<'a, i64> {
        load(statement, self)
    }

    fn lines<'a>(&'a mut self, statement: Result<Statement<'a, Text, DB>>) -> Loading<'a, String> {
        load(statement, self)
    }
}

fn load<'a, Conn: AsyncConnectionCore, Row: Send + 'a>(
    statement: Result<impl LoadQuery<'a, Conn, Row> + RunQueryDsl<Conn> + 'a>,
    connection: &'a mut Conn,
) -> Loading<'a, Row> {
    // Boxed first: inside an async block, the compiler cannot prove Diesel's future `Send`.
    let rows: Result<BoxFuture<'a, QueryResult<Vec<Row>>>> =
        statement.map(|statement| Box::pin(statement.load(connection)) as _);
    Box::pin(async move { rows?.await.map_err(Error::adapter) })
}

struct Runner<'a, Conn, SqlType, Row, DB>(
    Statements<'a, Row, DB>,
    &'a mut Conn,
    PhantomData<fn() -> SqlType>,
);

#[allow(refining_impl_trait_internal)]
impl<Conn: Loads<SqlType, Row, DB>, SqlType, Row, DB: Backend> Driver
    for Runner<'_, Conn, SqlType, Row, DB>
{
    type Row = Row;

    fn rows(&mut self, plan: Plan, key: Option<&Key>) -> Loading<'_, Row> {
        self.1.rows(self.0.make(plan, key))
    }

    fn numbers(&mut self, plan: Plan, key: Option<&Key>) -> Loading<'_, i64> {
        self.1.numbers(self.0.make(plan, key))
    }

    fn lines(&mut self, plan: Plan) -> Loading<'_, String> {
        self.1.lines(self.0.make(plan, None))
    }

    fn key_of(&self, row: &Row) -> Result<Key> {
        self.0.key_of(row)
    }
}
