//! Sort keys for sqlx queries.

use std::sync::Arc;

use pagerkit_core::sort::SortKeys;
use serde::Serialize;
use serde::de::DeserializeOwned;
use sqlx::{Database, Encode, SqlSafeStr, Type};

use super::connection::Bind;
use crate::sql::planner::text::{Keys, Value};

/// What a query's rows can be sorted by. Build it once; clones are cheap.
///
/// A key's value is of any type that sqlx can bind and serde can write and read back. It must be an
/// `Option` if the expression can be NULL.
#[must_use]
pub struct Sort<Row, DB: Database> {
    keys: SortKeys,
    columns: Keys<Row, Bind<'static, DB>>,
}

crate::adapter::opaque_debug!(Sort<Row, DB: Database>);

impl<Row, DB: Database> Sort<Row, DB> {
    /// No keys yet.
    pub fn new() -> Self {
        Self {
            keys: SortKeys::new(),
            columns: Keys::new(),
        }
    }

    /// Adds a key that a request may sort by: its public name, its column or expression, which has no
    /// placeholder, and how to read its value from a row.
    pub fn key<V>(
        mut self,
        name: &str,
        expression: impl SqlSafeStr,
        read: impl Fn(&Row) -> V + Send + Sync + 'static,
    ) -> Self
    where
        V: for<'q> Encode<'q, DB> + Type<DB> + Serialize + DeserializeOwned + Send + Sync + 'static,
    {
        self.keys = self.keys.key(name);
        self.with_column(expression, read)
    }

    /// Adds a key that tells all rows apart, and so ends every order. If there are several, they do
    /// that together.
    pub fn unique<V>(
        mut self,
        name: &str,
        expression: impl SqlSafeStr,
        read: impl Fn(&Row) -> V + Send + Sync + 'static,
    ) -> Self
    where
        V: for<'q> Encode<'q, DB> + Type<DB> + Serialize + DeserializeOwned + Send + Sync + 'static,
    {
        self.keys = self.keys.unique(name);
        self.with_column(expression, read)
    }

    crate::sort_builder::sort_modifiers!();

    fn with_column<V>(
        mut self,
        expression: impl SqlSafeStr,
        read: impl Fn(&Row) -> V + Send + Sync + 'static,
    ) -> Self
    where
        V: for<'q> Encode<'q, DB> + Type<DB> + Serialize + DeserializeOwned + Send + Sync + 'static,
    {
        let sql = expression.into_sql_str().as_str().to_owned();
        self.columns.add(sql, read, |value: V| {
            Ok(Value::plain(Arc::new(value) as Bind<'static, DB>))
        });
        self
    }

    pub(super) fn keys_for_query(&self) -> Keys<Row, Bind<'static, DB>> {
        self.columns.named(&self.keys)
    }
}

impl<Row, DB: Database> Default for Sort<Row, DB> {
    fn default() -> Self {
        Self::new()
    }
}

impl<Row, DB: Database> Clone for Sort<Row, DB> {
    fn clone(&self) -> Self {
        Self {
            keys: self.keys.clone(),
            columns: self.columns.clone(),
        }
    }
}
