//! A scan for keywords. It finds a query's binds, what cannot be paged, and the part that cursors are bound to.
//!
//! It takes what it does not know for harmless, so it never allows a plan. `outline` does that.

use super::Dialect;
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
    pub(super) has_outer_join: bool,
    /// Whether it has `UNION`, `INTERSECT` or `EXCEPT`.
    pub(super) is_compound: bool,
    /// The byte offset of each bind.
    pub(super) binds: Vec<usize>,
    /// Whether any is like SQLite's `?1` or `:name`, which a second copy would share.
    pub(super) has_named_binds: bool,
    /// The byte offset of the first `FROM`.
    from: Option<usize>,
    /// Whether what stands before it may have a say in which rows there are.
    list_matters: bool,
}

impl SelectClauses {
    pub(super) fn of(tokens: &[Token<'_>], dialect: Dialect) -> Self {
        let starts_with_select = tokens.first().is_some_and(|first| first.is("select"));
        let mut clauses = Self {
            list_matters: !starts_with_select,
            ..Self::default()
        };
        for (at, token) in tokens.iter().enumerate() {
            let (previous, next) = (at.checked_sub(1).map(|at| &tokens[at]), tokens.get(at + 1));
            clauses.note_bind(token, next, dialect);
            if token.depth == 0 && !previous.is_some_and(|previous| previous.is_any(&[".", "as"])) {
                clauses.note_clause(previous, token, next);
            }
        }
        clauses
    }

    /// The byte offset from which its text decides which rows there are. Stored cursors depend on it.
    pub(super) fn filter_start(&self) -> usize {
        self.from
            .filter(|_| !self.list_matters && !self.is_compound)
            .unwrap_or(0)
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
            b"(" => self.list_matters |= self.from.is_none(),
            b";" => self.has_semicolon = true,
            b"distinct" | b"distinctrow" => self.list_matters |= after(&["select"]),
            b"from" if !after(&["distinct"]) => self.from = self.from.or(Some(token.at)),
            b"having" => self.list_matters = true,
            b"group" => self.list_matters |= before(&["by"]),
            b"union" | b"intersect" | b"except" => self.is_compound = true,
            // After `FOR`, it is part of an index hint.
            b"order" if before(&["by"]) && !after(&["for"]) => self.order_by = Some(token.at),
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

#[cfg(test)]
mod tests {
    use super::*;

    fn scan(sql: &str, dialect: Dialect) -> SelectClauses {
        SelectClauses::of(&dialect.tokens(sql), dialect)
    }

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
            let clauses = scan(sql, dialect);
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
            let clauses = scan(sql, dialect);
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
            assert!(scan(&sql, Dialect::POSTGRES).limited, "{sql}");
        }
    }

    #[test]
    fn a_backslash_escapes_nothing_if_the_string_would_never_end() {
        let sql = "SELECT 1 FROM t WHERE a LIKE ? ESCAPE '\\' AND id > ?";
        assert_eq!(scan(sql, Dialect::MYSQL).binds.len(), 2);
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
