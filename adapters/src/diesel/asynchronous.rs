use std::ops::DerefMut;

use diesel::QueryResult;
use diesel::query_builder::{Query, QueryFragment};
use diesel::sql_types::BigInt;
use diesel_async::methods::LoadQuery;
use diesel_async::{AsyncConnectionCore, RunQueryDsl};
use pagerkit_core::{AsyncAdapter, BoxFuture, Error, Result, Window};

use super::{Backend, PagedQuery, Statement, only_count};

impl<Q, Conn, Row, CountQuery, DB> AsyncAdapter for PagedQuery<Q, Conn, Row, CountQuery>
where
    Conn: DerefMut<Target: AsyncConnectionCore<Backend = DB> + Sized> + Send,
    DB: Backend,
    Q: Query + QueryFragment<DB> + Send,
    CountQuery: QueryFragment<DB> + Send,
    Row: Send,
    for<'a> Statement<'a, Q::SqlType, DB>: LoadQuery<'a, Conn::Target, Row>,
    for<'a> Statement<'a, BigInt, DB>: LoadQuery<'a, Conn::Target, i64>,
{
    type Item = Row;

    fn fetch(&mut self, window: Window) -> BoxFuture<'_, Result<Vec<Row>>> {
        load(self.queries.window(window), &mut *self.connection)
    }

    fn total(&mut self) -> BoxFuture<'_, Result<Option<u64>>> {
        let rows = load(self.queries.count(), &mut *self.connection);
        Box::pin(async move { only_count(rows.await?) })
    }
}

fn load<'a, Conn, Row>(
    statement: Result<impl LoadQuery<'a, Conn, Row> + RunQueryDsl<Conn> + 'a>,
    connection: &'a mut Conn,
) -> BoxFuture<'a, Result<Vec<Row>>>
where
    Conn: AsyncConnectionCore,
    Row: Send + 'a,
{
    // Boxed first: inside an async block, the compiler cannot prove Diesel's future `Send`.
    let rows: Result<BoxFuture<'a, QueryResult<Vec<Row>>>> =
        statement.map(|statement| Box::pin(statement.load(connection)) as _);
    Box::pin(async move { rows?.await.map_err(Error::adapter) })
}
