//! Paging SQL text through sqlx, on SQLite, PostgreSQL, MySQL and MariaDB.
//!
//! Start at [`query`] for SQL text, or at [`PagedDsl`] for a `QueryBuilder` or `query_as!`.
//! To let requests choose the order, or to page by cursor, leave the order out and add a [`Sort`].
//!
//! ```
//! # use pagerkit_core::{Page, Pager, Result};
//! # use pagerkit_adapters as pagerkit;
//! use pagerkit::sqlx::{Sort, query};
//!
//! type Article = (i64, String);
//!
//! async fn articles(pager: &Pager, pool: &sqlx::PgPool, url: &str) -> Result<Page<Article>> {
//!     let sort = Sort::new().key("title", "title", |row: &Article| row.1.clone()).unique("id", "id", |row| row.0);
//!     pager.paginate_async(query("SELECT id, title FROM articles", pool).sorted(&sort), url).await
//! }
//! ```

mod backend;
mod binds;
mod built;
mod connection;
#[cfg(feature = "list")]
mod list;
mod sort;
mod target;
mod text;

use std::fmt::Debug;

use pagerkit_core::AsyncAdapter;
use sqlx::{Encode, FromRow, SqlSafeStr, Type};

use backend::Backend;
use binds::{BoxedArgument, OwnBind};
pub use built::PagedDsl;
use connection::SqlxDriver;
pub use sort::Sort;
pub use target::PoolOrConnection;
use text::SqlText;

use crate::forward::forward;
use crate::sql::driver;

/// Makes a `SELECT` a source for a pager. `executor` is `&pool`, `&mut conn` or `&mut *transaction`.
///
/// The query must have [sort keys](Query::sorted) or an order, which should end with a unique column.
/// One with neither, or with its own limit, offset or lock, is refused when it is paged.
///
/// ```
/// # use pagerkit_core::{Page, Pager, Result};
/// # use pagerkit_adapters as pagerkit;
/// async fn titles(pool: &sqlx::PgPool, url: &str) -> Result<Page<(String,)>> {
///     let sql = "SELECT title FROM articles WHERE author = $1 ORDER BY title, id";
///     let source = pagerkit::sqlx::query(sql, pool).bind("Ann");
///     Pager::new(20)?.paginate_async(source, url).await
/// }
/// ```
pub fn query<'a, Row, DB>(
    sql: impl SqlText,
    executor: impl PoolOrConnection<'a, DB>,
) -> Query<'a, Row, DB>
where
    DB: Backend,
    Row: for<'r> FromRow<'r, DB::Row> + Send,
{
    let driver = SqlxDriver::new(sql.into_string(), executor.into_target());
    Query(driver::Query::new(driver).sorted(&None))
}

type OptionalSort<Row, DB> = Option<driver::Sort<Row, BoxedArgument<'static, DB>>>;

/// The adapter of [`query`] and [`PagedDsl::paged`].
#[must_use = "a query runs only when a pager is given it"]
pub struct Query<'a, Row: Send, DB: Backend>(
    driver::Query<SqlxDriver<'a, Row, DB>, OptionalSort<Row, DB>>,
);

impl<Row: Send, DB: Backend> Debug for Query<'_, Row, DB> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Query").finish_non_exhaustive()
    }
}

impl<'a, Row: Send, DB: Backend> Query<'a, Row, DB> {
    /// Binds the next placeholder.
    pub fn bind<V>(mut self, value: V) -> Self
    where
        V: for<'q> Encode<'q, DB> + Type<DB> + Debug + Send + Sync + 'a,
    {
        self.0.driver_mut().binds.push(OwnBind::new(value));
        self
    }

    /// Counts with a cheaper statement of your own, such as one without the joins. It is taken as exact.
    ///
    /// Its placeholders take the query's binds: `$2` is the second, and a row of `?` must take them all.
    /// A list that is filtered is counted without it.
    pub fn count_with(self, count: impl SqlSafeStr) -> Self {
        Self(self.0.count_with(count.into_sql_str().as_str()))
    }

    /// Orders the query by these keys, as the request asks. It can then seek, for cursors and landmarks.
    pub fn sorted(self, sort: &Sort<Row, DB>) -> Self {
        Self(self.0.sorted(&Some(sort.0.clone())))
    }
}

impl<Row: Send, DB: Backend> AsyncAdapter for Query<'_, Row, DB> {
    type Item = Row;

    forward!(async 0: fetch total total_for choose_order seek count_seek seek_batch identity diagnose narrow count_facet);
}
