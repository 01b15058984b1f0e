//! Paging with a SQL library that has no module of its own here.
//!
//! To write the statement yourself, take its `ORDER BY` and limit from `Sort::clauses`, or the limit alone from `Limit`.
//! Those need the `sql` feature. To have it written for you, with counts and seeks, implement a `driver`, which needs
//! `sql-driver`.
//!
//! ```
//! # #[cfg(feature = "sql")] {
//! # use pagerkit_core::Pager;
//! # use pagerkit_adapters::sql::Limit;
//! let window = Pager::new(10)?.window("/users?page=3")?;
//! let sql = format!("SELECT name FROM users ORDER BY id {}", Limit::for_driver("postgres")?.clause(window));
//! assert_eq!(sql, "SELECT name FROM users ORDER BY id LIMIT 10 OFFSET 20");
//! # }
//! # Ok::<(), pagerkit_core::Error>(())
//! ```

#[cfg(feature = "sql")]
mod clauses;
#[cfg(feature = "sql-driver")]
pub mod driver;
#[cfg(feature = "sql")]
mod limit;
#[cfg(feature = "sql-driver")]
pub(crate) mod planner;
#[cfg(feature = "sql")]
mod sort;

#[cfg(feature = "sql")]
pub use {clauses::Clauses, limit::Limit, sort::Sort};

/// What the expansion of `register_limit!` names. It can change in any release.
#[cfg(feature = "sql")]
#[doc(hidden)]
pub mod __private {
    pub use super::limit::Syntax;
    pub use pagerkit_core::__private::{inventory, name_is_allowed};
}
