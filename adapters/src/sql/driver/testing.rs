//! The rules that every SQL driver keeps. The checks read rows that their own SQL makes, and need no table.

use pagerkit_core::testing::{check_adapter, check_async_adapter};
use pagerkit_core::{Adapter, AsyncAdapter, Error, ErrorKind, Result};

use super::{AsyncDriver, Dialect, Driver, Query, Sort};

/// An `id` and a `word`.
type CheckedRow = (i64, Option<String>);

/// Every database takes a literal this large for a 64-bit integer.
const FIRST_ID: i64 = 5_000_000_000;

/// Enough for an offset to need a deferred join.
const ROWS: i64 = 130;

const WORDS: [Option<&str>; 4] = [None, Some("a"), Some("b'; -- ?"), Some("c")];

const MISSING: &str = "SELECT id, word FROM pagerkit_no_such_table WHERE id > {} ORDER BY id";

/// Checks a driver and its dialect on a real connection: binds, rows, NULLs, counts, seeks and errors.
///
/// `make` is given a `SELECT` and the value of its one placeholder. It gives the driver for that
/// query, whose rows are its two columns: a whole number, and text that may be NULL.
pub fn check_driver<D>(mut make: impl FnMut(String, i64) -> D) -> Result<()>
where
    D: Driver<Row = (i64, Option<String>), Value: From<i64> + From<Option<String>>>,
{
    let dialect = make(String::new(), 0).query()?.dialect;
    let mut query = |sql: &str| Query::new(make(with_placeholder(sql, dialect), FIRST_ID));
    let (sql, rows, sort) = fixture();
    check_adapter(|| query(&sql).sorted(&sort), &rows)?;
    expect_failure(query(MISSING).total())
}

/// [`check_driver`], for an async driver.
pub async fn check_async_driver<D>(mut make: impl FnMut(String, i64) -> D) -> Result<()>
where
    D: AsyncDriver<Row = (i64, Option<String>), Value: From<i64> + From<Option<String>>>,
{
    let dialect = make(String::new(), 0).query()?.dialect;
    let mut query = |sql: &str| Query::new(make(with_placeholder(sql, dialect), FIRST_ID));
    let (sql, rows, sort) = fixture();
    check_async_adapter(async || query(&sql).sorted(&sort), &rows).await?;
    expect_failure(query(MISSING).total().await)
}

fn with_placeholder(sql: &str, dialect: Dialect) -> String {
    sql.replace(
        "{}",
        if dialect.question_mark_binds {
            "?"
        } else {
            "$1"
        },
    )
}

/// A query, its rows in the default order, and its sort.
fn fixture<Value: From<i64> + From<Option<String>>>()
-> (String, Vec<CheckedRow>, Sort<CheckedRow, Value>) {
    let row = |at: i64| {
        (
            FIRST_ID + at,
            WORDS[(at as usize + 1) % WORDS.len()].map(String::from),
        )
    };
    let selects = (0..=ROWS).map(row).map(|(id, word)| {
        let word = word.map_or("NULL".into(), |word| {
            format!("'{}'", word.replace('\'', "''"))
        });
        format!("SELECT {id} AS id, {word} AS word")
    });
    let all = Vec::from_iter(selects).join(" UNION ALL ");
    let mut rows = Vec::from_iter((1..=ROWS).map(row));
    rows.sort_by_key(|(id, word)| (word.is_none(), word.clone(), -id));
    let sort = Sort::new().key("word", "word", |row: &CheckedRow| row.1.clone());
    let sort = sort.nulls_last().unique("id", "id", |row| row.0);
    let sql = format!("SELECT id, word FROM ({all}) checked WHERE id > {{}}");
    (sql, rows, sort.default_order("word,-id"))
}

fn expect_failure(total: Result<Option<u64>>) -> Result<()> {
    match total {
        Err(error)
            if error.kind() == ErrorKind::Adapter
                && std::error::Error::source(&error).is_some() =>
        {
            Ok(())
        }
        other => {
            let message =
                format!("counting a missing table: it gave {other:?}, not an Error::adapter");
            Err(Error::new(ErrorKind::Adapter, message))
        }
    }
}
