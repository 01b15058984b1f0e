//! SQL by hand: the `ORDER BY` and limit clauses of a request, for any driver.
//!
//! Start at [`Sort::clauses`].

#[cfg(feature = "sql")]
mod clauses;
#[cfg(feature = "sql")]
mod limit;
#[cfg(feature = "__planner")]
pub(crate) mod planner;
#[cfg(feature = "__report")]
#[doc(hidden)]
pub mod report;
#[cfg(feature = "sql")]
mod sort;

#[cfg(feature = "sql")]
pub use {clauses::Clauses, limit::Limit, sort::Sort};

#[cfg(feature = "sql")]
#[doc(hidden)]
pub mod __private {
    pub use super::limit::Syntax;
    pub use pagerkit_core::__private::{inventory, name_is_allowed};
}
