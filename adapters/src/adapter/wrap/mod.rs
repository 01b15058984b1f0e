//! Adapters around other adapters. Each is sync or async as what it wraps is.

mod cached;
mod chain;
mod inner;
mod map;
#[cfg(feature = "cursor")]
mod merge;
mod total;

pub use cached::{Cached, WindowCache, cached};
pub use chain::{Chain, chain};
pub use map::{Map, map};
#[cfg(feature = "cursor")]
pub use merge::{Merge, merge};
pub use total::{WithTotal, with_total};
