//! Sort keys for Diesel queries.

use std::marker::PhantomData;
use std::sync::Arc;

use diesel::query_builder::{AstPass, QueryFragment};
use diesel::serialize::ToSql;
use diesel::sql_types::is_nullable::{IsNullable, NotNull};
use diesel::sql_types::{HasSqlType, SqlType};
use diesel::{Expression, QueryResult};
use pagerkit_core::Result;
use pagerkit_core::sort::{Key, SortKeys};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Backend;
use crate::sql::planner::{KeyColumn, RecentSelects};

pub(super) type Fragment<DB> = dyn QueryFragment<DB> + Send + Sync;

/// What a query's rows can be sorted by. Build it once; clones are cheap.
///
/// A key's value is of any type that Diesel can bind for its expression and that serde can write
/// and read back.
///
/// ```
/// use diesel::prelude::*;
/// # use pagerkit_adapters::diesel::Sort;
///
/// table!(articles { id -> Integer, rank -> Nullable<Integer> });
///
/// #[derive(Queryable)]
/// struct Article { id: i32, rank: Option<i32> }
///
/// # #[cfg(feature = "diesel-2-sqlite")]
/// let sort = Sort::<Article, diesel::sqlite::Sqlite>::new()
///     .key("rank", articles::rank, |article| article.rank).nulls_last()
///     .unique("id", articles::id, |article| article.id)
///     .default_order("-rank");
/// ```
#[must_use]
pub struct Sort<Row, DB> {
    pub(super) keys: SortKeys,
    pub(super) columns: Arc<Columns<Row, DB>>,
}

crate::adapter::opaque_debug!(Sort<Row, DB>);

pub(super) struct Columns<Row, DB> {
    pub(super) each: Vec<Arc<dyn Column<Row, DB>>>,
    pub(super) planned: Vec<KeyColumn>,
    pub(super) recent: RecentSelects,
}

impl<Row, DB: Backend> Sort<Row, DB> {
    /// No keys yet. [`for_table`](Self::for_table) starts with a table's primary key.
    pub fn new() -> Self {
        let columns = Columns {
            each: Vec::new(),
            planned: Vec::new(),
            recent: RecentSelects::default(),
        };
        Self {
            keys: SortKeys::new(),
            columns: Arc::new(columns),
        }
    }

    /// Adds a key that a request may sort by: its public name, its column or expression, and how to
    /// read its value from a row.
    pub fn key<E, V>(
        mut self,
        name: &str,
        expression: E,
        read: impl Fn(&Row) -> V + Send + Sync + 'static,
    ) -> Self
    where
        E: SortExpression<V, DB>,
    {
        self.keys = self.keys.key(name);
        self.with_column(expression, move |row, key| E::push(&read(row), key))
    }

    /// Adds a key that tells all rows apart, and so ends every order. If there are several, they do
    /// that together.
    pub fn unique<E, V>(
        self,
        name: &str,
        expression: E,
        read: impl Fn(&Row) -> V + Send + Sync + 'static,
    ) -> Self
    where
        E: SortExpression<V, DB>,
    {
        self.with_unique(name, expression, move |row, key| E::push(&read(row), key))
    }

    crate::sort_builder::sort_modifiers!();

    pub(super) fn with_unique<E: SortExpression<V, DB>, V>(
        mut self,
        name: &str,
        expression: E,
        push: impl Fn(&Row, &mut Key) -> Result<()> + Send + Sync + 'static,
    ) -> Self {
        self.keys = self.keys.unique(name);
        self.with_column(expression, push)
    }

    fn with_column<E: SortExpression<V, DB>, V>(
        mut self,
        expression: E,
        push: impl Fn(&Row, &mut Key) -> Result<()> + Send + Sync + 'static,
    ) -> Self {
        // An expression that Diesel cannot build fails when it is used.
        let (sql, binds) = DB::sql_and_binds(&expression).unwrap_or_default();
        let (mut each, mut planned) = (self.columns.each.clone(), self.columns.planned.clone());
        each.push(Arc::new(Declared {
            expression,
            push,
            bind: E::bind,
        }));
        planned.push(KeyColumn {
            sql,
            binds,
            is_nullable: E::IS_NULLABLE,
        });
        self.columns = Arc::new(Columns {
            each,
            planned,
            recent: RecentSelects::default(),
        });
        self
    }
}

