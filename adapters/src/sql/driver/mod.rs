//! Adding a SQL driver, for a library or a database that pagerkit does not know. Say how to run a statement and read
//! its rows, and [`Query`] has counts, sort keys, cursors, bookmarks, landmarks and lists.
//!
//! Implement [`Driver`] or [`AsyncDriver`] for a value that holds a connection, a query and its binds.
//! `docs/recipes/driver.md` has a whole one, and `testing::check_driver` tests one. This one has no database, and only
//! notes the SQL that it is given:
//!
//! ```
//! # use pagerkit_core::{Pager, Result};
//! # use pagerkit_adapters::sql::driver::{Dialect, Driver, Query, QueryText, Statement};
//! struct DryRun<'a>(&'a mut Vec<String>);
//!
//! impl Driver for DryRun<'_> {
//!     type Row = i64;
//!     type Value = i64;
//!
//!     fn query(&mut self) -> Result<QueryText> {
//!         Ok(QueryText::new(Dialect::STANDARD, "SELECT id FROM teas WHERE price < ? ORDER BY id", [5]))
//!     }
//!
//!     fn rows(&mut self, statement: Statement<'_, i64>) -> Result<Vec<i64>> {
//!         let (sql, _binds) = statement.render();
//!         self.0.push(sql);
//!         Ok(Vec::new())
//!     }
//!
//!     fn numbers(&mut self, _: Statement<'_, i64>) -> Result<Vec<i64>> { Ok(vec![0]) }
//!     fn texts(&mut self, _: Statement<'_, i64>) -> Result<Vec<String>> { Ok(Vec::new()) }
//! }
//!
//! let mut statements = Vec::new();
//! Pager::new(10)?.paginate(Query::new(DryRun(&mut statements)), 1)?;
//! assert!(statements[0].starts_with("SELECT id FROM teas") && statements[0].contains("LIMIT"));
//! # Ok::<(), pagerkit_core::Error>(())
//! ```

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
