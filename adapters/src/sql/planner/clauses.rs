//! The top-level clauses of a user's `SELECT`.

use super::Dialect;
use super::select_list::{count_columns, is_alias, unquoted};
use super::tokens::Token;

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct SelectClauses {
    /// The byte offset of `ORDER BY`.
    pub(super) order_by: Option<usize>,
    /// Whether it has `LIMIT`, `OFFSET` or `FETCH`.
    pub(super) limited: bool,
    /// Whether it has `FOR UPDATE` or the like.
    pub(super) locks: bool,
    pub(super) has_semicolon: bool,
    /// How many columns it selects, unless there is a `*`.
    pub(super) columns: Option<usize>,
    /// The byte offset of `FROM`, if the query starts with `SELECT`.
    pub(super) from: Option<usize>,
    /// Whether the select list has brackets, as a call does.
    pub(super) calls_functions: bool,
    /// The names that the select list gives, in lower case and without quotes.
    pub(super) aliases: Vec<String>,
    pub(super) has_outer_join: bool,
    pub(super) distinct: bool,
    pub(super) grouped: bool,
    /// Whether it ends in a `WHERE` or `HAVING`.
    pub(super) has_condition: bool,
    /// Where that condition starts, if it has an `OR` that a further `AND` would split.
    pub(super) loose_or: Option<usize>,
    /// What it has that a further condition would change the meaning of.
    pub(super) resists_conditions: Option<&'static str>,
    /// The byte offset of each bind.
    pub(super) binds: Vec<usize>,
    /// Whether any is like SQLite's `?1` or `:name`, which a second copy would share.
    pub(super) has_named_binds: bool,
}

impl SelectClauses {
    pub(super) fn of(sql: &str, dialect: Dialect) -> Self {
        let tokens = dialect.tokens(sql);
        let mut clauses = Self {
            columns: count_columns(&tokens),
            ..Self::default()
        };
        let mut reading = ClauseScan::default();
        for (at, token) in tokens.iter().enumerate() {
            let (previous, next) = (at.checked_sub(1).map(|at| &tokens[at]), tokens.get(at + 1));
            clauses.note_bind(token, next, dialect);
            if token.depth == 0 && !reading.past_list && is_alias(previous, token, next) {
                clauses.aliases.push(unquoted(token.text));
            }
            if previous.is_some_and(|previous| previous.is_any(&[".", "as"])) {
                continue;
            }
            // A window function may stand inside brackets, and sees only the rows that pass.
            if token.is("over") && !reading.past_list && previous.is_some_and(|call| call.is(")")) {
                clauses.resists_conditions = Some("a window function");
            }
            if token.depth == 0 {
                clauses.note_clause(&mut reading, previous, token, next);
            }
        }
        let starts_with_select = tokens.first().is_some_and(|first| first.is("select"));
        clauses.from = clauses.from.filter(|_| starts_with_select);
        clauses
    }

    /// Whether its rows are those of its `FROM` and `WHERE`, whatever it selects.
    pub(super) fn is_plain(&self) -> bool {
        !self.distinct && !self.grouped && self.resists_conditions.is_none()
    }

    /// The byte offset from which its text decides which rows there are.
    pub(super) fn filter_start(&self) -> usize {
        let is_apart = self.is_plain() && !self.calls_functions;
        self.from.filter(|_| is_apart).unwrap_or(0)
    }

    fn note_bind(&mut self, token: &Token<'_>, next: Option<&Token<'_>>, dialect: Dialect) {
        let is_dollar = token
            .text
            .strip_prefix('$')
            .is_some_and(|name| !name.contains('$'));
        let runs_on = next.is_some_and(|next| {
            next.at == token.at + 1 && next.text.starts_with(|c: char| c.is_alphanumeric())
        });
        let is_named =
            !dialect.numbered_binds && (is_dollar || (token.is_any(&["?", ":", "@"]) && runs_on));
        self.has_named_binds |= is_named;
        if is_named
            || if dialect.numbered_binds {
                is_dollar
            } else {
                token.is("?")
            }
        {
            self.binds.push(token.at);
        }
    }

