//! diesel-async's connections as a driver.

use std::ops::DerefMut;

use diesel::QueryResult;
use diesel::query_builder::{Query, QueryFragment};
use diesel::sql_types::{BigInt, Untyped};
use diesel_async::methods::LoadQuery;
use diesel_async::{AsyncConnectionCore, RunQueryDsl};
use pagerkit_core::sort::Order;
use pagerkit_core::{AsyncAdapter, BoxFuture, Count, Error, Result, Total};

use super::sort::BoxedFragment;
use super::statement::LastColumn;
use super::{Backend, DieselDriver, DieselStatement, PagedQuery};
use crate::forward::forward;
use crate::sql::driver::{AsyncDriver, MaybeSort, QueryText, Statement};
use crate::sql::planner::only_count;

type Loading<'a, T> = BoxFuture<'a, Result<Vec<T>>>;

impl<Q, Conn, Row, S, CountQuery, DB> AsyncAdapter for PagedQuery<Q, Conn, Row, S, CountQuery>
where
    Conn: DerefMut<
            Target: AsyncConnectionCore<Backend = DB> + AsyncLoads<Q::SqlType, Row, DB> + Sized,
        > + Send,
    DB: Backend,
    Q: Query + QueryFragment<DB> + Send,
    S: MaybeSort<Row, BoxedFragment<DB>>,
    CountQuery: QueryFragment<DB> + Send,
    Row: Send,
{
    type Item = Row;

    forward!(async query: fetch seek count_seek seek_batch identity diagnose narrow count_facet);

    fn total(&mut self) -> BoxFuture<'_, Result<Option<u64>>> {
        let total = self.total_for(Count::Exact);
        Box::pin(async move { Ok(total.await?.map(Total::value)) })
    }

    fn total_for(&mut self, count: Count) -> BoxFuture<'_, Result<Option<Total>>> {
        let Some(own) = self.count.as_mut().filter(|_| !self.query.is_narrowed()) else {
            return self.query.total_for(count);
        };
        let counts = self
            .query
            .driver_mut()
            .connection
            .numbers(DieselStatement::of(own));
        Box::pin(async move { Ok(Some(only_count(counts.await?)?.into())) })
    }

    fn choose_order<'a>(
        &'a mut self,
        requested: Option<&'a str>,
    ) -> BoxFuture<'a, Result<Option<Order>>> {
        Box::pin(async move {
            let order = self.query.choose_order(requested).await?;
            Ok(self.checked_order(order))
        })
    }
}

impl<Q, Conn, Row, DB> AsyncDriver for DieselDriver<Q, Conn, Row>
where
    Conn: DerefMut<
            Target: AsyncConnectionCore<Backend = DB> + AsyncLoads<Q::SqlType, Row, DB> + Sized,
        > + Send,
    DB: Backend,
    Q: Query + QueryFragment<DB> + Send,
    Row: Send,
{
    type Row = Row;
    type Value = BoxedFragment<DB>;

    fn query(&mut self) -> Result<QueryText> {
        self.text()
    }

    fn rows<'a>(&'a mut self, statement: Statement<'a, Self::Value>) -> Loading<'a, Row> {
        self.run(statement, AsyncLoads::rows)
    }

    fn numbers<'a>(&'a mut self, statement: Statement<'a, Self::Value>) -> Loading<'a, i64> {
        self.run(statement, AsyncLoads::numbers)
    }

    fn texts<'a>(&'a mut self, statement: Statement<'a, Self::Value>) -> Loading<'a, String> {
        self.run(statement, AsyncLoads::texts)
    }
}

/// A connection that can load our statements. It is sealed: this module is private.
#[diagnostic::on_unimplemented(
    message = "this query's rows cannot be loaded as `{Row}` through `{Self}`",
    note = "the page's item type must be what Diesel's `load` would give for the query",
    note = "in async code, page a sync connection through `adapter::blocking`"
)]
pub trait AsyncLoads<SqlType, Row, DB>: Send {
    fn rows<'a>(&'a mut self, statement: DieselStatement<'a, SqlType, DB>) -> Loading<'a, Row>
    where
        Row: 'a;
    fn numbers<'a>(&'a mut self, statement: DieselStatement<'a, BigInt, DB>) -> Loading<'a, i64>;
    fn texts<'a>(&'a mut self, statement: DieselStatement<'a, Untyped, DB>) -> Loading<'a, String>;
}

impl<Conn, SqlType: 'static, Row: Send, DB> AsyncLoads<SqlType, Row, DB> for Conn
where
    Conn: AsyncConnectionCore,
    for<'a> DieselStatement<'a, SqlType, DB>: LoadQuery<'a, Conn, Row>,
    for<'a> DieselStatement<'a, BigInt, DB>: LoadQuery<'a, Conn, i64>,
    for<'a> DieselStatement<'a, Untyped, DB>: LoadQuery<'a, Conn, LastColumn>,
{
    fn rows<'a>(&'a mut self, statement: DieselStatement<'a, SqlType, DB>) -> Loading<'a, Row>
    where
        Row: 'a,
    {
        load(statement, self)
    }

    fn numbers<'a>(&'a mut self, statement: DieselStatement<'a, BigInt, DB>) -> Loading<'a, i64> {
        load(statement, self)
    }

    fn texts<'a>(&'a mut self, statement: DieselStatement<'a, Untyped, DB>) -> Loading<'a, String> {
        let lines: Loading<'a, LastColumn> = load(statement, self);
        Box::pin(async move { Ok(lines.await?.into_iter().map(|line| line.0).collect()) })
    }
}

fn load<'a, Conn: AsyncConnectionCore, Row: Send + 'a>(
    statement: impl LoadQuery<'a, Conn, Row> + RunQueryDsl<Conn> + 'a,
    connection: &'a mut Conn,
) -> Loading<'a, Row> {
    // Boxed first: inside an async block, the compiler cannot prove Diesel's future `Send`.
    let rows: BoxFuture<'a, QueryResult<Vec<Row>>> = Box::pin(statement.load(connection));
    Box::pin(async move { rows.await.map_err(Error::adapter) })
}
