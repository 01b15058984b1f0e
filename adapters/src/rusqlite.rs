//! Paging SQL text through rusqlite. Start at [`query`].
//!
//! Write the `SELECT` with an order and no limit. To let requests choose the order, or to page by cursor, leave the
//! order out and add a [`Sort`].
//!
//! ```
//! # use pagerkit_core::{Page, Pager};
//! # use pagerkit_adapters as pagerkit;
//! let conn = rusqlite::Connection::open_in_memory()?;
//! conn.execute_batch("CREATE TABLE teas (name TEXT PRIMARY KEY); INSERT INTO teas VALUES ('Sencha'), ('Assam'), ('Oolong')")?;
//!
//! let teas = pagerkit::rusqlite::query("SELECT name FROM teas ORDER BY name", &conn, |row| row.get(0));
//! let page: Page<String> = Pager::new(2)?.paginate(teas, "/teas")?;
//! assert_eq!(page.items(), ["Assam", "Oolong"]);
//! assert_eq!(page.page_count(), Some(2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! It uses only the public items of [`sql::driver`](crate::sql::driver).

use std::fmt::{self, Debug};
use std::ops::Deref;

use pagerkit_core::{Error, ErrorKind, Result};
use rusqlite::types::{ToSqlOutput, ValueRef};
use rusqlite::{Connection, Row, ToSql};

use crate::bind_text::{NULL, of_bytes};
use crate::sql::driver::{self, AddBind, Bind, Dialect, Driver, Query, QueryText, Statement};

/// Makes a `SELECT` a source for a pager. `read` turns each row into an item.
///
/// `connection` is `&conn`, `&*transaction`, or a pooled connection by value. Placeholders are all `?` or
/// all like `?1`. The query needs [sort keys](Query::sorted), or an order that ends with a unique column.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_adapters as pagerkit;
/// let conn = rusqlite::Connection::open_in_memory()?;
/// conn.execute_batch("CREATE TABLE t (id INTEGER PRIMARY KEY); INSERT INTO t VALUES (1), (2), (3)")?;
///
/// let sort = pagerkit::rusqlite::Sort::new().unique("id", "id", |id: &i64| *id);
/// let source = pagerkit::rusqlite::query("SELECT id FROM t WHERE id > ?", &conn, |row| row.get(0));
/// let page = Pager::new(20)?.paginate(source.bind(1).sorted(&sort), "/?sort=-id")?;
/// assert_eq!(page.items(), [3, 2]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn query<'a, Item, C, F>(
    sql: impl Into<String>,
    connection: C,
    read: F,
) -> Query<RusqliteDriver<'a, C, F>>
where
    C: Deref<Target = Connection>,
    F: FnMut(&Row<'_>) -> rusqlite::Result<Item>,
{
    let (sql, binds) = (sql.into(), Vec::new());
    Query::new(RusqliteDriver {
        sql,
        binds,
        connection,
        read,
    })
}

/// What a query's rows can be sorted by. A key's value is of any type that has `ToSql` and serde's traits.
pub type Sort<Item> = driver::Sort<Item, SqliteValue>;

/// The value of a sort key.
pub struct SqliteValue(Box<dyn ToSql + Send + Sync>);

impl<T: ToSql + Send + Sync + 'static> From<T> for SqliteValue {
    fn from(value: T) -> Self {
        Self(Box::new(value))
    }
}

/// The driver of [`query`].
pub struct RusqliteDriver<'a, C, F> {
    sql: String,
    binds: Vec<Box<dyn ToSql + Send + 'a>>,
    connection: C,
    read: F,
}

impl Debug for SqliteValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.to_sql().fmt(f)
    }
}

impl<C, F> Debug for RusqliteDriver<'_, C, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RusqliteDriver")
            .field("sql", &self.sql)
            .finish_non_exhaustive()
    }
}

impl<'a, C, F, T: ToSql + Send + 'a> AddBind<T> for RusqliteDriver<'a, C, F> {
    fn add_bind(&mut self, value: T) {
        self.binds.push(Box::new(value));
    }
}

