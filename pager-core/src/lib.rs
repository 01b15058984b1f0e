//! The core of pagerkit: the traits that plugins implement, [`Pager`], [`Page`], URLs and config.
//!
//! It does no I/O, needs no async runtime and depends on no other pagerkit crate. Applications
//! use it through the `pagerkit` crate.

mod adapter;
#[cfg(feature = "landmarks")]
pub mod cache;
#[cfg(feature = "cursor")]
mod clock;
mod config;
#[cfg(feature = "cursor")]
mod cursor;
pub mod decorator;
mod error;
mod machine;
mod page;
mod pager;
mod plugin;
mod problem;
mod request;
pub mod series;
pub mod sort;
pub mod strategy;
#[cfg(feature = "testing")]
pub mod testing;
mod total;
pub mod url;
pub mod walk;
mod web;
mod window;

pub use adapter::{Adapter, AsyncAdapter, BoxFuture};
pub use config::Config;
#[cfg(feature = "cursor")]
pub use cursor::Cursors;
pub use error::{Error, ErrorKind, Result};
pub use page::{GoToForm, Link, Page, PageInfo, PageLink};
pub use pager::{Pager, PagerBuilder, Pagers, PagingKind};
pub use plugin::{Plugin, PluginKind};
pub use problem::Problem;
pub use request::Request;
pub use total::{Count, Total};
pub use window::Window;

/// What macros and the other pagerkit crates need. It can change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::adapter::COLUMNS_FOLLOW;
    #[cfg(feature = "landmarks")]
    pub use crate::cache::StoreScheme;
    pub use crate::config::{Document, KeyPath, Step, key_of, read_config, reports, unknown};
    pub use crate::error::{callback_failed, quoted};
    pub use crate::machine::{AsyncSource, Source, SyncSource, now, within_window};
    pub use crate::pager::{Extension, ExtensionKey, Parameters, extension, for_report};
    pub use crate::plugin::{
        DecoratorPlugin, Registration, SeriesPlugin, Shape, StrategyPlugin, name_is_allowed,
    };
    pub use crate::sort::parse::terms as sort_terms;
    pub use crate::url::address::{Address, url_component};
    pub use {inventory, typetag};

    pub mod web {
        pub use crate::web::{VARY, wants_fragment};
    }
}
