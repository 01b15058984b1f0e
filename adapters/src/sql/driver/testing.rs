//! Checks that a SQL driver of your own keeps the rules that the planner relies on.
//!
//! Call [`check_driver`] or [`check_async_driver`] in a test, on a real connection. The checks read rows that their own
//! SQL makes, and need no table. Here the driver is the built-in one for rusqlite:
//!
//! ```
//! # #[cfg(feature = "rusqlite-043")] {
//! # use pagerkit_adapters::{rusqlite::query, sql::driver::testing::check_driver};
//! let conn = rusqlite::Connection::open_in_memory()?;
//! check_driver(|sql, [low, high]| query(sql, &conn, |row| row.try_into()).bind(low).bind(high).into_driver())?;
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::error::Error as _;
use std::fmt::Debug;

use pagerkit_core::testing::{check_adapter, check_async_adapter};
use pagerkit_core::{Adapter, AsyncAdapter, Error, ErrorKind, Result, Window};

use super::{AsyncDriver, Dialect, Driver, Query, Sort};

/// An `id` and a `word`.
type CheckedRow = (i64, Option<String>);

/// Every database takes a literal this large for a 64-bit integer.
const FIRST_ID: i64 = 5_000_000_000;

/// Enough for an offset to need a deferred join.
const ROWS: i64 = 130;

const WORDS: [Option<&str>; 4] = [None, Some("A"), Some("b'; -- ?"), Some("c")];

/// The values of a query's two placeholders, which leave out a row at each end.
const BINDS: [i64; 2] = [FIRST_ID, FIRST_ID + ROWS + 1];

const BY_WORD: &str = " ORDER BY word, id";

const MISSING: &str = "pagerkit_no_such_table";

/// Checks a driver and its dialect on a real connection: binds, rows, NULLs, counts, seeks and errors.
///
/// `make` is given a `SELECT` and the values of its two placeholders. It gives the driver for that
/// query, whose rows are its two columns: a whole number, and text that may be NULL.
pub fn check_driver<D>(mut make: impl FnMut(String, [i64; 2]) -> D) -> Result<()>
where
    D: Driver<Row = (i64, Option<String>), Value: From<i64> + From<Option<String>>>,
{
    let dialect = make(String::new(), BINDS).query()?.dialect;
    let mut query =
        |from: &str, order: &str| Query::new(make(select(from, dialect) + order, BINDS));
    let (table, rows, sort) = fixture();
    expect_failure(query(MISSING, BY_WORD).total())?;
    expect_failure(query(MISSING, BY_WORD).fetch(Window::new(0, 1)))?;
    expect_count(query(&table, BY_WORD).total()?)?;
    expect_nulls(&query(&table, BY_WORD).fetch(Window::new(0, 1))?, dialect)?;
    check_adapter(|| query(&table, "").sorted(&sort), &rows)
}

/// [`check_driver`], for an async driver.
pub async fn check_async_driver<D>(mut make: impl FnMut(String, [i64; 2]) -> D) -> Result<()>
where
    D: AsyncDriver<Row = (i64, Option<String>), Value: From<i64> + From<Option<String>>>,
{
    let dialect = make(String::new(), BINDS).query()?.dialect;
    let mut query =
        |from: &str, order: &str| Query::new(make(select(from, dialect) + order, BINDS));
    let (table, rows, sort) = fixture();
    expect_failure(query(MISSING, BY_WORD).total().await)?;
    expect_failure(query(MISSING, BY_WORD).fetch(Window::new(0, 1)).await)?;
    expect_count(query(&table, BY_WORD).total().await?)?;
    expect_nulls(
        &query(&table, BY_WORD).fetch(Window::new(0, 1)).await?,
        dialect,
    )?;
    check_async_adapter(async || query(&table, "").sorted(&sort), &rows).await
}

fn select(from: &str, dialect: Dialect) -> String {
    let (low, high) = if dialect.question_mark_binds {
        ("?", "?")
    } else {
        ("$1", "$2")
    };
    format!("SELECT id, word FROM {from} checked WHERE id > {low} AND id < {high}")
}

/// A derived table, the rows between the binds in the default order, and its sort.
fn fixture<Value: From<i64> + From<Option<String>>>()
-> (String, Vec<CheckedRow>, Sort<CheckedRow, Value>) {
    let row = |at: i64| {
        (
            FIRST_ID + at,
            WORDS[(at as usize + 1) % WORDS.len()].map(String::from),
        )
    };
    let selects = (0..=ROWS + 1).map(row).map(|(id, word)| {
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
    (format!("({all})"), rows, sort.default_order("word,-id"))
}

fn expect(holds: bool, fault: String) -> Result<()> {
    holds
        .then_some(())
        .ok_or_else(|| Error::new(ErrorKind::Adapter, fault))
}

fn expect_failure(result: Result<impl Debug>) -> Result<()> {
    let is_wrapped = |error: &Error| error.kind() == ErrorKind::Adapter && error.source().is_some();
    let fault = format!("reading a missing table: it gave {result:?}, not an Error::adapter");
    expect(result.as_ref().is_err_and(is_wrapped), fault)
}

fn expect_count(total: Option<u64>) -> Result<()> {
    let fault = format!("counting between two binds: it gave {total:?}, but there are {ROWS} rows");
    expect(total == Some(ROWS as u64), fault)
}

/// A seek would lose the rows on one side of the NULLs.
fn expect_nulls(first: &[CheckedRow], dialect: Dialect) -> Result<()> {
    let is_largest = first.first().is_some_and(|(_, word)| word.is_some());
    let fault =
        format!("sorting NULL: this database needs a dialect with null_is_largest({is_largest})");
    expect(is_largest == dialect.null_is_largest, fault)
}
