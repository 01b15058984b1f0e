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
//! Start at [`Pager`]. This crate only re-exports the others, behind these features:
//!
//! | Feature | Adds |
//! |---|---|
//! | `axum-08` | `pagerkit::axum`: an extractor, and JSON and error responses |
//! | `diesel-2-sqlite`, `diesel-2-postgres`, `diesel-2-mysql`, `diesel-2-mariadb` | `pagerkit::diesel`, for that backend |
//! | `diesel-async-010` | The same queries over diesel-async connections |
//! | `tokio-1` | `adapter::blocking`, for a sync source in async code |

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
#[cfg(feature = "axum-08")]
#[doc(inline)]
pub use pagerkit_axum as axum;
#[cfg(feature = "testing")]
#[doc(inline)]
pub use pagerkit_core::testing;
#[doc(inline)]
pub use pagerkit_core::{
    Adapter, AsyncAdapter, BoxFuture, Config, Count, Error, ErrorKind, Link, Page, PageInfo, Pager,
    PagerBuilder, Pagers, Problem, Request, Result, Total, Window, decorator, register, series,
    url, walk,
};
#[doc(inline)]
pub use pagerkit_strategies::strategy;

#[cfg(doctest)]
mod manual;
