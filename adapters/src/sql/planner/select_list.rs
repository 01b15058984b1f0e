//! What a query selects: each column's expression and name.

use super::Dialect;
use super::expression::{Calls, Expression, name_len};
use super::tokens::Token;

/// MySQL's options that a subquery may have too.
const OPTIONS: [&str; 3] = ["straight_join", "sql_small_result", "sql_big_result"];

/// Those that only a whole statement may have. None changes its rows.
const STATEMENT_OPTIONS: [&str; 5] = [
    "high_priority",
    "sql_buffer_result",
    "sql_cache",
    "sql_calc_found_rows",
    "sql_no_cache",
];

/// The list of the `SELECT` that names a query's columns: the outermost, or the first in a `UNION`.
#[derive(Debug)]
pub(super) struct SelectList<'a> {
    /// Its `SELECT`.
    pub(super) keyword: Token<'a>,
    pub(super) is_distinct: bool,
    pub(super) is_distinct_on: bool,
    pub(super) statement_options: Vec<Token<'a>>,
    pub(super) items: Vec<SelectItem<'a>>,
    /// The tokens that follow it.
    pub(super) rest: &'a [Token<'a>],
}

#[derive(Debug)]
pub(super) struct SelectItem<'a> {
    /// Without the alias.
    pub(super) expression: &'a [Token<'a>],
    /// The alias, or the name of the column.
    pub(super) name: Option<Token<'a>>,
    /// `None` if the expression is not understood.
    pub(super) calls: Option<Calls>,
}

impl<'a> SelectList<'a> {
    pub(super) fn read(tokens: &'a [Token<'a>], dialect: Dialect) -> Option<Self> {
        let (keyword, mut rest) = main_query(tokens).split_first()?;
        let mut list = Self {
            keyword: keyword.is("select").then_some(*keyword)?,
            is_distinct: false,
            is_distinct_on: false,
            statement_options: Vec::new(),
            items: Vec::new(),
            rest,
        };
        loop {
            rest = match rest {
                [distinct, on, rest @ ..] if distinct.is("distinct") && on.is("on") => {
                    list.is_distinct_on = true;
                    after_brackets(rest)
                }
                [word, rest @ ..] if word.is_any(&["all", "distinct", "distinctrow"]) => {
                    list.is_distinct |= !word.is("all");
                    rest
                }
                [word, rest @ ..] if dialect.select_options && is_option(word, &OPTIONS) => rest,
                [word, rest @ ..]
                    if dialect.select_options && is_option(word, &STATEMENT_OPTIONS) =>
                {
                    list.statement_options.push(*word);
                    rest
                }
                _ => break,
            };
        }
        let is_end = |at: &usize| {
            let (token, previous) = (&rest[*at], &rest[at.saturating_sub(1)]);
            let is_clause =
                token.is_any(&["from", "where", "union", "intersect", "except", "order"]);
            token.depth < keyword.depth
                || (token.depth == keyword.depth
                    && is_clause
                    && !previous.is_any(&[".", "as", "distinct"]))
        };
        let own;
        (own, list.rest) = rest.split_at((0..rest.len()).find(is_end).unwrap_or(rest.len()));
        let items = own.split(|token| token.depth == keyword.depth && token.is(","));
        list.items = items
            .map(|item| SelectItem::read(item, dialect))
            .collect::<Option<_>>()?;
        Some(list)
    }

    pub(super) fn has_star(&self) -> bool {
        self.items.iter().any(SelectItem::is_star)
    }

    /// The most that its calls can do, if every item is understood.
    pub(super) fn calls(&self) -> Option<Calls> {
        (self.items.iter()).try_fold(Calls::Scalar, |most, item| Some(most.max(item.calls?)))
    }

    pub(super) fn named(&self, name: &Token<'_>) -> impl Iterator<Item = (usize, &SelectItem<'a>)> {
        let items = self.items.iter().enumerate();
        items.filter(|(_, item)| item.name.is_some_and(|own| own.names_same(name)))
    }

    /// Whether one of these tokens could mean an alias, and not a table's column.
    pub(super) fn has_alias_among(&self, tokens: &[Token<'_>]) -> bool {
        let mut aliases = self.items.iter().filter(|item| item.is_renamed());
        aliases.any(|item| item.name.is_some_and(|alias| mentions(tokens, &alias)))
    }
}

