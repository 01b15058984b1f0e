//! A user's query, as its driver describes it.

use std::fmt::Display;

use super::Dialect;

/// A user's query, as its driver describes it.
#[derive(Debug)]
pub struct QueryText {
    pub(super) dialect: Dialect,
    pub(super) sql: String,
    pub(super) binds: Vec<String>,
    pub(super) has_opaque_binds: bool,
    pub(super) released_binds: Option<String>,
}

impl QueryText {
    /// A `SELECT`, and the value of each of its binds as text. Cursors and caches tell queries apart by those.
    ///
    /// Describe what the database is sent, since a type's `Debug` may hide its value. Quote a text as `{:?}` does,
    /// and write an array as `[a, b]`.
    pub fn new(
        dialect: Dialect,
        sql: impl Into<String>,
        binds: impl IntoIterator<Item = impl Display>,
    ) -> Self {
        let binds = Vec::from_iter(binds.into_iter().map(|bind| bind.to_string()));
        Self {
            has_opaque_binds: false,
            ..Self::with_opaque_binds(dialect, dialect.renumbered(sql.into()), binds)
        }
    }

    /// The same, from a library that binds values only together with the query's text. Its driver must run
    /// statements by their [`Fragment`](super::Fragment)s.
    pub fn with_opaque_binds(dialect: Dialect, sql: String, binds: Vec<String>) -> Self {
        Self {
            dialect,
            sql,
            binds,
            has_opaque_binds: true,
            released_binds: None,
        }
    }

    /// The binds as the first release described them, by `Debug`. Its cursors are bound to that.
    #[allow(dead_code, reason = "only some drivers were in that release")]
    pub(crate) fn released_as(mut self, binds: String) -> Self {
        self.released_binds = Some(binds);
        self
    }
}
