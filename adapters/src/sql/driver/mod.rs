//! Adding a SQL driver. Say how to run a statement and read its rows, and [`Query`] has counts, sort
//! keys, cursors, bookmarks, landmarks and lists.
//!
//! Implement [`Driver`] or [`AsyncDriver`] for a value that holds a connection, a query and its
//! binds. `examples/sql_driver.rs` is a whole one, and `testing::check_driver` proves one right.

#[cfg(feature = "list")]
pub(crate) mod list;
mod query;
mod runner;
mod sort;
mod statement;
#[cfg(feature = "testing")]
pub mod testing;
mod text;

use pagerkit_core::{BoxFuture, Result};

pub use query::Query;
pub(crate) use sort::MaybeSort;
pub use sort::{KeyExpression, Operand, Sort};
pub use statement::{Bind, Fragment, Statement};
pub use text::QueryText;

pub use super::planner::{Catalog, Dialect, Estimate, Numbering, Ranges, TextMatching, Token};

/// A user's query on a connection that blocks. Wrap its library's errors in [`Error::adapter`](pagerkit_core::Error::adapter).
pub trait Driver {
    /// What a page holds.
    type Row;
    /// The value of a sort key, ready to be bound.
    type Value: Send + Sync;

    /// The user's query. It is read once.
    fn query(&mut self) -> Result<QueryText>;

    /// Runs a statement that has the query's own columns.
    fn rows(&mut self, statement: Statement<'_, Self::Value>) -> Result<Vec<Self::Row>>;

    /// Runs a count, whose one column is a whole number.
    fn numbers(&mut self, statement: Statement<'_, Self::Value>) -> Result<Vec<i64>>;

    /// Runs a facet or an `EXPLAIN`, or reads the catalog, and gives each row's last column, which is text.
    fn texts(&mut self, statement: Statement<'_, Self::Value>) -> Result<Vec<String>>;
}

/// A [`Driver`] that waits. Each method has the same contract as the one there.
pub trait AsyncDriver: Send {
    /// What a page holds.
    type Row: Send;
    /// The value of a sort key, ready to be bound.
    type Value: Send + Sync;

    /// The user's query. It is read once.
    fn query(&mut self) -> Result<QueryText>;

    /// Runs a statement that has the query's own columns.
    fn rows<'a>(
        &'a mut self,
        statement: Statement<'a, Self::Value>,
    ) -> BoxFuture<'a, Result<Vec<Self::Row>>>;

    /// Runs a count, whose one column is a whole number.
    fn numbers<'a>(
        &'a mut self,
        statement: Statement<'a, Self::Value>,
    ) -> BoxFuture<'a, Result<Vec<i64>>>;

    /// Runs a facet or an `EXPLAIN`, or reads the catalog, and gives each row's last column, which is text.
    fn texts<'a>(
        &'a mut self,
        statement: Statement<'a, Self::Value>,
    ) -> BoxFuture<'a, Result<Vec<String>>>;
}

/// A driver that takes the query's binds one at a time, through [`Query::bind`].
pub trait AddBind<T> {
    /// Keeps the value of the next placeholder.
    fn add_bind(&mut self, value: T);
}
