//! An SQL library and a dialect, added from outside. It treats rusqlite as a library that pagerkit does not know.

use pagerkit::report::driver::{Flavor, ReportDriver, RowSink};
use pagerkit::report::{self, Report, Source, Viewer};
use pagerkit::sql::driver::{
    Bind, Dialect, Driver, Query, QueryText, Ranges, Sort, Statement, TextMatching, testing,
};
use pagerkit::{Error, Pager, Result};
use rusqlite::types::{Value, ValueRef};
use rusqlite::{Connection, Row, params_from_iter};

/// A dialect says what the database can do, and the planner chooses its SQL by that.
const DIALECT: Dialect = Dialect::STANDARD
    .bracket_identifiers(true)
    .text_matching(TextMatching::Glob)
    .ranges(Ranges::RowValues);

type Word = (i64, Option<String>);

/// One query on one connection.
struct Words<'a> {
    connection: &'a Connection,
    sql: String,
    binds: Vec<Value>,
}

impl Words<'_> {
    fn load<T>(
        &self,
        statement: Statement<'_, Value>,
        read: fn(&Row<'_>) -> rusqlite::Result<T>,
    ) -> Result<Vec<T>> {
        let (sql, binds) = statement.render();
        let values = binds.into_iter().map(|bind| match bind {
            Bind::Query(at) => self.binds[at].clone(),
            Bind::Value(value) => value.clone(),
            Bind::Number(number) => number.into(),
        });
        let mut prepared = self.connection.prepare(&sql).map_err(Error::adapter)?;
        let rows = prepared.query_map(params_from_iter(values), read);
        rows.and_then(Iterator::collect).map_err(Error::adapter)
    }
}

impl Driver for Words<'_> {
    type Row = Word;
    type Value = Value;

    fn query(&mut self) -> Result<QueryText> {
        let binds = self.binds.iter().map(|bind| format!("{bind:?}"));
        Ok(QueryText::new(DIALECT, &self.sql, binds))
    }

    fn rows(&mut self, statement: Statement<'_, Value>) -> Result<Vec<Word>> {
        self.load(statement, |row| row.try_into())
    }

    fn numbers(&mut self, statement: Statement<'_, Value>) -> Result<Vec<i64>> {
        self.load(statement, |row| row.get(0))
    }

    fn lines(&mut self, statement: Statement<'_, Value>) -> Result<Vec<String>> {
        self.load(statement, |row| row.get(row.as_ref().column_count() - 1))
    }
}

/// For reports, a connection also reads rows whose shape is not known in advance.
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
    let connection = &open()?;
    let words = |sql: String, binds: [i64; 2]| Words {
        connection,
        sql,
        binds: binds.map(Value::from).into(),
    };
    testing::check_driver(words)?;

    let sort = Sort::new()
        .key("word", "word", |row: &Word| row.1.clone())
        .unique("id", "id", |row| row.0);
    let source = Query::new(words(
        "SELECT id, word FROM words WHERE id BETWEEN ? AND ?".into(),
        [1, 9],
    ))
    .sorted(&sort);
    let page = Pager::builder()
        .per_page(2)
        .bookmarks(true)
        .build()?
        .paginate(source, "/?sort=-word")?;
    println!("{:?}, and then {}", page.items(), page.link(2).url());

    let source = Source::driver(|| open().map(AnyRows));
    Report::table("words").write(
        &source,
        "/?sort=word&format=text",
        &Viewer::new(),
        std::io::stdout(),
    )
}
