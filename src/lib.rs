//! An embeddable pager. Adapters supply items, strategies assign them to pages, decorators check
//! bounds and read the request, and a URL scheme writes the links.
//!
//! ```
//! use pagerkit::Pager;
//!
//! let rows: Vec<u32> = (1..=65).collect();
//! let page = Pager::new(10)?.paginate_slice(&rows, "/items?bar=123&page=3")?;
//!
//! assert_eq!(page.items(), [21, 22, 23, 24, 25, 26, 27, 28, 29, 30]);
//! assert_eq!(page.last_link().unwrap().url(), "/items?bar=123&page=7");
//! # Ok::<(), pagerkit::Error>(())
//! ```
//!
//! Start at [`Pager`]. This crate only re-exports the others, behind the features that
//! `docs/features.md` lists.

#[cfg(feature = "actix-4")]
#[doc(inline)]
pub use pagerkit_actix as actix;
#[doc(inline)]
pub use pagerkit_adapters::adapter;
#[cfg(any(
    feature = "diesel-2-sqlite",
    feature = "diesel-2-postgres",
    feature = "diesel-2-mysql",
    feature = "diesel-2-mariadb",
))]
#[doc(inline)]
pub use pagerkit_adapters::diesel;
#[cfg(feature = "mongodb-3")]
#[doc(inline)]
pub use pagerkit_adapters::mongodb;
#[cfg(feature = "redis-1")]
#[doc(inline)]
pub use pagerkit_adapters::redis;
#[cfg(feature = "sql")]
#[doc(inline)]
pub use pagerkit_adapters::register_limit;
#[cfg(feature = "reqwest-013")]
#[doc(inline)]
pub use pagerkit_adapters::reqwest;
#[cfg(feature = "rusqlite-043")]
#[doc(inline)]
pub use pagerkit_adapters::rusqlite;
#[cfg(feature = "sea-orm-2")]
#[doc(inline)]
pub use pagerkit_adapters::sea_orm;
#[cfg(feature = "search")]
#[doc(inline)]
pub use pagerkit_adapters::search;
#[cfg(any(feature = "sql", feature = "sql-driver"))]
#[doc(inline)]
pub use pagerkit_adapters::sql;
#[cfg(feature = "sqlx-09")]
#[doc(inline)]
pub use pagerkit_adapters::sqlx;
#[cfg(feature = "tokio-postgres-07")]
#[doc(inline)]
pub use pagerkit_adapters::tokio_postgres;
#[cfg(feature = "api")]
#[doc(inline)]
pub use pagerkit_api as api;
#[cfg(feature = "axum-08")]
#[doc(inline)]
pub use pagerkit_axum as axum;
#[cfg(feature = "config")]
#[doc(inline)]
pub use pagerkit_config as config;
#[cfg(feature = "landmarks")]
#[doc(inline)]
pub use pagerkit_core::cache;
#[cfg(feature = "testing")]
#[doc(inline)]
pub use pagerkit_core::testing;
#[doc(inline)]
pub use pagerkit_core::{
    Adapter, AsyncAdapter, BoxFuture, Config, ConfigSection, Count, Error, ErrorKind, Form,
    GoToForm, Link, Page, PageInfo, PageLink, Pager, PagerBuilder, Pagers, PagingKind, Plugin,
    PluginKind, Problem, ReceivedPage, Request, Result, Total, UncheckedConfig, Window, checkup,
    decorator, message, ready_adapter_methods, register, sort, url, walk,
};
#[cfg(feature = "cursor")]
#[doc(inline)]
pub use pagerkit_core::{Cursors, Neighbours};
#[cfg(feature = "list")]
#[doc(inline)]
pub use pagerkit_derive::List;
#[cfg(feature = "html")]
#[doc(inline)]
pub use pagerkit_html as html;
#[cfg(feature = "poem-3")]
#[doc(inline)]
pub use pagerkit_poem as poem;
#[cfg(feature = "report")]
#[doc(inline)]
pub use pagerkit_report as report;
#[cfg(feature = "rocket-05")]
#[doc(inline)]
pub use pagerkit_rocket as rocket;
#[doc(inline)]
pub use pagerkit_strategies::{Viewport, series, strategy};
#[cfg(any(feature = "handlebars-6", feature = "minijinja-3", feature = "tera-2"))]
#[doc(inline)]
pub use pagerkit_templates as templates;
#[cfg(feature = "terminal")]
#[doc(inline)]
pub use pagerkit_terminal as terminal;
#[cfg(feature = "web")]
#[doc(inline)]
pub use pagerkit_web as web;

/// Lists: sources whose rows a request may sort, filter, search and count by value.
///
/// Start at [`#[derive(List)]`](macro@crate::List), which says what each field allows, and call `listed` on the source. A
/// pager then reads `sort`, `filter[…]`, `q` and `facet` from the URL. The page's [`Listing`](list::Listing) says what was
/// asked, and has the links and the [`Facet`](list::Facet)s.
///
/// ```
/// use pagerkit::{Pager, adapter};
///
/// #[derive(pagerkit::List)]
/// struct Tea {
///     #[list(unique)]
///     id: i64,
///     #[list(sort, filter)]
///     price: i64,
/// }
///
/// let teas = [Tea { id: 1, price: 4 }, Tea { id: 2, price: 9 }, Tea { id: 3, price: 6 }];
/// let page = Pager::default().paginate(adapter::listed(&teas), "/teas?filter[price][gt]=5&sort=price")?;
/// assert!(page.iter().map(|tea| tea.id).eq([3, 2]));
/// # Ok::<(), pagerkit::Error>(())
/// ```
///
/// To declare fields without the derive, use the [`List`](list::List) builder. Most other items here are for a source of
/// your own, which is given one [`Condition`](list::Condition) for all of a request's filters and its search.
#[cfg(feature = "list")]
pub mod list {
    #[doc(inline)]
    pub use pagerkit_core::list::*;
    #[doc(inline)]
    pub use pagerkit_derive::FieldValue;
}

#[cfg(doctest)]
mod manual;
