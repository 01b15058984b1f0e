//! The core of pagerkit: the traits that plugins implement, [`Pager`], [`Page`], URLs and config.
//!
//! It does no I/O, needs no async runtime and depends on no other pagerkit crate. Applications
//! use it through the `pagerkit` crate.
//!
//! Depend on it directly to publish a plugin. A source needs only one method of [`Adapter`]:
//!
//! ```
//! # use pagerkit_core::{Adapter, Pager, Result, Window};
//! struct Squares;
//!
//! impl Adapter for Squares {
//!     type Item = u64;
//!
//!     fn fetch(&mut self, window: Window) -> Result<Vec<u64>> {
//!         let roots = (0..100).skip(window.offset() as usize).take(window.len() as usize);
//!         Ok(roots.map(|root| root * root).collect())
//!     }
//! }
//!
//! let page = Pager::new(3)?.paginate(Squares, "/squares?page=2")?;
//! assert_eq!(page.items(), [9, 16, 25]);
//! assert_eq!(page.next_link().unwrap().url(), "/squares?page=3");
//! # Ok::<(), pagerkit_core::Error>(())
//! ```

// Each group of modules imports only from those above it.

#[cfg(feature = "cursor")]
mod clock;
mod config_section;
mod error;
mod key_path;
pub mod message;
mod paging_kind;
mod problem;
mod total;
mod window;

mod adapter;
pub mod checkup;
#[cfg(feature = "cursor")]
mod cursor;
mod document;
mod request;
pub mod series;
pub mod sort;
pub mod strategy;
pub mod url;

// These need each other: a page has its pager, whose decorators are shown that page.
pub mod decorator;
#[cfg(feature = "list")]
pub mod list;
mod page;
mod pager;

#[cfg(feature = "landmarks")]
pub mod cache;
mod machine;

mod config;
#[cfg(feature = "cursor")]
mod neighbours;
mod paginate;
mod plugin;
#[cfg(feature = "testing")]
pub mod testing;
pub mod walk;

pub use adapter::{Adapter, AsyncAdapter, BoxFuture};
pub use config::{Config, UncheckedConfig};
pub use config_section::ConfigSection;
#[cfg(feature = "cursor")]
pub use cursor::Cursors;
pub use error::{Error, ErrorKind, Result};
#[cfg(feature = "cursor")]
pub use neighbours::Neighbours;
pub use page::{Form, GoToForm, Link, Page, PageInfo, PageLink, ReceivedPage};
pub use pager::{Pager, PagerBuilder, Pagers};
pub use paging_kind::PagingKind;
pub use plugin::{Plugin, PluginKind};
pub use problem::Problem;
pub use request::Request;
pub use total::{Count, Total};
pub use window::Window;

/// What the expansion of `register!` names. It can change in any release.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "landmarks")]
    pub use crate::cache::scheme::StoreScheme;
    pub use crate::plugin::{Registration, TableRegistration, name_is_allowed};
    pub use inventory;
}
