use std::ops::DerefMut;

use diesel::query_builder::{Query, QueryFragment};
use diesel::query_dsl::LoadQuery;
use diesel::sql_types::BigInt;
use diesel::{Connection, RunQueryDsl};
use pagerkit_core::{Adapter, Error, Result, Window};

use super::{Backend, PagedQuery, Statement, only_count};

impl<Q, Conn, Row, CountQuery, DB> Adapter for PagedQuery<Q, Conn, Row, CountQuery>
where
    Conn: DerefMut<Target: Connection<Backend = DB>>,
    DB: Backend,
    Q: Query + QueryFragment<DB> + Send,
    CountQuery: QueryFragment<DB> + Send,
    for<'a> Statement<'a, Q::SqlType, DB>: LoadQuery<'a, Conn::Target, Row>,
    for<'a> Statement<'a, BigInt, DB>: LoadQuery<'a, Conn::Target, i64>,
{
    type Item = Row;

    fn fetch(&mut self, window: Window) -> Result<Vec<Row>> {
        let rows = self.queries.window(window)?.load(&mut *self.connection);
        rows.map_err(Error::adapter)
    }

    fn total(&mut self) -> Result<Option<u64>> {
        let rows = self.queries.count()?.load(&mut *self.connection);
        only_count(rows.map_err(Error::adapter)?)
    }
}
