//! The proof that a condition can be spliced into a query: every word of its outline is understood.
//!
//! The outline is what stands outside brackets after the select list. A query that has anything else, such as
//! `UNION`, `WINDOW` or a clause that is not known here, has no [`Outline`], and is planned as a subquery.

use super::Dialect;
use super::expression::{Expression, name_len};
use super::tokens::{Token, starts_with_words};

const JOINS: [&str; 10] = [
    "join",
    "inner join",
    "cross join",
    "straight_join",
    "left join",
    "right join",
    "full join",
    "left outer join",
    "right outer join",
    "full outer join",
];

/// Words that may follow a table, and are not its alias.
pub(super) const AFTER_TABLE: [&str; 27] = [
    "where",
    "group",
    "having",
    "order",
    "window",
    "union",
    "intersect",
    "except",
    "minus",
    "join",
    "inner",
    "cross",
    "straight_join",
    "left",
    "right",
    "full",
    "natural",
    "on",
    "using",
    "use",
    "force",
    "ignore",
    "indexed",
    "not",
    "into",
    "partition",
    "qualify",
];

const INDEX_HINTS: [&str; 6] = [
    "use index",
    "force index",
    "ignore index",
    "use key",
    "force key",
    "ignore key",
];

/// `FROM … [WHERE …] [GROUP BY …] [HAVING …]`, and then at most an `ORDER BY`.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Outline {
    /// The byte offset of `FROM`.
    pub(super) from: usize,
    pub(super) has_join: bool,
    /// Whether it has `GROUP BY` or `HAVING`.
    pub(super) is_grouped: bool,
    /// Whether it ends in a `WHERE` or `HAVING`.
    pub(super) has_condition: bool,
    /// Where that condition starts, if it has an `OR` that a further `AND` would split.
    pub(super) loose_or: Option<usize>,
}

impl Outline {
    /// `tokens` are those after the select list.
    pub(super) fn read(tokens: &[Token<'_>], dialect: Dialect) -> Option<Self> {
        let outer = Vec::from_iter(tokens.iter().copied().filter(|token| token.depth == 0));
        let mut reader = OutlineReader {
            rest: &outer,
            dialect,
        };
        let mut outline = Self {
            from: outer.first()?.at,
            ..Self::default()
        };
        reader.words(&["from"]).then_some(())?;
        outline.has_join = reader.tables()?;
        outline.read_condition(&mut reader, "where")?;
        if reader.words(&["group by"]) {
            (outline.is_grouped, outline.has_condition, outline.loose_or) = (true, false, None);
            reader.expression()?;
            while reader.words(&[","]) {
                reader.expression()?;
            }
        }
        outline.is_grouped |= outline.read_condition(&mut reader, "having")?;
        (reader.rest.is_empty() || reader.words(&["order by"])).then_some(outline)
    }

    /// Whether the clause is there.
    fn read_condition(&mut self, reader: &mut OutlineReader<'_>, keyword: &str) -> Option<bool> {
        let start = reader.rest.first().map(Token::end);
        let is_there = reader.words(&[keyword]);
        if is_there {
            let is_loose = reader.expression()?.is_loose;
            (self.has_condition, self.loose_or) = (true, start.filter(|_| is_loose));
        }
        Some(is_there)
    }
}

/// Each method takes what it names from the start of `rest`.
struct OutlineReader<'a> {
    rest: &'a [Token<'a>],
    dialect: Dialect,
}

