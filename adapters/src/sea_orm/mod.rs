//! Paging SeaORM queries, on SQLite, PostgreSQL, MySQL and MariaDB.
//!
//! Import [`PagedDsl`], and call `.paged(&db)` on an ordered `Select`. To let requests choose the
//! order, or to page by cursor, leave the order out and add `.sorted(&sort)`.
//!
//! ```
//! # use pagerkit_core::{Page, Pager, Result};
//! # use pagerkit_adapters::sea_orm::{PagedDsl, Sort};
//! use sea_orm::{DatabaseConnection, EntityTrait};
//!
//! async fn list<E: EntityTrait>(pager: &Pager, db: &DatabaseConnection, sort: &Sort<E::Model>, url: &str) -> Result<Page<E::Model>> {
//!     pager.paginate_async(E::find().paged(db).sorted(sort), url).await
//! }
//! ```

mod connection;
#[cfg(feature = "list")]
mod list;
mod primary_key;
mod sort;

use pagerkit_core::sort::Order;
use pagerkit_core::{AsyncAdapter, BoxFuture, Count, Error, Result, Total};
use sea_orm::{
    ConnectionTrait, EntityTrait, QueryTrait, Select, SelectTwo, Selector, SelectorTrait,
    Statement, Value,
};

use connection::SeaOrmDriver;
pub use sort::Sort;

use crate::forward::forward;
use crate::sql::driver;
use crate::sql::planner::only_count;

/// Adds [`paged`](Self::paged) to a `Select`, to one with `find_also_related`, and to what
/// `into_model`, `into_partial_model` and `into_tuple` give.
pub trait PagedDsl: sealed::Sealed + Sized {
    /// What a page holds.
    type Row: Send;

    /// Makes the query a source for a pager. `db` is a connection or a transaction.
    ///
    /// The query must have [sort keys](PagedQuery::sorted) or an order, which should end with a unique
    /// column. One with neither, or with its own limit, offset or lock, is refused when it is paged.
    ///
    /// ```
    /// # use pagerkit_core::{Page, Pager, Result};
    /// # use pagerkit_adapters::sea_orm::PagedDsl;
    /// use sea_orm::{DatabaseConnection, EntityTrait, Select};
    ///
    /// async fn list<E>(query: Select<E>, db: &DatabaseConnection) -> Result<Page<E::Model>>
    /// where
    ///     E: EntityTrait,
    /// {
    ///     Pager::new(20)?.paginate_async(query.paged(db), 1).await
    /// }
    /// ```
    fn paged<C: ConnectionTrait>(self, db: &C) -> PagedQuery<'_, Self::Row, C>;
}

mod sealed {
    pub trait Sealed {}
}

impl<S: SelectorTrait> sealed::Sealed for Selector<S> {}

impl<S: SelectorTrait<Item: Send>> PagedDsl for Selector<S> {
    type Row = S::Item;

    fn paged<C: ConnectionTrait>(self, db: &C) -> PagedQuery<'_, S::Item, C> {
        let backend = db.get_database_backend();
        let statement = self.into_statement(backend);
        let driver = SeaOrmDriver {
            db,
            sql: statement.sql,
            binds: statement.values.into_iter().flatten().collect(),
            decode: S::from_raw_query_result,
        };
        let query = driver::Query::new(driver).sorted(&None);
        PagedQuery {
            query,
            db,
            count: None,
        }
    }
}

impl<E: EntityTrait> sealed::Sealed for Select<E> {}

impl<E: EntityTrait> PagedDsl for Select<E> {
    type Row = E::Model;

    fn paged<C: ConnectionTrait>(self, db: &C) -> PagedQuery<'_, E::Model, C> {
        self.into_model::<E::Model>().paged(db)
    }
}

impl<E: EntityTrait, F: EntityTrait> sealed::Sealed for SelectTwo<E, F> {}

impl<E: EntityTrait, F: EntityTrait> PagedDsl for SelectTwo<E, F> {
    type Row = (E::Model, Option<F::Model>);

    fn paged<C: ConnectionTrait>(self, db: &C) -> PagedQuery<'_, Self::Row, C> {
        self.into_model::<E::Model, F::Model>().paged(db)
    }
}

/// A query and its connection: the adapter of [`PagedDsl::paged`].
#[must_use = "a query runs only when a pager is given it"]
pub struct PagedQuery<'a, Row: Send, C: ConnectionTrait> {
    query: driver::Query<SeaOrmDriver<'a, Row, C>, Option<driver::Sort<Row, Value>>>,
    db: &'a C,
    count: Option<Statement>,
}

crate::adapter::opaque_debug!(PagedQuery<'a, Row: Send, C: ConnectionTrait>);

impl<Row: Send, C: ConnectionTrait> PagedQuery<'_, Row, C> {
    /// Orders the query by these keys, as the request asks. It can then seek, for cursors and landmarks.
    pub fn sorted(mut self, sort: &Sort<Row>) -> Self {
        self.query = self
            .query
            .sorted(&sort.0.on(self.db.get_database_backend()).cloned());
        self
    }

    /// Takes the total from the rows of a cheaper query, such as one without the joins. It is taken as exact.
    /// A list that is filtered is counted without it.
    pub fn count_with<E: EntityTrait>(mut self, rows: Select<E>) -> Self {
        let mut count = rows.build(self.db.get_database_backend());
        count.sql = format!("SELECT COUNT(*) FROM ({}) pagerkit_rows", count.sql);
        self.count = Some(count);
        self
    }
}

impl<Row: Send, C: ConnectionTrait> AsyncAdapter for PagedQuery<'_, Row, C> {
    type Item = Row;

    forward!(async query: fetch seek count_seek seek_batch identity diagnose narrow count_facet);

    fn total(&mut self) -> BoxFuture<'_, Result<Option<u64>>> {
        let total = self.total_for(Count::Exact);
        Box::pin(async move { Ok(total.await?.map(Total::value)) })
    }

    fn total_for(&mut self, count: Count) -> BoxFuture<'_, Result<Option<Total>>> {
        let Some(own) = self.count.clone().filter(|_| !self.query.is_narrowed()) else {
            return self.query.total_for(count);
        };
        let rows = self.db.query_all_raw(own);
        Box::pin(async move {
            let counts = rows
                .await
                .and_then(|rows| rows.iter().map(|row| row.try_get_by_index(0)).collect());
            Ok(Some(only_count(counts.map_err(Error::adapter)?)?.into()))
        })
    }

    fn choose_order<'a>(
        &'a mut self,
        requested: Option<&'a str>,
    ) -> BoxFuture<'a, Result<Option<Order>>> {
        let (has_own_count, order) = (self.count.is_some(), self.query.choose_order(requested));
        // That count may be only near the truth, so no page is placed by it.
        let checked = move |order: Order| {
            if has_own_count {
                order.without_far_end()
            } else {
                order
            }
        };
        Box::pin(async move { Ok(order.await?.map(checked)) })
    }
}
