//! The SQL that each dialect gets, kept in files so that a reviewer sees a change.
//!
//! `UPDATE_STATEMENTS=1` writes the files anew.

use std::cell::RefCell;

use pagerkit::sql::driver::{Bind, Dialect, Driver, Query, QueryText, Sort, Statement};
use pagerkit::{Pager, Result};
use pagerkit_system_tests::cursors;

/// Each query, and its keys `name` and `id`. `{}` is a bind.
const QUERIES: [(&str, [&str; 2]); 9] = [
    ("SELECT id, name FROM t WHERE a = {}", ["name", "id"]),
    (
        "SELECT id, name FROM t WHERE a = {} OR b /* c */",
        ["name", "id"],
    ),
    (
        "SELECT o.id, c.name, o.total + {} AS amount FROM o JOIN c ON c.id = o.c",
        ["lower(name)", "id"],
    ),
    (
        "SELECT o.*, c.name AS label FROM o JOIN c USING (k) WHERE a = {}",
        ["label", "id"],
    ),
    (
        "SELECT id, my_function(a, {}) AS name FROM t",
        ["name", "id"],
    ),
    (
        "SELECT a, max(b) AS top FROM t WHERE c = {} GROUP BY a",
        ["top", "a"],
    ),
    (
        "SELECT a % 7, max(b) FROM t WHERE c = {} GROUP BY a % 7",
        ["max(b)", "a % 7"],
    ),
    (
        "SELECT id, name FROM t WHERE a = {} UNION ALL SELECT id, title FROM u",
        ["name", "id"],
    ),
    (
        "SELECT t.id, rank() OVER (ORDER BY b) AS place FROM t WHERE a = {}",
        ["place", "t.id"],
    ),
];

/// It logs each statement, and answers with the rows from the latest key on.
struct Logged<'a> {
    dialect: Dialect,
    sql: &'a str,
    log: &'a RefCell<String>,
}

impl Logged<'_> {
    fn log(&self, statement: &Statement<'_, i64>) -> i64 {
        let (sql, binds) = statement.render();
        let words = Vec::from_iter(sql.split_whitespace());
        *self.log.borrow_mut() += &format!("{}; -- {binds:?}\n", words.join(" "));
        let key = binds.iter().rev().find_map(|bind| match bind {
            Bind::Value(value) => Some(**value),
            _ => None,
        });
        key.unwrap_or(1)
    }
}

impl Driver for Logged<'_> {
    type Row = i64;
    type Value = i64;

    fn query(&mut self) -> Result<QueryText> {
        Ok(QueryText::new(self.dialect, self.sql, ["bind"]))
    }

    fn rows(&mut self, statement: Statement<'_, i64>) -> Result<Vec<i64>> {
        let first = self.log(&statement);
        Ok(Vec::from_iter(
            first..first + if first == 1 { 3 } else { 4 },
        ))
    }

    fn numbers(&mut self, statement: Statement<'_, i64>) -> Result<Vec<i64>> {
        self.log(&statement);
        Ok(vec![100_000])
    }

    fn texts(&mut self, _: Statement<'_, i64>) -> Result<Vec<String>> {
        Ok(Vec::new())
    }
}

#[test]
fn each_dialect_gets_the_statements_in_its_file() {
    for (name, dialect, bind) in [
        ("sqlite", Dialect::SQLITE, "?"),
        ("postgres", Dialect::POSTGRES, "$1"),
        ("mysql", Dialect::MYSQL, "?"),
    ] {
        let log = &RefCell::new(String::from(
            "-- For each query: page 100, its count, and two pages by cursor.\n",
        ));
        for (sql, [key, unique]) in QUERIES {
            let (sql, sort) = (
                &sql.replace("{}", bind),
                Sort::new()
                    .key("name", key, i64::clone)
                    .unique("id", unique, i64::clone),
            );
            *log.borrow_mut() += &format!("\n-- {sql}\n-- Sorted by {key}, {unique}\n");
            let get = |pager: Pager, url: &str| {
                pager
                    .paginate(Query::new(Logged { dialect, sql, log }).sorted(&sort), url)
                    .unwrap()
            };
            get(Pager::new(2).unwrap(), "/?sort=name&page=100");
            get(
                cursors(2),
                &get(cursors(2), "/?sort=name").next_link().unwrap().url(),
            );
        }
        let path = format!(
            "{}/tests/sources/statements/{name}.sql",
            env!("CARGO_MANIFEST_DIR")
        );
        if std::env::var_os("UPDATE_STATEMENTS").is_some() {
            std::fs::write(&path, &*log.borrow()).unwrap();
        }
        let (kept, log) = (std::fs::read_to_string(&path).unwrap(), log.borrow());
        let first_other = log
            .lines()
            .zip(kept.lines())
            .find(|(now, kept)| now != kept);
        assert_eq!(
            (first_other, log.lines().count()),
            (None, kept.lines().count()),
            "{path}"
        );
    }
}
