//! Cached totals, and landmarks: numbered pages at about the cost of a cursor.
//!
//! A landmark index holds the sort key of every *n*th item. A page is then a seek to a landmark
//! beside it, and a skip of fewer than *n* items.

mod build;
mod entries;
mod index;
mod landmarks;
mod memory;
mod outage;
pub(crate) mod scheme;
mod session;
mod settings;
mod store;
mod totals;

pub use memory::MemoryStore;
pub(crate) use session::CacheSession;
pub use settings::{Cache, Landmarks};
pub use store::Store;
