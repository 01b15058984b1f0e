//! Sort keys for Diesel queries.

use std::marker::PhantomData;

use diesel::query_builder::{AstPass, QueryFragment};
use diesel::serialize::ToSql;
use diesel::sql_types::is_nullable::{IsNullable, NotNull};
use diesel::sql_types::{HasSqlType, SqlType};
use diesel::{Expression, QueryResult};
use pagerkit_core::Result;
use pagerkit_core::sort::Key;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Backend;
use crate::sort_builder::sort_methods;
use crate::sql::driver::{self, KeyExpression, MaybeSort, Operand};

pub(super) type BoxedFragment<DB> = Box<dyn QueryFragment<DB> + Send + Sync>;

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
pub struct Sort<Row, DB>(pub(super) driver::Sort<Row, BoxedFragment<DB>>);

sort_methods! {
    impl[Row, DB: Backend] Sort<Row, DB>, for_traits[Row, DB];
    /// Adds a key that a request may sort by: its public name, its column or expression, and how to
    /// read its value from a row. [`for_table`](Self::for_table) starts with a table's primary key.
    fn key[E, V](expression: E, read: impl Fn(&Row) -> V + Send + Sync + 'static)
    where [E: SortExpression<V, DB>] {
        key_expression(expression, move |row, key| E::push(&read(row), key))
    }
    nulls
}

impl<Row, DB> MaybeSort<Row, BoxedFragment<DB>> for Sort<Row, DB> {
    fn get(&self) -> Option<&driver::Sort<Row, BoxedFragment<DB>>> {
        Some(&self.0)
    }
}

pub(super) fn key_expression<Row, DB: Backend, E: SortExpression<V, DB>, V>(
    expression: E,
    push: impl Fn(&Row, &mut Key) -> Result<()> + Send + Sync + 'static,
) -> KeyExpression<Row, BoxedFragment<DB>> {
    // An expression that Diesel cannot build fails when it is used.
    let (sql, binds) = DB::sql_and_binds(&expression).unwrap_or_default();
    let bind = |key: &Key, term: usize| E::bind(key, term).map(Operand::new);
    KeyExpression::untyped(sql, E::IS_NULLABLE, push, bind).built_as(Box::new(expression), binds)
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
    fn bind(key: &Key, term: usize) -> Result<BoxedFragment<DB>>;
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

    fn bind(key: &Key, term: usize) -> Result<BoxedFragment<DB>> {
        Ok(Box::new(TypedBind::<V, E::SqlType>(
            key.get(term)?,
            PhantomData,
        )))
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

pub(super) struct TypedBind<V, ST>(pub(super) V, pub(super) PhantomData<fn() -> ST>);

impl<V: ToSql<ST, DB>, ST, DB: Backend + HasSqlType<ST>> QueryFragment<DB> for TypedBind<V, ST> {
    fn walk_ast<'b>(&'b self, mut out: AstPass<'_, 'b, DB>) -> QueryResult<()> {
        out.push_bind_param::<ST, V>(&self.0)
    }
}
