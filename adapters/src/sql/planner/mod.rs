//! Writes the SQL that counts, sorts and seeks in a user's query, for any dialect.
//!
//! `select` reads the query. If its `outline` is understood, a condition can be spliced in; otherwise the query
//! is a `subquery`, which is right for any. `query` decides which statements a call needs. Each is a
//! [`StatementPlan`]: text around the user's own. `sql::driver` is the public face, and runs the plans.

mod advice;
#[cfg(feature = "list")]
mod batch;
mod catalog;
mod clauses;
#[cfg(feature = "list")]
mod condition;
mod count;
mod diagnose;
mod dialect;
mod estimate;
mod expression;
#[cfg(feature = "list")]
mod facet;
mod hops;
mod identity;
mod keys;
#[cfg(feature = "list")]
mod matching;
mod narrowing;
mod outline;
mod placeholders;
mod plan;
mod query;
mod range;
mod recent;
mod seek;
mod select;
mod select_list;
mod sorted;
mod subquery;
mod tables;
mod tokens;

#[cfg(feature = "list")]
pub(crate) use batch::{BatchPlan, Branch};
#[cfg(feature = "list")]
pub(crate) use condition::{ConditionWriter, Wanted};
pub use dialect::{Catalog, Dialect, Estimate, Numbering, Ranges, TextMatching};
pub(crate) use identity::BindIdentity;
#[cfg(feature = "sqlx-09")]
pub(crate) use identity::framed;
pub(crate) use keys::{KeyColumn, KeyColumns};
pub(crate) use narrowing::Narrowing;
pub(crate) use plan::{Piece, StatementPlan};
pub(crate) use query::{Executor, PlannedQuery, only_count};
pub(crate) use recent::RecentSelects;
pub(crate) use select::Select;
use sorted::OrderedSelect;
pub use tokens::Token;
