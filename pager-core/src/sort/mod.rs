//! Sorting and seeking, as an adapter sees them.
//!
//! Applications use their adapter's own `Sort`, such as `diesel::Sort`. These types are for writing
//! an adapter that can sort or seek.
//!
//! The adapter declares its [`SortKeys`], and those turn a request's `sort` into an [`Order`]. For a cursor page
//! the adapter is then given a [`Seek`], and answers with what it [`Found`]: each item with its [`Key`].
//!
//! ```
//! # use pagerkit_core::sort::SortKeys;
//! let order = SortKeys::new().key("price").unique("id").order(Some("-price"))?;
//!
//! // The unique key ends every order.
//! let terms = order.terms().map(|term| (term.name(), term.descends()));
//! assert!(terms.eq([("price", true), ("id", true)]));
//! # Ok::<(), pagerkit_core::Error>(())
//! ```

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