impl OutlineReader<'_> {
    fn take(&mut self, len: Option<usize>) -> bool {
        self.rest = &self.rest[len.unwrap_or(0)..];
        len.is_some()
    }

    fn words(&mut self, phrases: &[&str]) -> bool {
        self.take(starts_with_words(self.rest, phrases))
    }

    fn brackets(&mut self) -> bool {
        self.words(&["( )"])
    }

    fn expression(&mut self) -> Option<Expression> {
        Expression::read(self.rest, self.dialect).inspect(|read| _ = self.take(Some(read.len)))
    }

    /// Whether there may be more than one.
    fn tables(&mut self) -> Option<bool> {
        let mut has_join = self.rest.first()?.is("(");
        loop {
            self.table()?;
            while self.words(&["on", "using"]) {
                self.expression()?;
            }
            let is_natural = self.words(&["natural"]);
            if !(self.words(&JOINS) || self.words(&[","])) {
                return (!is_natural).then_some(has_join);
            }
            has_join = true;
        }
    }

    fn table(&mut self) -> Option<()> {
        self.words(&["lateral", "only"]);
        let is_named = self.take(name_len(self.rest));
        (self.brackets() || is_named).then_some(())?;
        self.words(&["with ordinality", "partition ( )"]);
        let is_alias = |token: &&Token<'_>| token.is_name() && !token.is_any(&AFTER_TABLE);
        if self.words(&["as"]) || self.rest.first().filter(is_alias).is_some() {
            self.take(Some(name_len(self.rest)?));
            self.brackets();
        }
        while self.words(&INDEX_HINTS) {
            self.words(&["for join", "for order by", "for group by"]);
            self.brackets().then_some(())?;
        }
        if self.words(&["indexed by"]) {
            self.take(Some(name_len(self.rest)?));
        }
        self.words(&["not indexed"]);
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(dialect: Dialect, sql: &str) -> Option<Outline> {
        Outline::read(&dialect.tokens(sql), dialect)
    }

    #[test]
    fn usual_outlines_are_understood() {
        for (dialect, sql) in [
            (
                Dialect::SQLITE,
                "FROM main.t AS a INDEXED BY i NATURAL LEFT JOIN [u v] WHERE a NOT NULL AND b = ?1",
            ),
            (
                Dialect::SQLITE,
                "FROM (a JOIN b USING (c)), json_each(a.j) e WHERE x'0a' NOT IN (1) AND y IS NOT :y",
            ),
            (
                Dialect::POSTGRES,
                "FROM t, LATERAL f(a) WITH ORDINALITY g (x, n) WHERE j ? 'k' AND a[1] = ANY($1)",
            ),
            (
                Dialect::POSTGRES,
                "FROM t WHERE d::timestamp with time zone > now() - interval '1 day' GROUP BY 1, b",
            ),
            (
                Dialect::POSTGRES,
                "FROM t WHERE a IS NOT DISTINCT FROM 1.5e-3 AND b || 'c' NOT ILIKE E'\\'' ORDER BY a",
            ),
            (
                Dialect::MYSQL,
                "FROM t FORCE INDEX FOR ORDER BY (i) WHERE d > ? - INTERVAL 1 DAY HAVING MATCH (a) AGAINST (?)",
            ),
            (
                Dialect::MYSQL,
                "FROM t WHERE CASE WHEN a THEN b ELSE c END BETWEEN -1 AND .5 AND a LIKE ? ESCAPE '!'",
            ),
        ] {
            assert_eq!(
                read(dialect, sql).map(|outline| outline.loose_or),
                Some(None),
                "{sql}"
            );
        }
    }

    #[test]
    fn anything_else_is_not() {
        for sql in [
            "FROM t UNION SELECT a FROM u",
            "FROM t WINDOW w AS (ORDER BY a)",
            "FROM t QUALIFY (a = 1)",
            "FROM t WHERE a IS NULL QUALIFY (a = 1)",
            "FROM t WHERE a START WITH b CONNECT BY c",
            "FROM t TABLESAMPLE SYSTEM (1)",
            "FROM t GROUP BY a WITH ROLLUP",
            "FROM t WHERE @n := a",
            "FROM t WHERE a /*! OR b */",
            "FROM t WHERE",
            "WHERE a",
        ] {
            assert_eq!(read(Dialect::MYSQL, sql), None, "{sql}");
        }
    }

    #[test]
    fn an_or_is_seen_however_it_is_written() {
        for condition in [
            "price > 1. OR b",
            "a=1.5OR b",
            "t.a XOR b",
            "a || b",
            "a /* c */ or(b)",
        ] {
            let outline = read(Dialect::MYSQL, &format!("FROM t WHERE {condition}"));
            assert_eq!(outline.unwrap().loose_or, Some(12), "{condition}");
        }
    }
}
