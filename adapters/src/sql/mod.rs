//! All of pagerkit's SQL text. A driver supplies a query, and runs what is planned here.

mod count;
mod dialect;
mod driver;
mod outline;
mod plan;
mod range;
mod seek;
mod select;
mod select_list;
mod sorted;
mod tokens;

pub use dialect::Dialect;
pub(crate) use driver::{Driver, Source, only_count};
pub(crate) use plan::{Piece, Plan};
pub(crate) use select::Select;
pub(crate) use sorted::KeyColumn;
use sorted::Sorted;
