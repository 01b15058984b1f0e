//! Paging a query that sqlx has already built.

use std::fmt::Debug;

use sqlx::query::{Map, QueryAs};
use sqlx::{Database, Execute, FromRow, IntoArguments, QueryBuilder};

use super::backend::Backend;
use super::binds::BuiltBinds;
use super::{PoolOrConnection, Query};

/// Adds [`paged`](Self::paged) to a `QueryBuilder`, and to what `query_as` and `query_as!` give.
pub trait PagedDsl<DB: Backend, Row: Send>: sealed::Sealed + Sized {
    /// Makes the query, with its binds, a source for a pager. It is then as one from [`query`](super::query).
    ///
    /// Rows are read by their `FromRow`, even those of `query_as!`.
    ///
    /// ```
    /// # use pagerkit_core::{Page, Pager, Result};
    /// # use pagerkit_adapters as pagerkit;
    /// use pagerkit::sqlx::PagedDsl;
    ///
    /// async fn titles(pool: &sqlx::PgPool, author: Option<&str>) -> Result<Page<(String,)>> {
    ///     let mut builder = sqlx::QueryBuilder::new("SELECT title FROM articles");
    ///     if let Some(author) = author {
    ///         builder.push(" WHERE author = ").push_bind(author);
    ///     }
    ///     builder.push(" ORDER BY title, id");
    ///     Pager::new(20)?.paginate_async(builder.paged(pool), 1).await
    /// }
    /// ```
    fn paged<'a>(self, executor: impl PoolOrConnection<'a, DB>) -> Query<'a, Row, DB>;
}

mod sealed {
    pub trait Sealed {}
}

fn paged<'a, 'q, DB, Row>(
    mut built: impl Execute<'q, DB>,
    executor: impl PoolOrConnection<'a, DB>,
) -> Query<'a, Row, DB>
where
    DB: Backend<Arguments: Clone + Debug + Sync>,
    Row: for<'r> FromRow<'r, DB::Row> + Send,
{
    let binds = BuiltBinds::new(built.take_arguments());
    let mut query = super::query(built.sql(), executor);
    query.0.driver_mut().built = Some(binds);
    query
}

impl<DB: Database> sealed::Sealed for QueryBuilder<DB> {}

impl<DB, Row> PagedDsl<DB, Row> for QueryBuilder<DB>
where
    DB: Backend<Arguments: Clone + Debug + Sync + IntoArguments<DB>>,
    Row: for<'r> FromRow<'r, DB::Row> + Send,
{
    fn paged<'a>(mut self, executor: impl PoolOrConnection<'a, DB>) -> Query<'a, Row, DB> {
        paged(self.build(), executor)
    }
}

impl<DB: Database, Row, A> sealed::Sealed for QueryAs<'_, DB, Row, A> {}

impl<'q, DB, Row, A> PagedDsl<DB, Row> for QueryAs<'q, DB, Row, A>
where
    DB: Backend<Arguments: Clone + Debug + Sync>,
    Row: for<'r> FromRow<'r, DB::Row> + Send,
    A: IntoArguments<DB> + 'q,
{
    fn paged<'a>(self, executor: impl PoolOrConnection<'a, DB>) -> Query<'a, Row, DB> {
        paged(self, executor)
    }
}

impl<DB: Database, F, A> sealed::Sealed for Map<'_, DB, F, A> {}

/// sqlx keeps a `Map`'s function to itself, so that gives only the row's type.
impl<DB, F, Row, A> PagedDsl<DB, Row> for Map<'_, DB, F, A>
where
    DB: Backend<Arguments: Clone + Debug + Sync>,
    F: FnMut(DB::Row) -> sqlx::Result<Row> + Send,
    Row: for<'r> FromRow<'r, DB::Row> + Send,
    A: IntoArguments<DB>,
{
    fn paged<'a>(self, executor: impl PoolOrConnection<'a, DB>) -> Query<'a, Row, DB> {
        paged(self, executor)
    }
}
