//! No SQL makes the planner panic, and it sees the same keywords and brackets as sqlparser does.

#![no_main]

use pagerkit::sql::driver::{Dialect, Driver, Query, QueryText, Sort, Statement};
use pagerkit::{Pager, PagingKind, Result};
use sqlparser::dialect::{MySqlDialect, PostgreSqlDialect, SQLiteDialect};
use sqlparser::parser::Parser;
use sqlparser::tokenizer::{Token, Tokenizer};

/// What decides a plan.
const MARKS: [&str; 9] = [
    "select", "from", "where", "or", "order", "limit", "union", "(", ")",
];

/// It writes each statement out, and has no rows.
struct Empty<'a>(Dialect, &'a str);

impl Driver for Empty<'_> {
    type Row = i64;
    type Value = i64;

    fn query(&mut self) -> Result<QueryText> {
        // Any text will do for a bind's value.
        let binds = vec![self.1.to_owned(); 3];
        Ok(QueryText::with_opaque_binds(self.0, self.1.into(), binds))
    }

    fn rows(&mut self, statement: Statement<'_, i64>) -> Result<Vec<i64>> {
        drop(statement.render());
        Ok(Vec::new())
    }

    fn numbers(&mut self, statement: Statement<'_, i64>) -> Result<Vec<i64>> {
        self.rows(statement).map(|_| vec![0])
    }

    /// Every table has a column `a`, and every plan sorts.
    fn texts(&mut self, _: Statement<'_, i64>) -> Result<Vec<String>> {
        let lines = [
            "n a",
            "Sort  (",
            "USE TEMP B-TREE FOR ORDER BY",
            r#""filesort""#,
        ];
        Ok(lines.map(String::from).into())
    }
}

fn marks(words: impl Iterator<Item = String>) -> Vec<String> {
    let words = words.map(|word| word.to_ascii_lowercase());
    words
        .filter(|word| MARKS.contains(&word.as_str()))
        .collect()
}

/// `None` unless sqlparser takes it for a statement.
fn expected(dialect: &dyn sqlparser::dialect::Dialect, sql: &str) -> Option<Vec<String>> {
    let tokens = Tokenizer::new(dialect, sql).tokenize().ok()?;
    let mut parser = Parser::new(dialect)
        .with_recursion_limit(8)
        .with_tokens(tokens.clone());
    parser.parse_query().ok()?;
    (parser.peek_token().token == Token::EOF).then(|| marks(tokens.iter().map(Token::to_string)))
}

libfuzzer_sys::fuzz_target!(|sql: &str| {
    let dialects: [(Dialect, &dyn sqlparser::dialect::Dialect); 3] = [
        (Dialect::SQLITE, &SQLiteDialect {}),
        (Dialect::POSTGRES, &PostgreSqlDialect {}),
        (Dialect::MYSQL, &MySqlDialect {}),
    ];
    let pager = Pager::builder().paging(PagingKind::Cursor).build().unwrap();
    let sort = Sort::new()
        .key("b", "lower(b)", i64::clone)
        .unique("a", "a", i64::clone);
    // sqlparser takes more characters for white space than the databases do.
    let is_plain = sql.len() <= 200 && sql.bytes().all(|byte| matches!(byte, b'\n' | b' '..=b'~'));
    // It also looks into a comment that MySQL runs. The planner keeps that whole, and uses the general plan.
    let is_plain = is_plain && !sql.contains("/*!") && !sql.contains("/*M!");
    for (dialect, oracle) in dialects {
        drop(pager.check_up(Query::new(Empty(dialect, sql)).sorted(&sort)));
        if let Some(expected) = is_plain.then(|| expected(oracle, sql)).flatten() {
            let found = marks(dialect.tokens(sql).iter().map(|token| token.text().into()));
            assert_eq!(found, expected, "{oracle:?}: {sql:?}");
        }
    }
});