impl<Row, DB: Backend> Default for Sort<Row, DB> {
    fn default() -> Self {
        Self::new()
    }
}

impl<Row, DB> Clone for Sort<Row, DB> {
    fn clone(&self) -> Self {
        Self {
            keys: self.keys.clone(),
            columns: self.columns.clone(),
        }
    }
}

/// It is sealed: this module is private.
#[diagnostic::on_unimplemented(
    message = "`{V}` cannot be the value of the sort key `{Self}`",
    note = "the value needs `ToSql` for the expression's SQL type, `Serialize` and `DeserializeOwned`",
    note = "it is an owned value, and an `Option` exactly when the expression is nullable",
    note = "for a column from an outer join, write `column.nullable()`"
)]
pub trait SortExpression<V, DB: Backend>: QueryFragment<DB> + Send + Sync + 'static {
    const IS_NULLABLE: bool;

    fn push(value: &V, key: &mut Key) -> Result<()>;
    fn bind(key: &Key, term: usize) -> Result<Box<Fragment<DB>>>;
}

#[diagnostic::do_not_recommend]
impl<E, V, DB> SortExpression<V, DB> for E
where
    DB: Backend + HasSqlType<E::SqlType>,
    E: Expression<SqlType: SqlType<IsNull: Nullability> + 'static>
        + QueryFragment<DB>
        + Send
        + Sync
        + 'static,
    V: ToSql<E::SqlType, DB> + Serialize + DeserializeOwned + Send + Sync + 'static,
{
    const IS_NULLABLE: bool = <E::SqlType as SqlType>::IsNull::IS_NULLABLE;

    fn push(value: &V, key: &mut Key) -> Result<()> {
        key.push(value)
    }

    fn bind(key: &Key, term: usize) -> Result<Box<Fragment<DB>>> {
        Ok(Box::new(Bind::<V, E::SqlType>(key.get(term)?, PhantomData)))
    }
}

pub trait Nullability {
    const IS_NULLABLE: bool;
}

impl Nullability for IsNullable {
    const IS_NULLABLE: bool = true;
}

impl Nullability for NotNull {
    const IS_NULLABLE: bool = false;
}

struct Bind<V, ST>(V, PhantomData<fn() -> ST>);

impl<V: ToSql<ST, DB>, ST, DB: Backend + HasSqlType<ST>> QueryFragment<DB> for Bind<V, ST> {
    fn walk_ast<'b>(&'b self, mut out: AstPass<'_, 'b, DB>) -> QueryResult<()> {
        out.push_bind_param::<ST, V>(&self.0)
    }
}

/// One key, with the types of its expression and its value erased.
pub(super) trait Column<Row, DB>: Send + Sync {
    fn expression(&self) -> &Fragment<DB>;
    fn push(&self, row: &Row, key: &mut Key) -> Result<()>;
    fn bind(&self, key: &Key, term: usize) -> Result<Box<Fragment<DB>>>;
}

struct Declared<E, P, DB> {
    expression: E,
    push: P,
    bind: fn(&Key, usize) -> Result<Box<Fragment<DB>>>,
}

impl<E, P, Row, DB: Backend> Column<Row, DB> for Declared<E, P, DB>
where
    E: QueryFragment<DB> + Send + Sync + 'static,
    P: Fn(&Row, &mut Key) -> Result<()> + Send + Sync,
{
    fn expression(&self) -> &Fragment<DB> {
        &self.expression
    }

    fn push(&self, row: &Row, key: &mut Key) -> Result<()> {
        (self.push)(row, key)
    }

    fn bind(&self, key: &Key, term: usize) -> Result<Box<Fragment<DB>>> {
        (self.bind)(key, term)
    }
}
