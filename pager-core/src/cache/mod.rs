//! Cached totals, and landmarks: numbered pages at about the cost of a cursor.
//!
//! A landmark index holds the sort key of every *n*th item. A page is then a seek to a landmark
//! beside it, and a skip of fewer than *n* items.
//!
//! Give a pager a [`Cache`] when counting is slow, and [`Landmarks`] too when deep pages are. To share either
//! between servers, put the cache in a [`Store`] that they all reach.
//!
//! ```
//! # use pagerkit_core::{Adapter, Pager, Result, Window, cache::Cache};
//! # struct Orders<'a> { counts: &'a mut u32 }
//! # impl Adapter for Orders<'_> {
//! #     type Item = u8;
//! #     fn fetch(&mut self, window: Window) -> Result<Vec<u8>> { Ok(window.slice(&[0; 5000]).to_vec()) }
//! #     fn total(&mut self) -> Result<Option<u64>> { *self.counts += 1; Ok(Some(5000)) }
//! #     fn identity(&mut self) -> Result<Option<String>> { Ok(Some("orders".into())) }
//! # }
//! let pager = Pager::builder().per_page(10).with(Cache::new().scope("main")).build()?;
//!
//! // `Orders` has 5,000 items, and notes how often it is counted. A total under 1,000 is not cached.
//! let mut counts = 0;
//! for number in 1..=3 {
//!     let page = pager.paginate(Orders { counts: &mut counts }, number)?;
//!     assert_eq!(page.page_count(), Some(500));
//! }
//! assert_eq!(counts, 1);
//! # Ok::<(), pagerkit_core::Error>(())
//! ```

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
