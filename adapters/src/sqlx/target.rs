//! What a query can be paged on.

use sqlx::{Database, Pool};

/// `&pool`, `pool.clone()`, `&mut conn`, or `&mut *conn` for a transaction or a pooled connection.
///
/// A function that takes one serves a handler and a transaction alike.
///
/// ```
/// # use pagerkit_core::{Page, Pager, Result};
/// # use pagerkit_adapters as pagerkit;
/// use pagerkit::sqlx::{PoolOrConnection, query};
///
/// async fn titles<'a>(db: impl PoolOrConnection<'a, sqlx::Postgres>) -> Result<Page<(String,)>> {
///     Pager::new(20)?.paginate_async(query("SELECT title FROM articles ORDER BY id", db), 1).await
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "a query cannot be paged on `{Self}`",
    note = "pass `&pool`, `pool.clone()`, `&mut conn`, or `&mut *conn` for a transaction or a pooled connection"
)]
pub trait PoolOrConnection<'a, DB: Database>: IntoTarget<'a, DB> + Send {}

#[diagnostic::do_not_recommend]
impl<'a, DB: Database, T: IntoTarget<'a, DB> + Send> PoolOrConnection<'a, DB> for T {}

#[derive(Debug)]
pub enum Target<'a, DB: Database> {
    Pool(Pool<DB>),
    Connection(&'a mut DB::Connection),
}

/// It seals [`PoolOrConnection`]: this module is private.
pub trait IntoTarget<'a, DB: Database> {
    fn into_target(self) -> Target<'a, DB>;
}

impl<'a, DB: Database> IntoTarget<'a, DB> for Pool<DB> {
    fn into_target(self) -> Target<'a, DB> {
        Target::Pool(self)
    }
}

impl<'a, DB: Database> IntoTarget<'a, DB> for &Pool<DB> {
    fn into_target(self) -> Target<'a, DB> {
        Target::Pool(self.clone())
    }
}

impl<'a, DB: Database<Connection = C>, C: sqlx::Connection<Database = DB>> IntoTarget<'a, DB>
    for &'a mut C
{
    fn into_target(self) -> Target<'a, DB> {
        Target::Connection(self)
    }
}
