//! Sorting and seeking, as an adapter sees them.
//!
//! Applications use their adapter's own `Sort`, such as `diesel::Sort`. These types are for writing
//! an adapter that can sort or seek.

mod key;
mod keys;
mod order;
mod parse;
mod seek;

pub use key::{Key, KeyError};
pub use keys::{Nulls, SortKeys};
pub use order::{Order, Term};
use parse::parse_terms;
pub use seek::{Found, Seek};
