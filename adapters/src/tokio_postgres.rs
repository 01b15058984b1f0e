//! Paging SQL text through tokio-postgres. Start at [`query`].
//!
//! Write the `SELECT` with an order and no limit. To let requests choose the order, or to page by cursor, leave the
//! order out and add a [`Sort`].
//!
//! ```
//! # use pagerkit_core::{Page, Pager, Result};
//! # use pagerkit_adapters as pagerkit;
//! use pagerkit::tokio_postgres::{Sort, query};
//!
//! type Article = (i64, String);
//!
//! async fn articles(pager: &Pager, client: &tokio_postgres::Client, url: &str) -> Result<Page<Article>> {
//!     let sort = Sort::new().key("title", "title", |row: &Article| row.1.clone()).unique("id", "id", |row| row.0);
//!     let source = query("SELECT id, title FROM articles", client, |row| Ok((row.try_get(0)?, row.try_get(1)?)));
//!     pager.paginate_async(source.sorted(&sort), url).await
//! }
//! ```
//!
//! It uses only the public items of [`sql::driver`](crate::sql::driver).

use std::error::Error as _;
use std::fmt::{self, Debug};

use pagerkit_core::{BoxFuture, Error, ErrorKind, Result};
use tokio_postgres::types::{IsNull, ToSql, Type, WrongType};
use tokio_postgres::{GenericClient, Row};

use crate::bind_text::{NULL, of_postgres};
use crate::sql::driver::{self, AddBind, AsyncDriver, Bind, Dialect, Query, QueryText, Statement};

/// Makes a `SELECT` a source for a pager. `read` turns each row into an item.
///
/// `client` is `&client` or `&transaction`. For a pooled one, dereference it to the `Client`. The
/// query needs [sort keys](Query::sorted), or an order that ends with a unique column.
///
/// ```
/// # use pagerkit_core::{Page, Pager, Result};
/// # use pagerkit_adapters as pagerkit;
/// async fn titles(client: &tokio_postgres::Client, url: &str) -> Result<Page<String>> {
///     let sql = "SELECT title FROM articles WHERE author = $1 ORDER BY title, id";
///     let source = pagerkit::tokio_postgres::query(sql, client, |row| row.try_get(0));
///     Pager::new(20)?.paginate_async(source.bind("Ann"), url).await
/// }
/// ```
pub fn query<'a, Item, C, F>(
    sql: impl Into<String>,
    client: &'a C,
    read: F,
) -> Query<PostgresDriver<'a, C, F>>
where
    C: GenericClient + Sync,
    F: FnMut(&Row) -> Result<Item, tokio_postgres::Error> + Send,
{
    let (sql, binds) = (sql.into(), Vec::new());
    Query::new(PostgresDriver {
        sql,
        binds,
        client,
        read,
    })
}

/// What a query's rows can be sorted by. A key's value is of any type that has `ToSql` and serde's traits.
pub type Sort<Item> = driver::Sort<Item, PostgresValue>;

/// The value of a sort key.
#[derive(Debug)]
pub struct PostgresValue(Box<dyn ToSql + Send + Sync>);

impl<T: ToSql + Send + Sync + 'static> From<T> for PostgresValue {
    fn from(value: T) -> Self {
        Self(Box::new(value))
    }
}

/// The driver of [`query`].
pub struct PostgresDriver<'a, C, F> {
    sql: String,
    binds: Vec<Box<dyn ToSql + Send + Sync + 'a>>,
    client: &'a C,
    read: F,
}

impl<C, F> Debug for PostgresDriver<'_, C, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PostgresDriver")
            .field("sql", &self.sql)
            .finish_non_exhaustive()
    }
}

impl<'a, C, F, T: ToSql + Send + Sync + 'a> AddBind<T> for PostgresDriver<'a, C, F> {
    fn add_bind(&mut self, value: T) {
        self.binds.push(Box::new(value));
    }
}