    fn note_clause(
        &mut self,
        reading: &mut ClauseScan,
        previous: Option<&Token<'_>>,
        token: &Token<'_>,
        next: Option<&Token<'_>>,
    ) {
        let after = |words: &[&str]| previous.is_some_and(|previous| previous.is_any(words));
        let before = |words: &[&str]| next.is_some_and(|next| next.is_any(words));
        // `offset` is not reserved everywhere, so it counts only before a value.
        let before_value = || {
            next.is_some_and(|next| {
                next.text
                    .starts_with(|c: char| c.is_ascii_digit() || "$?:(".contains(c))
            })
        };
        let mut word = [0; 11];
        let Some(word) = word.get_mut(..token.text.len()) else {
            return;
        };
        word.copy_from_slice(token.text.as_bytes());
        word.make_ascii_lowercase();
        match &*word {
            b"(" => self.calls_functions |= !reading.past_list,
            b";" => self.has_semicolon = true,
            b"distinct" if before(&["on"]) => self.resists_conditions = Some("DISTINCT ON"),
            b"distinct" | b"distinctrow" => self.distinct |= after(&["select"]),
            b"from" if !after(&["distinct"]) && !reading.past_list => {
                (self.from, reading.past_list) = (Some(token.at), true);
            }
            b"where" | b"having" => {
                self.grouped |= token.is("having");
                (self.has_condition, self.loose_or) = (true, None);
                reading.condition = Some(token.at + token.text.len());
            }
            b"or" | b"xor" | b"|" => self.loose_or = reading.condition,
            b"group" if before(&["by"]) => {
                (
                    self.grouped,
                    self.has_condition,
                    self.loose_or,
                    reading.condition,
                ) = (true, false, None, None);
            }
            b"union" | b"intersect" | b"except" => {
                self.resists_conditions = Some("a UNION, INTERSECT or EXCEPT")
            }
            b"order" if before(&["by"]) => {
                (self.order_by, reading.condition) = (Some(token.at), None)
            }
            b"left" | b"right" | b"full" => self.has_outer_join |= before(&["join", "outer"]),
            b"limit" => self.limited = true,
            b"offset" => self.limited |= before_value(),
            b"fetch" => self.limited |= before(&["first", "next"]),
            b"for" => self.locks |= before(&["update", "share", "no", "key"]),
            b"lock" => self.locks |= before(&["in"]) && !after(&["where", "and", "or", "not"]),
            _ => {}
        }
    }
}

#[derive(Default)]
struct ClauseScan {
    past_list: bool,
    /// Where the condition that is being read starts.
    condition: Option<usize>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keywords_count_only_at_the_top_level_and_outside_text() {
        let hidden = [
            (
                Dialect::SQLITE,
                "SELECT 'order by x limit 1;', \"limit\", `limit`, [limit] FROM t",
            ),
            (
                Dialect::SQLITE,
                "SELECT 'it''s limit 1', t.limit, offset FROM t -- order by x limit 1",
            ),
            (
                Dialect::SQLITE,
                "SELECT rank() OVER (ORDER BY a) FROM (SELECT a FROM t LIMIT 3)",
            ),
            (
                Dialect::POSTGRES,
                "SELECT $a$ limit $$ 1 $a$, $$;$$, E'\\' limit 1' FROM t WHERE a = $1",
            ),
            (
                Dialect::POSTGRES,
                "SELECT 1 AS limit /* a /* nested */ limit 1 */ FROM t",
            ),
            (
                Dialect::MYSQL,
                "SELECT 'a\\' limit 1', \"é\\\" limit\" FROM t # order by x for update",
            ),
        ];
        for (dialect, sql) in hidden {
            let clauses = SelectClauses::of(sql, dialect);
            let seen = (
                clauses.order_by.is_some(),
                clauses.limited,
                clauses.locks,
                clauses.has_semicolon,
            );
            assert_eq!(seen, Default::default(), "{sql}");
        }
    }

    #[test]
    fn a_backslash_ends_no_standard_string() {
        let sql = "SELECT 1 FROM t WHERE a LIKE $1 ESCAPE '\\' ORDER BY a LIMIT $2";
        for dialect in [Dialect::POSTGRES, Dialect::SQLITE] {
            let clauses = SelectClauses::of(sql, dialect);
            assert_eq!(clauses.order_by, sql.find("ORDER"));
            assert!(clauses.limited);
        }
    }

    #[test]
    fn each_way_to_limit_is_seen() {
        for tail in [
            "LIMIT 7",
            "limit ?",
            "OFFSET $1",
            "OFFSET 3 ROWS",
            "FETCH FIRST 7 ROWS ONLY",
        ] {
            let sql = format!("SELECT a FROM t ORDER BY a {tail}");
            assert!(SelectClauses::of(&sql, Dialect::POSTGRES).limited, "{sql}");
        }
    }

    #[test]
    fn columns_are_counted_unless_there_is_a_star() {
        let cases = [
            ("SELECT a FROM t, u", Some(1)),
            (
                "SELECT DISTINCT a, f(b, c), count(*), 2 * 3, ',' FROM t ORDER BY a, b",
                Some(5),
            ),
            (
                "(SELECT a, b FROM t) UNION (SELECT c, d FROM u) ORDER BY 1, 2",
                Some(2),
            ),
            ("(SELECT a, b FROM t) UNION SELECT * FROM u", Some(2)),
            (
                "WITH w(x) AS (SELECT 1), v AS (SELECT 2) SELECT x, x, x FROM w",
                Some(3),
            ),
            ("SELECT (SELECT a, b), t.from FROM t", Some(2)),
            ("SELECT * FROM t", None),
            ("SELECT a, t.* FROM t", None),
        ];
        for (sql, columns) in cases {
            assert_eq!(
                SelectClauses::of(sql, Dialect::MYSQL).columns,
                columns,
                "{sql}"
            );
        }
    }

    #[test]
    fn any_prefix_of_a_statement_can_be_read() {
        let sql = "SELECT 'é\\é', \"a\"\"\", `b`, [c], $é$ d $é$, E'\\é' /* /* é */ # é\n--é\n)) ORDER BY 1";
        for dialect in [Dialect::SQLITE, Dialect::POSTGRES, Dialect::MYSQL] {
            for (end, _) in sql.char_indices() {
                let last = dialect.tokens(&sql[..end]).pop();
                assert!(last.is_none_or(|last| last.at + last.text.len() <= end));
            }
        }
    }
}
