//! Data sources for pagerkit: SQL, MongoDB, search engines, remote APIs, files and memory.
//!
//! It depends on `pagerkit-core`, and on a database library only through that library's feature.
//! All SQL text is written in its `sql` module.

pub mod adapter;
#[cfg(any(
    feature = "diesel-2-sqlite",
    feature = "diesel-2-postgres",
    feature = "diesel-2-mysql",
    feature = "diesel-2-mariadb",
))]
pub mod diesel;
#[cfg(any(feature = "sea-orm-2", feature = "sqlx-09", feature = "wrappers"))]
mod forward;
#[cfg(feature = "mongodb-3")]
pub mod mongodb;
#[cfg(feature = "redis-1")]
pub mod redis;
#[cfg(feature = "sea-orm-2")]
pub mod sea_orm;
#[cfg(feature = "search")]
pub mod search;
#[cfg(any(feature = "cursor", feature = "sql"))]
mod sort_builder;
#[cfg(any(feature = "__planner", feature = "sql"))]
pub mod sql;
#[cfg(feature = "sqlx-09")]
pub mod sqlx;
