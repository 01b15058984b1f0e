//! Diesel's own connections as a driver.

use std::ops::DerefMut;

use diesel::query_builder::{Query, QueryFragment};
use diesel::query_dsl::LoadQuery;
use diesel::sql_types::{BigInt, Untyped};
use diesel::{Connection, RunQueryDsl};
use pagerkit_core::sort::Order;
use pagerkit_core::{Adapter, Count, Error, Result, Total};

use super::sort::BoxedFragment;
use super::statement::LastColumn;
use super::{Backend, DieselDriver, DieselStatement, PagedQuery};
use crate::forward::forward;
use crate::sql::driver::{Driver, MaybeSort, QueryText, Statement};
use crate::sql::planner::only_count;

impl<Q, Conn, Row, S, CountQuery, DB> Adapter for PagedQuery<Q, Conn, Row, S, CountQuery>
where
    Conn: DerefMut<Target: Connection<Backend = DB> + Loads<Q::SqlType, Row, DB>>,
    DB: Backend,
    Q: Query + QueryFragment<DB> + Send,
    S: MaybeSort<Row, BoxedFragment<DB>>,
    CountQuery: QueryFragment<DB> + Send,
{
    type Item = Row;

    forward!(sync query: fetch seek count_seek seek_batch identity diagnose narrow count_facet);

    fn total(&mut self) -> Result<Option<u64>> {
        Ok(self.total_for(Count::Exact)?.map(Total::value))
    }

    fn total_for(&mut self, count: Count) -> Result<Option<Total>> {
        let Some(own) = self.count.as_mut().filter(|_| !self.query.is_narrowed()) else {
            return self.query.total_for(count);
        };
        let connection = &mut self.query.driver_mut().connection;
        Ok(Some(
            only_count(connection.numbers(DieselStatement::of(own))?)?.into(),
        ))
    }

    fn choose_order(&mut self, requested: Option<&str>) -> Result<Option<Order>> {
        let order = self.query.choose_order(requested)?;
        Ok(self.checked_order(order))
    }
}

impl<Q, Conn, Row, DB> Driver for DieselDriver<Q, Conn, Row>
where
    Conn: DerefMut<Target: Connection<Backend = DB> + Loads<Q::SqlType, Row, DB>>,
    DB: Backend,
    Q: Query + QueryFragment<DB> + Send,
{
    type Row = Row;
    type Value = BoxedFragment<DB>;

    fn query(&mut self) -> Result<QueryText> {
        self.text()
    }

    fn rows(&mut self, statement: Statement<'_, Self::Value>) -> Result<Vec<Row>> {
        self.run(statement, Loads::rows)
    }

    fn numbers(&mut self, statement: Statement<'_, Self::Value>) -> Result<Vec<i64>> {
        self.run(statement, Loads::numbers)
    }

    fn texts(&mut self, statement: Statement<'_, Self::Value>) -> Result<Vec<String>> {
        self.run(statement, Loads::texts)
    }
}

/// A connection that can load our statements. It is sealed: this module is private.
#[diagnostic::on_unimplemented(
    message = "this query's rows cannot be loaded as `{Row}` through `{Self}`",
    note = "the page's item type must be what Diesel's `load` would give for the query"
)]
pub trait Loads<SqlType, Row, DB> {
    fn rows(&mut self, statement: DieselStatement<'_, SqlType, DB>) -> Result<Vec<Row>>;
    fn numbers(&mut self, statement: DieselStatement<'_, BigInt, DB>) -> Result<Vec<i64>>;
    fn texts(&mut self, statement: DieselStatement<'_, Untyped, DB>) -> Result<Vec<String>>;
}

impl<Conn, SqlType, Row, DB> Loads<SqlType, Row, DB> for Conn
where
    for<'a> DieselStatement<'a, SqlType, DB>: LoadQuery<'a, Conn, Row>,
    for<'a> DieselStatement<'a, BigInt, DB>: LoadQuery<'a, Conn, i64>,
    for<'a> DieselStatement<'a, Untyped, DB>: LoadQuery<'a, Conn, LastColumn>,
{
    fn rows(&mut self, statement: DieselStatement<'_, SqlType, DB>) -> Result<Vec<Row>> {
        statement.load(self).map_err(Error::adapter)
    }

    fn numbers(&mut self, statement: DieselStatement<'_, BigInt, DB>) -> Result<Vec<i64>> {
        statement.load(self).map_err(Error::adapter)
    }

    fn texts(&mut self, statement: DieselStatement<'_, Untyped, DB>) -> Result<Vec<String>> {
        let lines: Vec<LastColumn> = statement.load(self).map_err(Error::adapter)?;
        Ok(lines.into_iter().map(|line| line.0).collect())
    }
}
