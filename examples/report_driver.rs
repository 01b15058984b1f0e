//! Reports on a SQL library, added from outside. It treats rusqlite as a library that pagerkit does not know.
//!
//! `docs/recipes/driver.md` has the driver for ordinary pages.

use pagerkit::report::driver::{Flavor, ReportDriver, RowSink};
use pagerkit::report::{self, Report, Source, Viewer};
use pagerkit::{Error, Result};
use rusqlite::types::{Value, ValueRef};
use rusqlite::{Connection, params_from_iter};

/// A connection that reads rows whose shape is not known in advance.
struct AnyRows(Connection);

fn bound(value: &report::Value) -> Value {
    match value {
        report::Value::Bool(value) => (*value).into(),
        report::Value::Integer(number) => (*number).into(),
        report::Value::Float(number) => (*number).into(),
        report::Value::Bytes(bytes) => bytes.clone().into(),
        text => text.to_string().into(),
    }
}

impl ReportDriver for AnyRows {
    fn flavor(&self) -> Flavor {
        Flavor::Sqlite
    }

    fn query(&mut self, sql: &str, binds: &[report::Value], sink: &mut RowSink<'_>) -> Result<()> {
        let mut prepared = self.0.prepare(sql).map_err(Error::adapter)?;
        let names = Vec::from_iter(prepared.column_names().map(String::from));
        let mut rows = prepared
            .query(params_from_iter(binds.iter().map(bound)))
            .map_err(Error::adapter)?;
        while let Some(row) = rows.next().map_err(Error::adapter)? {
            for (at, name) in names.iter().enumerate() {
                let value = match row.get_ref_unwrap(at) {
                    ValueRef::Null => report::Value::Null,
                    ValueRef::Integer(number) => number.into(),
                    ValueRef::Real(number) => number.into(),
                    ValueRef::Text(text) => String::from_utf8_lossy(text).as_ref().into(),
                    ValueRef::Blob(bytes) => bytes.to_vec().into(),
                };
                sink.push(name, value, None);
            }
            sink.end_row()?;
        }
        Ok(())
    }

    fn execute(&mut self, sql: &str, binds: &[report::Value]) -> Result<u64> {
        let changed = self
            .0
            .execute(sql, params_from_iter(binds.iter().map(bound)));
        Ok(changed.map_err(Error::adapter)? as u64)
    }
}

fn open() -> Result<Connection> {
    let connection = Connection::open_in_memory().map_err(Error::adapter)?;
    let script = "CREATE TABLE words (id INTEGER PRIMARY KEY, word TEXT);
                  INSERT INTO words VALUES (1, 'pear'), (2, NULL), (3, 'fig'), (4, 'plum')";
    connection.execute_batch(script).map_err(Error::adapter)?;
    Ok(connection)
}

fn main() -> Result<()> {
    let source = Source::driver(|| open().map(AnyRows));
    Report::table("words").write(
        &source,
        "/?sort=word&format=text",
        &Viewer::new(),
        std::io::stdout(),
    )
}