impl<'a> SelectItem<'a> {
    fn read(tokens: &'a [Token<'a>], dialect: Dialect) -> Option<Self> {
        let depth = tokens.first()?.depth;
        let outer = Vec::from_iter(tokens.iter().copied().filter(|token| token.depth == depth));
        let len = Expression::read(&outer, dialect).map(|read| read.len);
        let plain = without_call_clauses(&outer);
        let has_one_more =
            Expression::read(&plain, dialect).is_some_and(|read| read.len + 1 == plain.len());
        let alias_len = match plain[..] {
            [_, .., word, _] if word.is("as") => 2,
            [_, .., last] if has_one_more && (last.is_name() || last.is_string()) => 1,
            _ => 0,
        };
        let expression = &tokens[..tokens.len() - alias_len];
        let mut item = Self {
            expression,
            name: None,
            calls: None,
        };
        let (calls, is_understood) = (Calls::of(expression), len == Some(outer.len() - alias_len));
        item.calls = (is_understood || item.is_star()).then_some(calls);
        item.name = match alias_len {
            0 if dialect.names_columns_by_text => column_name(expression),
            0 => column_name(without_cast(expression)),
            _ => tokens.last().copied(),
        };
        Some(item)
    }

    pub(super) fn is_star(&self) -> bool {
        match self.expression {
            [star] => star.is("*"),
            [.., dot, star] => dot.is(".") && star.is("*"),
            [] => false,
        }
    }

    /// Whether its name means something else than a table's column of that name.
    pub(super) fn is_renamed(&self) -> bool {
        let column = column_name(self.expression);
        (self.name).is_some_and(|name| !column.is_some_and(|column| column.names_same(&name)))
    }
}

/// Leaves out what may follow a call, such as `OVER (…)`, so that an alias without `AS` can be told from it.
/// `tokens` has nothing within brackets.
fn without_call_clauses<'a>(mut tokens: &[Token<'a>]) -> Vec<Token<'a>> {
    let mut plain: Vec<Token<'a>> = Vec::new();
    loop {
        let is_after_call = plain.last().is_some_and(|last| last.is(")"));
        let is_clause = |word: &Token<'_>, words: &[&str]| is_after_call && word.is_any(words);
        tokens = match tokens {
            [word, open, _, rest @ ..] if is_clause(word, &["over", "filter"]) && open.is("(") => {
                rest
            }
            [word, name, rest @ ..] if is_clause(word, &["over"]) && name.is_name() => rest,
            [word, group, _, _, rest @ ..] if is_clause(word, &["within"]) && group.is("group") => {
                rest
            }
            [word, nulls, rest @ ..]
                if is_clause(word, &["ignore", "respect"]) && nulls.is("nulls") =>
            {
                rest
            }
            [first, rest @ ..] => {
                plain.push(*first);
                rest
            }
            [] => return plain,
        };
    }
}

/// An option may stand in a versioned comment, as in `/*!40001 SQL_NO_CACHE */`.
fn is_option(token: &Token<'_>, options: &[&str]) -> bool {
    let word = match token.is_executable_comment() {
        true => token.text.trim_matches(|c: char| !c.is_ascii_alphabetic()),
        false => token.text,
    };
    options
        .iter()
        .any(|option| word.eq_ignore_ascii_case(option))
}

/// The name of the column, if the expression is nothing else.
pub(super) fn column_name<'a>(expression: &[Token<'a>]) -> Option<Token<'a>> {
    let is_column = name_len(expression) == Some(expression.len());
    (expression.last().copied()).filter(|last| {
        is_column && !last.is_placeholder() && !last.is_any(&["null", "true", "false"])
    })
}

