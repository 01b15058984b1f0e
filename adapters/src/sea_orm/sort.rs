//! Sort keys for SeaORM queries.

use std::sync::Arc;

use pagerkit_core::sort::SortKeys;
use pagerkit_core::{Error, ErrorKind, Result};
use sea_orm::sea_query::{Expr, Query};
use sea_orm::{ColumnTrait, DbBackend, Statement, Value};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::sql::planner::text::{self, Keys};

const BACKENDS: [DbBackend; 3] = [DbBackend::Sqlite, DbBackend::Postgres, DbBackend::MySql];

/// What a query's rows can be sorted by. Build it once; clones are cheap.
///
/// A key's value is of any type that SeaORM can bind and serde can write and read back. It must be an
/// `Option` if the expression can be NULL.
#[must_use]
pub struct Sort<Row> {
    keys: SortKeys,
    /// For each of `BACKENDS`.
    columns: [Keys<Row, Value>; 3],
}

crate::adapter::opaque_debug!(Sort<Row>);

impl<Row> Sort<Row> {
    /// No keys yet.
    pub fn new() -> Self {
        Self {
            keys: SortKeys::new(),
            columns: BACKENDS.map(|_| Keys::new()),
        }
    }

    /// Adds a key that a request may sort by: its public name, its `Column` or `Expr`, and how to read
    /// its value from a row.
    pub fn key<V, Kind>(
        mut self,
        name: &str,
        expression: impl SortExpression<Kind>,
        read: impl Fn(&Row) -> V + Send + Sync + 'static,
    ) -> Self
    where
        V: Into<Value> + Serialize + DeserializeOwned,
    {
        self.keys = self.keys.key(name);
        self.with_column(expression, read)
    }

    /// Adds a key that tells all rows apart, and so ends every order. If there are several, they do
    /// that together.
    pub fn unique<V, Kind>(
        mut self,
        name: &str,
        expression: impl SortExpression<Kind>,
        read: impl Fn(&Row) -> V + Send + Sync + 'static,
    ) -> Self
    where
        V: Into<Value> + Serialize + DeserializeOwned,
    {
        self.keys = self.keys.unique(name);
        self.with_column(expression, read)
    }

    crate::sort_builder::sort_modifiers!();

    fn with_column<V, Kind>(
        mut self,
        expression: impl SortExpression<Kind>,
        read: impl Fn(&Row) -> V + Send + Sync + 'static,
    ) -> Self
    where
        V: Into<Value> + Serialize + DeserializeOwned,
    {
        let ((expression, cast), read) = (expression.with_cast(), Arc::new(read));
        for (columns, backend) in self.columns.iter_mut().zip(BACKENDS) {
            let (read, cast) = (read.clone(), cast.clone());
            // Any values in the expression are the program's own, and SeaORM writes them as literals.
            let sql = without_select(&select(backend, expression.clone()).to_string()).to_owned();
            columns.add(
                sql,
                move |row| read(row),
                move |value: V| bound(backend, cast(Expr::val(value))),
            );
        }
        self
    }

    pub(super) fn keys_on(&self, backend: DbBackend) -> Option<Keys<Row, Value>> {
        Some(self.columns[BACKENDS.iter().position(|known| *known == backend)?].named(&self.keys))
    }
}

fn select(backend: DbBackend, expression: Expr) -> Statement {
    backend.build(Query::select().expr(expression))
}

fn without_select(sql: &str) -> &str {
    sql.strip_prefix("SELECT ").unwrap_or(sql)
}

/// A value as SeaORM would bind it, which for an enum on PostgreSQL is inside a cast.
fn bound(backend: DbBackend, value: Expr) -> Result<text::Value<Value>> {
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
        (Some((before, after)), [bind]) => Ok(text::Value {
            before: before.to_owned(),
            after: after.to_owned(),
            ..text::Value::plain(bind.clone())
        }),
        _ => Err(Error::adapter(
            "a sort key's save_as must bind exactly one value",
        )),
    }
}

impl<Row> Default for Sort<Row> {
    fn default() -> Self {
        Self::new()
    }
}

impl<Row> Clone for Sort<Row> {
    fn clone(&self) -> Self {
        Self {
            keys: self.keys.clone(),
            columns: self.columns.clone(),
        }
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