impl<Item, C, F> Driver for RusqliteDriver<'_, C, F>
where
    C: Deref<Target = Connection>,
    F: FnMut(&Row<'_>) -> rusqlite::Result<Item>,
{
    type Row = Item;
    type Value = SqliteValue;

    fn query(&mut self) -> Result<QueryText> {
        check_placeholders(&self.sql)?;
        let binds = self.binds.iter().map(|bind| text_of(&**bind));
        let binds = binds
            .collect::<rusqlite::Result<Vec<String>>>()
            .map_err(Error::adapter)?;
        Ok(QueryText::new(
            Dialect::SQLITE.numbered_binds(true),
            &self.sql,
            binds,
        ))
    }

    fn rows(&mut self, statement: Statement<'_, SqliteValue>) -> Result<Vec<Item>> {
        load(&self.connection, &self.binds, &statement, &mut self.read).map_err(Error::adapter)
    }

    fn numbers(&mut self, statement: Statement<'_, SqliteValue>) -> Result<Vec<i64>> {
        load(&self.connection, &self.binds, &statement, |row| row.get(0)).map_err(Error::adapter)
    }

    fn texts(&mut self, statement: Statement<'_, SqliteValue>) -> Result<Vec<String>> {
        let last = |row: &Row<'_>| row.get(row.as_ref().column_count() - 1);
        load(&self.connection, &self.binds, &statement, last).map_err(Error::adapter)
    }
}

fn text_of(bind: &dyn ToSql) -> rusqlite::Result<String> {
    let output = bind.to_sql()?;
    let value = match &output {
        ToSqlOutput::Borrowed(value) => *value,
        ToSqlOutput::Owned(value) => value.into(),
        other => return Ok(format!("{other:?}")),
    };
    Ok(match value {
        ValueRef::Null => NULL.into(),
        ValueRef::Integer(number) => number.to_string(),
        ValueRef::Real(number) => format!("{number:?}"),
        ValueRef::Text(text) => of_bytes(text),
        ValueRef::Blob(bytes) => format!("x{}", of_bytes(bytes)),
    })
}

/// SQLite numbers a bare `?` by the numbered ones before it, so a mix would not survive renumbering.
fn check_placeholders(sql: &str) -> Result<()> {
    let (mut has_bare, mut has_numbered, mut has_named) = (false, false, false);
    for token in Dialect::SQLITE.tokens(sql) {
        match &sql.as_bytes()[token.offset()..] {
            [b'?', b'0'..=b'9', ..] => has_numbered = true,
            [b'?', ..] => has_bare = true,
            [b':' | b'@' | b'$', ..] => has_named = true,
            _ => {}
        }
    }
    let message = match (has_named, has_bare && has_numbered) {
        (true, _) => "cannot page a query that has a named placeholder; write ? or ?1",
        (_, true) => {
            "cannot page a query that has both ? and ?1; number every placeholder, or none"
        }
        _ => return Ok(()),
    };
    Err(Error::new(ErrorKind::Config, message))
}

fn load<T>(
    connection: &Connection,
    own_binds: &[Box<dyn ToSql + Send + '_>],
    statement: &Statement<'_, SqliteValue>,
    read: impl FnMut(&Row<'_>) -> rusqlite::Result<T>,
) -> rusqlite::Result<Vec<T>> {
    let (sql, binds) = statement.render();
    let prepared = match statement.is_reused() {
        true => &mut *connection.prepare_cached(&sql)?,
        false => &mut connection.prepare(&sql)?,
    };
    // To SQLite `$1` is a name, whose index depends on where it first stands.
    for index in 1..=prepared.parameter_count() {
        let name = prepared.parameter_name(index).unwrap_or("?");
        let at = name[1..]
            .parse::<usize>()
            .ok()
            .and_then(|number| number.checked_sub(1));
        let value: &dyn ToSql = match at.and_then(|at| binds.get(at)) {
            Some(Bind::Query(at)) => &*own_binds[*at],
            Some(Bind::Value(value)) => &*value.0,
            Some(Bind::Number(number)) => number,
            None => return Err(rusqlite::Error::InvalidParameterName(name.into())),
        };
        prepared.raw_bind_parameter(index, value)?;
    }
    prepared.raw_query().mapped(read).collect()
}
