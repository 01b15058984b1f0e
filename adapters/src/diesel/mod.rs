//! Paging Diesel queries, on sync and on diesel-async connections.
//!
//! Import [`PagedDsl`], and call `.paged(&mut conn)` on an ordered query.

#[cfg(feature = "diesel-async-010")]
mod asynchronous;
mod backend;
mod statement;
mod sync;

use std::marker::PhantomData;
use std::ops::DerefMut;

use diesel::query_builder::{AsQuery, Query, QueryFragment};
use diesel::sql_types::BigInt;
use pagerkit_core::{Error, Result, Window};

use crate::sql::{Frame, Select};
use backend::Backend;
use statement::Statement;

/// Adds [`paged`](Self::paged) to every Diesel query.
pub trait PagedDsl: AsQuery + Sized {
    /// Makes the query a source for a pager. The row type comes from where the page goes.
    ///
    /// Any `SELECT` works, be it joined, grouped, distinct, boxed or `sql_query`, and it need not
    /// be `Clone`. It must have an order, which should end with a unique column. A query with no
    /// order, or with its own limit, offset or lock, is refused when it is paged.
    ///
    /// `connection` is `&mut conn`, or a pooled connection by value. With a diesel-async
    /// connection, the result is an `AsyncAdapter`.
    fn paged<Row, Conn: DerefMut>(self, connection: Conn) -> PagedQuery<Self::Query, Conn, Row> {
        PagedQuery {
            queries: Queries {
                rows: self.as_query(),
                count: None,
                checked: None,
            },
            connection,
            row: PhantomData,
        }
    }
}

impl<Q: AsQuery> PagedDsl for Q {}

/// A query and its connection: the adapter of [`PagedDsl::paged`].
#[must_use = "a query runs only when a pager is given it"]
pub struct PagedQuery<Q, Conn, Row, CountQuery = ()> {
    queries: Queries<Q, CountQuery>,
    connection: Conn,
    row: PhantomData<fn() -> Row>,
}

crate::adapter::opaque_debug!(PagedQuery<Q, Conn, Row, CountQuery>);

impl<Q, Conn, Row> PagedQuery<Q, Conn, Row> {
    /// Counts with a cheaper query of your own, such as one without the joins.
    pub fn count_with<C>(self, count: C) -> PagedQuery<Q, Conn, Row, C::Query>
    where
        C: AsQuery<SqlType = BigInt>,
    {
        PagedQuery {
            queries: Queries {
                rows: self.queries.rows,
                count: Some(count.as_query()),
                checked: self.queries.checked,
            },
            connection: self.connection,
            row: PhantomData,
        }
    }
}

/// Makes the statements, so that the sync and async adapters only run them.
struct Queries<Q, CountQuery> {
    rows: Q,
    count: Option<CountQuery>,
    checked: Option<Select>,
}

impl<Q: Query + Send, CountQuery: Send> Queries<Q, CountQuery> {
    fn window<DB: Backend>(&mut self, window: Window) -> Result<Statement<'_, Q::SqlType, DB>>
    where
        Q: QueryFragment<DB>,
    {
        let frame = self.checked::<DB>()?.window(window);
        Ok(Statement::new(&mut self.rows, frame))
    }

    fn count<DB: Backend>(&mut self) -> Result<Statement<'_, BigInt, DB>>
    where
        Q: QueryFragment<DB>,
        CountQuery: QueryFragment<DB>,
    {
        let frame = self.checked::<DB>()?.count();
        Ok(match &mut self.count {
            Some(count) => Statement::new(count, Frame::default()),
            None => Statement::new(&mut self.rows, frame),
        })
    }

    fn checked<DB: Backend>(&mut self) -> Result<&Select>
    where
        Q: QueryFragment<DB>,
    {
        let select = match self.checked.take() {
            Some(select) => select,
            None => Select::new(DB::sql_of(&self.rows)?, DB::DIALECT)?,
        };
        Ok(self.checked.insert(select))
    }
}

/// A grouped count query gives a row for each group, and its first would pass for the total.
fn only_count(rows: Vec<i64>) -> Result<Option<u64>> {
    match rows[..] {
        [count] if count >= 0 => Ok(Some(count as u64)),
        [count] => Err(Error::adapter(format!("the count query gave {count}"))),
        _ => {
            let message = format!("the count query gave {} rows, not one", rows.len());
            Err(Error::adapter(message))
        }
    }
}
