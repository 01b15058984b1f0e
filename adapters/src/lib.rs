//! Data sources for pagerkit: SQL, MongoDB, search engines, remote APIs, files and memory.
//!
//! It depends on `pagerkit-core`, and on a database library only through that library's feature.
//! Every SQL library is a driver of `sql::driver`, whose one planner writes the statements.
//!
//! Start at the module that is named for your library, or at [`adapter`] for anything else.
//!
//! ```
//! # use pagerkit_core::Pager;
//! # use pagerkit_adapters::adapter;
//! // A source need not end: the pager reads only as far as the page.
//! let page = Pager::new(3)?.paginate(adapter::from_iter(1_u64..), 2)?;
//! assert_eq!((page.items(), page.has_next()), (&[4, 5, 6][..], true));
//! # Ok::<(), pagerkit_core::Error>(())
//! ```

pub mod adapter;
#[cfg(feature = "sql-driver")]
#[allow(dead_code, reason = "each driver needs only some")]
mod bind_text;
#[cfg(any(
    feature = "diesel-2-sqlite",
    feature = "diesel-2-postgres",
    feature = "diesel-2-mysql",
    feature = "diesel-2-mariadb",
))]
pub mod diesel;
#[cfg(any(feature = "sql-driver", feature = "wrappers"))]
#[allow(
    unused_imports,
    unused_macros,
    reason = "only some drivers wrap a query"
)]
mod forward;
#[cfg(feature = "mongodb-3")]
pub mod mongodb;
#[cfg(any(
    feature = "redis-1",
    feature = "remote",
    feature = "sql-driver",
    feature = "wrappers"
))]
mod poll;
#[cfg(feature = "redis-1")]
pub mod redis;
#[cfg(feature = "reqwest-013")]
pub mod reqwest;
#[cfg(feature = "rusqlite-043")]
pub mod rusqlite;
#[cfg(feature = "sea-orm-2")]
pub mod sea_orm;
#[cfg(feature = "search")]
pub mod search;
#[cfg(any(feature = "cursor", feature = "sql"))]
mod sort_builder;
#[cfg(any(feature = "sql-driver", feature = "sql"))]
pub mod sql;
#[cfg(feature = "sqlx-09")]
pub mod sqlx;
#[cfg(feature = "tokio-postgres-07")]
pub mod tokio_postgres;
