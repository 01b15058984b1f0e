//! The core of pagerkit: the traits that plugins implement, [`Pager`], [`Page`], URLs and config.
//!
//! It does no I/O, needs no async runtime and depends on no other pagerkit crate. Applications
//! use it through the `pagerkit` crate.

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
