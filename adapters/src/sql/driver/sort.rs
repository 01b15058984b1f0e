//! Sort keys for any SQL driver.

use std::sync::Arc;

use pagerkit_core::Result;
use pagerkit_core::sort::{Key, Term};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::sort_builder::{SortBuilder, sort_methods};
use crate::sql::planner::{KeyColumn, KeyColumns, RecentSelects};

/// What a query's rows can be sorted by. Build it once; clones are cheap.
///
/// A key's value is of any type that the driver can bind and serde can write and read back. It must
/// be an `Option` if the expression can be NULL.
#[must_use]
pub struct Sort<Row, Value>(pub(super) SortBuilder<Arc<KeyExpression<Row, Value>>, RecentSelects>);

sort_methods! {
    impl[Row, Value] Sort<Row, Value>, for_traits[Row, Value];
    /// Adds a key that a request may sort by: its public name, its column or expression, and how to
    /// read its value from a row. The expression goes into SQL as it is, and has no placeholder.
    fn key[T](expression: &str, read: impl Fn(&Row) -> T + Send + Sync + 'static)
    where [T: Into<Value> + Serialize + DeserializeOwned] {
        Arc::new(KeyExpression::new(expression, read, |value: T| Ok(Operand::new(value.into()))))
    }
    nulls
}

impl<Row, Value> Sort<Row, Value> {
    /// What the planner knows as keys: the sort keys, and then a list's fields.
    pub(super) fn all_columns(&self) -> impl Iterator<Item = &Arc<KeyExpression<Row, Value>>> {
        self.0.columns.iter().chain(&*self.0.field_columns)
    }

    /// [`key`](Self::key), for a driver whose users write expressions in some other way than text.
    pub fn key_column(self, name: &str, expression: KeyExpression<Row, Value>) -> Self {
        Self(self.0.key_column(name, Arc::new(expression)))
    }

    /// The same, for [`unique`](Self::unique).
    pub fn unique_column(self, name: &str, expression: KeyExpression<Row, Value>) -> Self {
        Self(self.0.unique_column(name, Arc::new(expression)))
    }
}

impl<Row, Value: Send + Sync> KeyColumns for Option<&Sort<Row, Value>> {
    fn column(&self, term: Term<'_>) -> &KeyColumn {
        let sort = self.expect("only a sort gives an order");
        &sort.0.column(term).planned
    }
}

type PushValue<Row> = Box<dyn Fn(&Row, &mut Key) -> Result<()> + Send + Sync>;
type GetOperand<Value> = Box<dyn Fn(&Key, usize) -> Result<Operand<Value>> + Send + Sync>;

/// One sort key: its SQL, how a row gives its value, and how that value is bound again.
#[must_use]
pub struct KeyExpression<Row, Value> {
    pub(super) planned: KeyColumn,
    pub(super) built: Option<Value>,
    pub(super) push: PushValue<Row>,
    pub(super) operand: GetOperand<Value>,
    #[cfg(feature = "list")]
    pub(super) binder: Option<Arc<super::list::Binder<Value>>>,
}

crate::adapter::opaque_debug!(KeyExpression<Row, Value>);

impl<Row, Value> KeyExpression<Row, Value> {
    /// A key whose values are `T`s. It can be NULL if `T` is an `Option`.
    ///
    /// `bind` is given values from clients' tokens, and refuses one by an `InvalidCursor` error.
    pub fn new<T: Serialize + DeserializeOwned>(
        sql: impl Into<String>,
        read: impl Fn(&Row) -> T + Send + Sync + 'static,
        bind: impl Fn(T) -> Result<Operand<Value>> + Send + Sync + 'static,
    ) -> Self {
        let mut null = Key::new();
        let is_nullable = null.push(&None::<()>).is_ok() && null.get::<T>(0).is_ok();
        let push = move |row: &Row, key: &mut Key| key.push(&read(row));
        Self::untyped(sql, is_nullable, push, move |key, term| {
            bind(key.get(term)?)
        })
    }

    /// Like [`new`](Self::new), for a key whose values have no one Rust type. `push` adds a row's value to a key, and
    /// `bind` reads a term's value from a key.
    pub fn untyped(
        sql: impl Into<String>,
        is_nullable: bool,
        push: impl Fn(&Row, &mut Key) -> Result<()> + Send + Sync + 'static,
        bind: impl Fn(&Key, usize) -> Result<Operand<Value>> + Send + Sync + 'static,
    ) -> Self {
        let (sql, binds) = (sql.into(), String::new());
        Self {
            planned: KeyColumn {
                sql,
                binds,
                is_nullable,
                is_name: false,
            },
            built: None,
            push: Box::new(push),
            operand: Box::new(bind),
            #[cfg(feature = "list")]
            binder: None,
        }
    }

    /// For a library such as Diesel, whose expressions hold their own binds: gives the expression in that library's form,
    /// and its binds as text. Such a driver must run statements by their [`Fragment`](super::Fragment)s.
    pub fn built_as(mut self, expression: Value, binds: String) -> Self {
        (self.built, self.planned.binds) = (Some(expression), binds);
        self
    }
}

/// A key's value in a condition, with any cast that goes around its placeholder.
#[derive(Debug)]
#[must_use]
pub struct Operand<Value> {
    pub(super) before: String,
    pub(super) value: Value,
    pub(super) after: String,
}

impl<Value> Operand<Value> {
    /// A bare placeholder.
    pub fn new(value: Value) -> Self {
        Self::wrapped("", value, "")
    }

    /// A placeholder between two pieces of SQL, such as `CAST(` and ` AS uuid)`.
    pub fn wrapped(before: &str, value: Value, after: &str) -> Self {
        let (before, after) = (before.into(), after.into());
        Self {
            before,
            value,
            after,
        }
    }
}

/// A query's sort, or `()` if it has an order of its own. It is sealed: users cannot name it.
#[diagnostic::on_unimplemented(message = "`{Self}` is no sort for this driver and rows of `{Row}`")]
pub trait MaybeSort<Row, Value>: Send {
    fn get(&self) -> Option<&Sort<Row, Value>>;
}

impl<Row, Value> MaybeSort<Row, Value> for () {
    fn get(&self) -> Option<&Sort<Row, Value>> {
        None
    }
}

impl<Row, Value: Send + Sync> MaybeSort<Row, Value> for Sort<Row, Value> {
    fn get(&self) -> Option<&Self> {
        Some(self)
    }
}

impl<Row, Value: Send + Sync> MaybeSort<Row, Value> for Option<Sort<Row, Value>> {
    fn get(&self) -> Option<&Sort<Row, Value>> {
        self.as_ref()
    }
}
