//! Writes the SQL that counts, sorts and seeks in a user's query, for any dialect.
//!
//! `select` reads the query's clauses, and `query` decides which statements a call needs. Each is a
//! [`StatementPlan`]: text around the user's own. `sql::driver` is the public face, and runs the plans.

mod clauses;
mod count;
mod dialect;
mod estimate;
mod hops;
mod placeholders;
mod plan;
mod query;
mod range;
mod recent;
mod seek;
mod select;
mod select_list;
mod sorted;
mod tokens;

pub use dialect::{Dialect, Estimate, Numbering, Ranges};
pub(crate) use plan::{Piece, StatementPlan};
pub(crate) use query::{Executor, PlannedQuery, only_count};
pub(crate) use recent::RecentSelects;
pub(crate) use select::Select;
use sorted::OrderedSelect;
pub(crate) use sorted::{KeyColumn, KeyColumns};
pub use tokens::Token;
