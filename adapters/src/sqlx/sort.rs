//! Sort keys for sqlx queries.

use serde::Serialize;
use serde::de::DeserializeOwned;
use sqlx::{Database, Encode, SqlSafeStr, Type};

use super::binds::BoxedArgument;
use crate::sort_builder::sort_methods;
use crate::sql::driver::{self, KeyExpression, Operand};

/// What a query's rows can be sorted by. Build it once; clones are cheap.
///
/// A key's value is of any type that sqlx can bind and serde can write and read back. It must be an
/// `Option` if the expression can be NULL.
#[must_use]
pub struct Sort<Row, DB: Database>(pub(super) driver::Sort<Row, BoxedArgument<'static, DB>>);

sort_methods! {
    impl[Row, DB: Database] Sort<Row, DB>, for_traits[Row, DB: Database];
    /// Adds a key that a request may sort by: its public name, its column or expression, which has no
    /// placeholder, and how to read its value from a row.
    fn key[V](expression: impl SqlSafeStr, read: impl Fn(&Row) -> V + Send + Sync + 'static)
    where [V: for<'q> Encode<'q, DB> + Type<DB> + Serialize + DeserializeOwned + Send + Sync + 'static] {
        let bind = |value: V| Ok(Operand::new(Box::new(value) as BoxedArgument<'static, DB>));
        KeyExpression::new(expression.into_sql_str().as_str(), read, bind)
    }
    nulls
}