impl<Item: Send, C, F> AsyncDriver for PostgresDriver<'_, C, F>
where
    C: GenericClient + Sync,
    F: FnMut(&Row) -> Result<Item, tokio_postgres::Error> + Send,
{
    type Row = Item;
    type Value = PostgresValue;

    fn query(&mut self) -> Result<QueryText> {
        let dialect = Dialect::POSTGRES.infers_bind_types(true);
        let binds = self.binds.iter().map(|bind| text_of(&**bind));
        Ok(QueryText::new(dialect, &self.sql, binds))
    }

    fn rows<'s>(
        &'s mut self,
        statement: Statement<'s, PostgresValue>,
    ) -> BoxFuture<'s, Result<Vec<Item>>> {
        Box::pin(async move { load(self.client, &self.binds, statement, &mut self.read).await })
    }

    fn numbers<'s>(
        &'s mut self,
        statement: Statement<'s, PostgresValue>,
    ) -> BoxFuture<'s, Result<Vec<i64>>> {
        Box::pin(load(self.client, &self.binds, statement, |row: &Row| {
            row.try_get(0)
        }))
    }

    fn texts<'s>(
        &'s mut self,
        statement: Statement<'s, PostgresValue>,
    ) -> BoxFuture<'s, Result<Vec<String>>> {
        Box::pin(load(self.client, &self.binds, statement, |row: &Row| {
            row.try_get(0)
        }))
    }
}

/// A value can be written only as a type that it accepts, and the server has not yet named one.
fn text_of(bind: &dyn ToSql) -> String {
    const USUAL: [Type; 20] = [
        Type::INT8,
        Type::INT4,
        Type::TEXT,
        Type::UUID,
        Type::BOOL,
        Type::INT2,
        Type::FLOAT8,
        Type::FLOAT4,
        Type::NUMERIC,
        Type::TIMESTAMPTZ,
        Type::TIMESTAMP,
        Type::DATE,
        Type::TIME,
        Type::JSONB,
        Type::BYTEA,
        Type::INET,
        Type::INT8_ARRAY,
        Type::INT4_ARRAY,
        Type::TEXT_ARRAY,
        Type::UUID_ARRAY,
    ];
    let written = USUAL.iter().find_map(|kind| {
        let mut bytes = Default::default();
        Some(match bind.to_sql_checked(kind, &mut bytes).ok()? {
            IsNull::Yes => NULL.into(),
            IsNull::No => of_postgres(kind.oid(), &bytes),
        })
    });
    written.unwrap_or_else(|| format!("{bind:?}"))
}

async fn load<T>(
    client: &(impl GenericClient + Sync),
    own_binds: &[Box<dyn ToSql + Send + Sync + '_>],
    statement: Statement<'_, PostgresValue>,
    read: impl FnMut(&Row) -> Result<T, tokio_postgres::Error>,
) -> Result<Vec<T>> {
    let (sql, binds) = statement.render();
    let mut values: Vec<&(dyn ToSql + Sync)> = Vec::with_capacity(binds.len());
    for bind in &binds {
        values.push(match bind {
            Bind::Query(at) => &*own_binds[*at],
            Bind::Value(value) => &*value.0,
            Bind::Number(number) => number,
        });
    }
    let rows = client.query(&sql, &values).await.map_err(failed)?;
    (rows.iter().map(read).collect::<Result<_, _>>()).map_err(Error::adapter)
}

/// tokio-postgres names a value by its number, which means nothing to a user if the value is a key's.
fn failed(error: tokio_postgres::Error) -> Error {
    match error
        .source()
        .and_then(|cause| cause.downcast_ref::<WrongType>())
    {
        Some(cause) => {
            let message = format!("a bind or a sort key must have its column's type: {cause}");
            Error::new(ErrorKind::Config, message).with_source(error)
        }
        None => Error::adapter(error),
    }
}
