//! Counts, sorts and seeks as SQL. A driver supplies a query, and runs what is planned here.

mod count;
mod dialect;
mod driver;
mod hops;
mod outline;
mod plan;
mod range;
mod recent;
mod seek;
mod select;
mod select_list;
mod sorted;
#[cfg(any(feature = "__report", feature = "sea-orm-2", feature = "sqlx-09"))]
pub(crate) mod text;
mod tokens;

pub(crate) use dialect::Dialect;
pub(crate) use driver::{Driver, Source, only_count};
pub(crate) use plan::{Piece, Plan};
pub(crate) use recent::RecentSelects;
pub(crate) use select::Select;
pub(crate) use sorted::KeyColumn;
use sorted::Sorted;
#[cfg(feature = "__report")]
pub(crate) use tokens::tokens;
