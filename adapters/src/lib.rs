//! Data sources for pagerkit: iterators, streams, closures, fetched rows and Diesel queries.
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
#[cfg(feature = "cursor")]
mod sort_builder;
#[cfg(any(
    feature = "diesel-2-sqlite",
    feature = "diesel-2-postgres",
    feature = "diesel-2-mysql",
    feature = "diesel-2-mariadb",
))]
mod sql;