/// Whether the name stands among the tokens with no qualifier.
pub(super) fn mentions(tokens: &[Token<'_>], name: &Token<'_>) -> bool {
    let is = |at: usize, marks: &[&str]| tokens.get(at).is_some_and(|token| token.is_any(marks));
    let stands_alone = |at: usize| !is(at.wrapping_sub(1), &["."]) && !is(at + 1, &[".", "("]);
    (0..tokens.len())
        .any(|at| tokens[at].is_name() && tokens[at].names_same(name) && stands_alone(at))
}

/// What is cast by `x::type` or `CAST(x AS type)`, which PostgreSQL names the column after.
fn without_cast<'a>(expression: &'a [Token<'a>]) -> &'a [Token<'a>] {
    let (inner, mark) = match expression {
        [cast, open, inner @ .., _] if cast.is("cast") && open.is("(") => (inner, "as"),
        _ => (expression, ":"),
    };
    let is_type = |token: &Token<'_>| {
        token.depth >= inner[0].depth && (!token.is_operator() || token.is(":"))
    };
    match name_len(inner).map(|len| inner.split_at(len)) {
        Some((column, [next, rest @ ..])) if next.is(mark) && rest.iter().all(is_type) => column,
        _ => expression,
    }
}

/// The tokens from the first word that is in no `WITH`.
fn main_query<'a>(mut tokens: &'a [Token<'a>]) -> &'a [Token<'a>] {
    loop {
        tokens = match tokens {
            [open, rest @ ..] if open.is("(") => rest,
            [first, ..] if first.is_any(&["with", ","]) => {
                let starts_body = |pair: &[Token<'_>]| {
                    pair[0].depth == first.depth
                        && pair[0].is_any(&["as", "materialized"])
                        && pair[1].is("(")
                };
                let body = tokens.windows(2).position(starts_body);
                body.map_or(&[], |at| after_brackets(&tokens[at + 1..]))
            }
            _ => return tokens,
        };
    }
}

/// What follows the pair of brackets that the tokens start with.
fn after_brackets<'a>(tokens: &'a [Token<'a>]) -> &'a [Token<'a>] {
    let inside = tokens
        .iter()
        .skip(1)
        .take_while(|token| token.depth > tokens[0].depth);
    tokens.get(inside.count() + 2..).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_column_has_its_name() {
        for (sql, names) in [
            ("SELECT a FROM t, u", "a"),
            (
                "SELECT DISTINCT a, f(b, c) d, count(*), 2 * 3, ',' AS e FROM t ORDER BY a, b",
                "a d _ _ e",
            ),
            (
                "(SELECT a, b FROM t) UNION (SELECT c, d FROM u) ORDER BY 1, 2",
                "a b",
            ),
            (
                "WITH w(x) AS (SELECT 1), v AS (SELECT 2) SELECT x, x y FROM w",
                "x y",
            ),
            (
                "SELECT (SELECT a, b), t.from, a IS DISTINCT FROM b, a IS NULL FROM t",
                "_ from _ _",
            ),
            (
                "SELECT DISTINCT ON (a, b) c::text, CAST(t.d AS int), e::int + 1 FROM t",
                "c d _",
            ),
            (
                "SELECT rank() OVER (ORDER BY a) b, rank() OVER w c, rank() OVER w, sum(a) OVER w + 1 d FROM t",
                "b c _ d",
            ),
            (
                "SELECT sum(a) FILTER (WHERE b) OVER w c, mode() WITHIN GROUP (ORDER BY a) d, f(a) e FROM t",
                "c d e",
            ),
            ("SELECT a, t.* FROM t", "a _"),
            ("VALUES ((SELECT a), 2)", ""),
        ] {
            let tokens = Dialect::POSTGRES.tokens(sql);
            let items =
                SelectList::read(&tokens, Dialect::POSTGRES).map_or(Vec::new(), |list| list.items);
            let found = items
                .iter()
                .map(|item| item.name.map_or("_", |name| name.text));
            assert_eq!(Vec::from_iter(found).join(" "), names, "{sql}");
        }
    }
}
