//! Sort keys whose expressions are text.

use std::sync::Arc;

use pagerkit_core::Result;
use pagerkit_core::sort::{Key, Order, SortKeys};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::sql::planner::{KeyColumn, RecentSelects};

/// A key's value as a bind, with any cast that goes around its placeholder.
pub(crate) struct Value<Bind> {
    pub(crate) bind: Bind,
    pub(crate) before: String,
    pub(crate) after: String,
}

#[cfg(any(feature = "sea-orm-2", feature = "sqlx-09"))]
impl<Bind> Value<Bind> {
    pub(crate) fn plain(bind: Bind) -> Self {
        Self {
            bind,
            before: String::new(),
            after: String::new(),
        }
    }
}

type Push<Row> = Arc<dyn Fn(&Row, &mut Key) -> Result<()> + Send + Sync>;
type Get<Bind> = Arc<dyn Fn(&Key, usize) -> Result<Value<Bind>> + Send + Sync>;

pub(crate) struct Keys<Row, Bind> {
    pub(crate) names: SortKeys,
    pub(super) planned: Arc<Vec<KeyColumn>>,
    pub(super) recent: Arc<RecentSelects>,
    codecs: Arc<Vec<(Push<Row>, Get<Bind>)>>,
}

impl<Row, Bind> Keys<Row, Bind> {
    pub(crate) fn new() -> Self {
        Self {
            names: SortKeys::new(),
            planned: Arc::default(),
            recent: Arc::default(),
            codecs: Arc::default(),
        }
    }

    /// Adds the column of the next name. It is nullable if its type is.
    #[cfg(any(feature = "sea-orm-2", feature = "sqlx-09"))]
    pub(crate) fn add<V: Serialize + DeserializeOwned>(
        &mut self,
        sql: String,
        read: impl Fn(&Row) -> V + Send + Sync + 'static,
        bind: impl Fn(V) -> Result<Value<Bind>> + Send + Sync + 'static,
    ) {
        let mut null = Key::new();
        let is_nullable = null.push(&None::<()>).is_ok() && null.get::<V>(0).is_ok();
        self.add_nullable(sql, is_nullable, read, bind);
    }

    pub(crate) fn add_nullable<V: Serialize + DeserializeOwned>(
        &mut self,
        sql: String,
        is_nullable: bool,
        read: impl Fn(&Row) -> V + Send + Sync + 'static,
        bind: impl Fn(V) -> Result<Value<Bind>> + Send + Sync + 'static,
    ) {
        Arc::make_mut(&mut self.planned).push(KeyColumn {
            sql,
            binds: String::new(),
            is_nullable,
        });
        Arc::make_mut(&mut self.codecs).push((
            Arc::new(move |row, key| key.push(&read(row))),
            Arc::new(move |key, term| bind(key.get(term)?)),
        ));
    }

    pub(crate) fn named(&self, names: &SortKeys) -> Self {
        Self {
            names: names.clone(),
            planned: self.planned.clone(),
            recent: self.recent.clone(),
            codecs: self.codecs.clone(),
        }
    }

    pub(super) fn values(&self, order: &Order, key: &Key) -> Result<Vec<Value<Bind>>> {
        order
            .terms()
            .enumerate()
            .map(|(at, term)| self.codecs[term.key()].1(key, at))
            .collect()
    }

    pub(super) fn key_of(&self, order: &Order, row: &Row) -> Result<Key> {
        let mut key = Key::new();
        order
            .terms()
            .try_for_each(|term| self.codecs[term.key()].0(row, &mut key))?;
        Ok(key)
    }
}

impl<Row, Bind> Clone for Keys<Row, Bind> {
    fn clone(&self) -> Self {
        self.named(&self.names)
    }
}
