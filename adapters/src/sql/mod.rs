//! SQL for any driver.
//!
//! To write the statement yourself, take its `ORDER BY` and limit from `Sort::clauses`. To have it
//! written for you, with counts and seeks, implement a `driver`.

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
