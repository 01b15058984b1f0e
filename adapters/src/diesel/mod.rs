//! Paging Diesel queries, on sync and on diesel-async connections.
//!
//! Import [`PagedDsl`], and call `.paged(&mut conn)` on an ordered query. To let requests choose the
//! order, or to page by cursor, leave the order out and add `.sorted(&sort)`.
//!
//! ```
//! # #[cfg(feature = "diesel-2-sqlite")] {
//! # use pagerkit_core::{Page, Pager};
//! # use pagerkit_adapters::diesel::PagedDsl;
//! use diesel::prelude::*;
//!
//! table!(articles { id -> Integer, title -> Text });
//!
//! let mut conn = SqliteConnection::establish(":memory:")?;
//! # diesel::connection::SimpleConnection::batch_execute(&mut conn, "CREATE TABLE articles (id INTEGER PRIMARY KEY, title TEXT NOT NULL);
//! #     INSERT INTO articles VALUES (1, 'One'), (2, 'Two'), (3, 'Three')")?;
//! let titles = articles::table.select(articles::title).order(articles::id);
//! let page: Page<String> = Pager::new(2)?.paginate(titles.paged(&mut conn), "/articles?page=2")?;
//! assert_eq!(page.items(), ["Three"]);
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[cfg(feature = "diesel-async-010")]
mod asynchronous;
mod backend;
mod binds;
#[cfg(feature = "list")]
mod list;
mod primary_key;
mod sort;
mod statement;
mod sync;

use std::ops::DerefMut;
use std::panic::{RefUnwindSafe, UnwindSafe};

use diesel::query_builder::AsQuery;
use diesel::sql_types::BigInt;
use pagerkit_core::sort::Order;

use backend::Backend;
pub use sort::Sort;
use statement::{DieselDriver, DieselStatement};

use crate::sql::driver::Query;

/// Adds [`paged`](Self::paged) to every Diesel query.
pub trait PagedDsl: AsQuery + Sized {
    /// Makes the query a source for a pager. The row type comes from where the page goes.
    ///
    /// The query may be joined, grouped, distinct, boxed or `sql_query`, and it need not
    /// be `Clone`. It must have [sort keys](PagedQuery::sorted) or an order, which should end with a
    /// unique column. A query with neither, or with its own limit, offset or lock, is refused when it
    /// is paged.
    ///
    /// `connection` is `&mut conn`, or a pooled connection by value. With a diesel-async
    /// connection, the result is an `AsyncAdapter`.
    fn paged<Row, Conn: DerefMut>(self, connection: Conn) -> PagedQuery<Self::Query, Conn, Row> {
        PagedQuery {
            query: Query::new(DieselDriver::new(self.as_query(), connection)),
            count: None,
        }
    }
}

impl<Q: AsQuery> PagedDsl for Q {}

/// A query and its connection: the adapter of [`PagedDsl::paged`].
#[must_use = "a query runs only when a pager is given it"]
pub struct PagedQuery<Q, Conn, Row, S = (), CountQuery = ()> {
    query: Query<DieselDriver<Q, Conn, Row>, S>,
    count: Option<CountQuery>,
}

crate::adapter::opaque_debug!(PagedQuery<Q, Conn, Row, S, CountQuery>);

// Only the user's parts decide these. A list's condition is set anew by each call.
impl<Q: UnwindSafe, Conn: UnwindSafe, Row, S: UnwindSafe, CountQuery: UnwindSafe> UnwindSafe
    for PagedQuery<Q, Conn, Row, S, CountQuery>
{
}

impl<Q: RefUnwindSafe, Conn: RefUnwindSafe, Row, S: RefUnwindSafe, CountQuery: RefUnwindSafe>
    RefUnwindSafe for PagedQuery<Q, Conn, Row, S, CountQuery>
{
}

impl<Q, Conn, Row, CountQuery> PagedQuery<Q, Conn, Row, (), CountQuery> {
    /// Orders the query by these keys, as the request asks. It can then seek, for cursors and landmarks.
    pub fn sorted<DB: Backend>(
        self,
        sort: &Sort<Row, DB>,
    ) -> PagedQuery<Q, Conn, Row, Sort<Row, DB>, CountQuery> {
        PagedQuery {
            query: self.query.sorted(sort),
            count: self.count,
        }
    }
}

impl<Q, Conn, Row, S> PagedQuery<Q, Conn, Row, S> {
    /// Counts with a cheaper query of your own, such as one without the joins. It is taken as exact.
    /// A list that is filtered is counted without it.
    pub fn count_with<C>(self, count: C) -> PagedQuery<Q, Conn, Row, S, C::Query>
    where
        C: AsQuery<SqlType = BigInt>,
    {
        PagedQuery {
            query: self.query,
            count: Some(count.as_query()),
        }
    }
}

impl<Q, Conn, Row, S, CountQuery> PagedQuery<Q, Conn, Row, S, CountQuery> {
    /// A count query of the user's own may be only near the truth, so no page is placed by it.
    fn checked_order(&self, order: Option<Order>) -> Option<Order> {
        match self.count {
            Some(_) => order.map(Order::without_far_end),
            None => order,
        }
    }
}
