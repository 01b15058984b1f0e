//! Sort keys for SeaORM queries.

use std::sync::Arc;

use pagerkit_core::{Error, ErrorKind, Result};
use sea_orm::sea_query::{Expr, Query};
use sea_orm::{ColumnTrait, DbBackend, Statement, Value};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::sort_builder::sort_methods;
use crate::sql::driver::{self, KeyExpression, Operand};

pub(super) const BACKENDS: [DbBackend; 3] =
    [DbBackend::Sqlite, DbBackend::Postgres, DbBackend::MySql];

/// What a query's rows can be sorted by. Build it once; clones are cheap.
///
/// A key's value is of any type that SeaORM can bind and serde can write and read back. It must be an
/// `Option` if the expression can be NULL.
#[must_use]
pub struct Sort<Row>(pub(super) PerBackend<Row>);

sort_methods! {
    impl[Row] Sort<Row>, for_traits[Row];
    /// Adds a key that a request may sort by: its public name, its `Column` or `Expr`, and how to read
    /// its value from a row. [`for_table`](Self::for_table) starts with an entity's primary key.
    fn key[V, Kind](expression: impl SortExpression<Kind>, read: impl Fn(&Row) -> V + Send + Sync + 'static)
    where [V: Into<Value> + Serialize + DeserializeOwned] {
        let ((expression, cast), read) = (expression.with_cast(), Arc::new(read));
        move |backend: DbBackend| {
            let (read, cast) = (read.clone(), cast.clone());
            let bind = move |value: V| bound(backend, cast(Expr::val(value)));
            // Any values in the expression are the program's own, and SeaORM writes them as literals.
            let select = select(backend, expression.clone()).to_string();
            KeyExpression::new(without_select(&select), move |row| read(row), bind)
        }
    }
    nulls
}

/// A sort is built before its database is known, so it is kept in the SQL of each of `BACKENDS`.
pub(super) struct PerBackend<Row>(pub(super) [driver::Sort<Row, Value>; 3]);

impl<Row> PerBackend<Row> {
    pub(super) fn on(&self, backend: DbBackend) -> Option<&driver::Sort<Row, Value>> {
        Some(&self.0[BACKENDS.iter().position(|known| *known == backend)?])
    }

    fn each(
        self,
        change: impl Fn(driver::Sort<Row, Value>, DbBackend) -> driver::Sort<Row, Value>,
    ) -> Self {
        Self(std::array::from_fn(|at| {
            change(self.0[at].clone(), BACKENDS[at])
        }))
    }

    fn key_column(self, name: &str, key: impl Fn(DbBackend) -> KeyExpression<Row, Value>) -> Self {
        self.each(|sort, backend| sort.key_column(name, key(backend)))
    }

    fn unique_column(
        self,
        name: &str,
        key: impl Fn(DbBackend) -> KeyExpression<Row, Value>,
    ) -> Self {
        self.each(|sort, backend| sort.unique_column(name, key(backend)))
    }

    fn nulls_first(self) -> Self {
        self.each(|sort, _| sort.nulls_first())
    }

    fn nulls_last(self) -> Self {
        self.each(|sort, _| sort.nulls_last())
    }

    fn default_order(self, order: &str) -> Self {
        self.each(|sort, _| sort.default_order(order))
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.0[0].names()
    }
}

impl<Row> Default for PerBackend<Row> {
    fn default() -> Self {
        Self(Default::default())
    }
}

impl<Row> Clone for PerBackend<Row> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

pub(super) fn select(backend: DbBackend, expression: Expr) -> Statement {
    backend.build(Query::select().expr(expression))
}

pub(super) fn without_select(sql: &str) -> &str {
    sql.strip_prefix("SELECT ").unwrap_or(sql)
}

/// A value as SeaORM would bind it, which for an enum on PostgreSQL is inside a cast.
pub(super) fn bound(backend: DbBackend, value: Expr) -> Result<Operand<Value>> {
    let Statement { sql, values, .. } = select(backend, value);
    let placeholder = if backend == DbBackend::Postgres {
        "$1"
    } else {
        "?"
    };
    match (
        without_select(&sql).split_once(placeholder),
        &values.map_or(Vec::new(), |values| values.0)[..],
    ) {
        // Binding it would panic, and only a forged cursor holds one.
        (_, [Value::BigUnsigned(Some(0x8000_0000_0000_0000..))]) if backend != DbBackend::MySql => {
            Err(Error::new(
                ErrorKind::InvalidCursor,
                "it holds a number that is too large",
            ))
        }
        (Some((before, after)), [bind]) => Ok(Operand::wrapped(before, bind.clone(), after)),
        _ => Err(Error::adapter(
            "a sort key's save_as must bind exactly one value",
        )),
    }
}

type Cast = Arc<dyn Fn(Expr) -> Expr + Send + Sync>;

/// It is sealed: this module is private. `Kind` only keeps the two impls apart.
#[diagnostic::on_unimplemented(
    message = "a sort key is an entity's `Column` or an `Expr`, not `{Self}`"
)]
pub trait SortExpression<Kind> {
    fn with_cast(self) -> (Expr, Cast);
}

impl<C: ColumnTrait + Send + Sync> SortExpression<()> for C {
    fn with_cast(self) -> (Expr, Cast) {
        (self.into_expr(), Arc::new(move |value| self.save_as(value)))
    }
}

impl SortExpression<Expr> for Expr {
    fn with_cast(self) -> (Expr, Cast) {
        (self, Arc::new(|value| value))
    }
}
