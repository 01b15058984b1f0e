//! The top-level clauses of a user's `SELECT`.

use super::Dialect;
use super::tokens::{Token, tokens};

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Outline {
    /// The byte offset of `ORDER BY`.
    pub(super) order_by: Option<usize>,
    /// Whether it has `LIMIT`, `OFFSET` or `FETCH`.
    pub(super) limited: bool,
    /// Whether it has `FOR UPDATE` or the like.
    pub(super) locks: bool,
    pub(super) has_semicolon: bool,
    /// How many columns it selects, unless there is a `*`.
    pub(super) columns: Option<usize>,
}

impl Outline {
    pub(super) fn of(sql: &str, dialect: Dialect) -> Self {
        let tokens = tokens(sql, dialect);
        let mut outline = Self {
            columns: count_columns(&tokens),
            ..Self::default()
        };
        let mut previous = "";
        for (at, token) in tokens.iter().enumerate() {
            let names_a_column = previous == "." || previous.eq_ignore_ascii_case("as");
            previous = token.text;
            if token.depth > 0 || names_a_column {
                continue;
            }
            let next = tokens.get(at + 1);
            let next_is = |words: &[&str]| next.is_some_and(|next| next.is_any(words));
            if token.is("order") && next_is(&["by"]) {
                outline.order_by = Some(token.at);
            }
            // `offset` is not reserved everywhere, so it counts only before a value.
            let starts_value = |c: char| c.is_ascii_digit() || "$?:(".contains(c);
            outline.limited |= token.is("limit")
                || (token.is("offset")
                    && next.is_some_and(|next| next.text.starts_with(starts_value)))
                || (token.is("fetch") && next_is(&["first", "next"]));
            outline.locks |= (token.is("for") && next_is(&["update", "share", "no", "key"]))
                || (token.is("lock") && outline.order_by.is_some() && next_is(&["in"]));
            outline.has_semicolon |= token.is(";");
        }
        outline
    }
}

/// Counts the select list of the outermost `SELECT`, or of the first in a `UNION`.
fn count_columns(tokens: &[Token<'_>]) -> Option<usize> {
    // The bodies of `WITH` are not the query's own.
    let mut in_cte = false;
    let own = tokens.iter().enumerate().filter(|(at, token)| {
        if token.depth == 0 {
            in_cte = token.is("(") && *at > 0 && tokens[at - 1].is_any(&["as", "materialized"]);
        }
        !in_cte && token.is("select")
    });
    let (start, select) = own.into_iter().next()?;

    let list = tokens[start..]
        .iter()
        .take_while(|token| token.depth >= select.depth);
    let (mut columns, mut previous) = (1, select);
    for token in list.filter(|token| token.depth == select.depth) {
        let ends = ["from", "where", "union", "intersect", "except", "order"];
        if token.is_any(&ends) && !previous.is(".") {
            break;
        }
        if token.is("*") && previous.is_any(&["select", "distinct", "all", ",", "."]) {
            return None;
        }
        columns += usize::from(token.is(","));
        previous = token;
    }
    Some(columns)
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
            let outline = Outline::of(sql, dialect);
            assert_eq!(
                Outline {
                    columns: None,
                    ..outline
                },
                Outline::default(),
                "{sql}"
            );
        }
    }

    #[test]
    fn a_backslash_ends_no_standard_string() {
        let sql = "SELECT 1 FROM t WHERE a LIKE $1 ESCAPE '\\' ORDER BY a LIMIT $2";
        for dialect in [Dialect::POSTGRES, Dialect::SQLITE] {
            let outline = Outline::of(sql, dialect);
            assert_eq!(outline.order_by, sql.find("ORDER"));
            assert!(outline.limited);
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
            assert!(Outline::of(&sql, Dialect::POSTGRES).limited, "{sql}");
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
            assert_eq!(Outline::of(sql, Dialect::MYSQL).columns, columns, "{sql}");
        }
    }

    #[test]
    fn any_prefix_of_a_statement_can_be_read() {
        let sql = "SELECT 'é\\é', \"a\"\"\", `b`, [c], $é$ d $é$, E'\\é' /* /* é */ # é\n--é\n)) ORDER BY 1";
        for dialect in [Dialect::SQLITE, Dialect::POSTGRES, Dialect::MYSQL] {
            for (end, _) in sql.char_indices() {
                let last = tokens(&sql[..end], dialect).pop();
                assert!(last.is_none_or(|last| last.at + last.text.len() <= end));
            }
        }
    }
}
