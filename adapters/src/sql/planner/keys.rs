//! Finds what each sort key means in a query: in a condition that is spliced in, and outside it as a subquery.
//!
//! As in `ORDER BY`, a bare name is an output column first, and otherwise a table's.

use pagerkit_core::message::quoted;
use pagerkit_core::sort::Term;

use super::Dialect;
use super::expression::{Calls, name_len};
use super::outline::Outline;
use super::select_list::{SelectItem, SelectList, column_name, mentions};
use super::subquery::Subquery;
use super::tokens::Token;

/// What the planner knows of a declared key.
#[derive(Debug, Clone)]
pub(crate) struct KeyColumn {
    pub(crate) sql: String,
    /// Its binds, as text.
    pub(crate) binds: String,
    pub(crate) is_nullable: bool,
    /// Whether `sql` is a column's name that is still to be quoted.
    pub(crate) is_name: bool,
}

impl KeyColumn {
    pub(super) fn quoted(&self, dialect: Dialect) -> Self {
        let sql = if self.is_name {
            dialect.quote(&self.sql)
        } else {
            self.sql.clone()
        };
        Self {
            sql,
            ..self.clone()
        }
    }
}

pub(crate) trait KeyColumns: Sync {
    fn column(&self, term: Term<'_>) -> &KeyColumn;
}

/// A key in one query.
#[derive(Debug)]
pub(super) struct ResolvedKey {
    pub(super) inner: InnerKey,
    /// Its text as it was declared, if that is a name.
    pub(super) quoted: Option<String>,
    /// Whether `inner` is right only if the user says so, and `outer` is to be preferred.
    pub(super) is_unproved: bool,
    /// Its text over the subquery's columns, or why it has none.
    pub(super) outer: Result<String, String>,
}

/// A key's text within the query.
#[derive(Debug, PartialEq)]
pub(super) enum InnerKey {
    AsDeclared,
    Written(String),
    /// It names a column whose expression cannot be written again.
    None,
}

/// An output column, by its place in the list.
type Selected<'a> = (usize, &'a SelectItem<'a>);

pub(super) struct KeyResolver<'a> {
    pub(super) sql: &'a str,
    pub(super) dialect: Dialect,
    pub(super) list: Option<&'a SelectList<'a>>,
    pub(super) outline: Option<&'a Outline>,
    pub(super) is_compound: bool,
}

impl<'a> KeyResolver<'a> {
    /// Whether the key is an output column that has no name.
    pub(super) fn needs_position(&self, key: &KeyColumn) -> bool {
        let whole = self.whole(&self.dialect.tokens(&key.sql));
        whole.is_some_and(|(_, item)| item.name.is_none())
    }

    pub(super) fn resolve(&self, key: &KeyColumn, subquery: &Subquery) -> ResolvedKey {
        let tokens = &self.dialect.tokens(&key.sql);
        let whole = self.whole(tokens);
        let (inner, outer) = match whole {
            Some((at, item)) => (self.inner_of_item(tokens, item), subquery.column(at, item)),
            None if tokens.iter().any(Token::is_placeholder) => (InnerKey::AsDeclared, None),
            None => (
                self.inner(&key.sql, tokens),
                self.outer(&key.sql, tokens, subquery),
            ),
        };
        let expression = whole.map_or(&tokens[..], |(_, item)| item.expression);
        let is_grouped = self.outline.is_some_and(|outline| outline.is_grouped);
        let is_unproved = match whole {
            // MySQL's HAVING cannot see the columns within an expression that is grouped by.
            Some(_) if is_grouped => {
                column_name(expression).is_none() && !is_one_aggregate(expression)
            }
            Some((_, item)) => item.calls != Some(Calls::Scalar),
            // PostgreSQL sorts distinct rows only by what they select.
            None => self.list.is_some_and(|list| {
                (list.is_distinct || is_grouped) && column_name(tokens).is_none()
            }),
        };
        // `ORDER BY` would take a column's name for an alias, and a condition would not.
        let is_shadowed = whole.is_some()
            && self
                .list
                .is_some_and(|list| list.has_alias_among(expression));
        ResolvedKey {
            inner,
            quoted: key.is_name.then(|| key.sql.clone()),
            is_unproved: is_unproved || is_shadowed,
            outer: outer.ok_or_else(|| {
                format!(
                    "the {} {} is none of its columns; select it under a name",
                    if key.is_name { "field" } else { "sort key" },
                    quoted(&key.sql)
                )
            }),
        }
    }

    /// The output column that the key is, by name or by expression.
    fn whole(&self, key: &[Token<'_>]) -> Option<Selected<'a>> {
        let (list, key) = (self.list?, unbracketed(key));
        if key.iter().any(Token::is_placeholder) {
            return None;
        }
        let items = || list.items.iter().enumerate();
        let by_expression = || items().find(|(_, item)| is_same(unbracketed(item.expression), key));
        let Some(column) = column_name(key) else {
            return by_expression();
        };
        let named = Vec::from_iter(list.named(&column));
        let is_column = |item: &SelectItem<'_>| {
            column_name(item.expression).is_some_and(|own| own.names_same(&column))
        };
        match (key, &named[..]) {
            ([_], [only]) => Some(*only),
            // PostgreSQL tells `"Name"` from `name`.
            ([_], [_, _, ..]) => {
                let exact =
                    Vec::from_iter(named.iter().filter(|(_, item)| {
                        item.name.is_some_and(|name| name.text == column.text)
                    }));
                let is_one = exact
                    .iter()
                    .all(|(_, item)| is_same(item.expression, exact[0].1.expression));
                exact.first().filter(|_| is_one).map(|found| **found)
            }
            ([_], []) => by_expression()
                .or_else(|| items().find(|(_, item)| is_column(item) && !list.has_star())),
            _ => by_expression()
                .or_else(|| items().find(|(_, item)| is_column(item) && item.expression.len() == 1))
                .or_else(|| named.first().copied().filter(|_| self.is_compound)),
        }
    }

    fn inner_of_item(&self, key: &[Token<'_>], item: &SelectItem<'_>) -> InnerKey {
        let is_bare = unbracketed(key).len() == 1;
        if !is_bare || is_same(unbracketed(key), unbracketed(item.expression)) {
            return InnerKey::AsDeclared;
        }
        self.text_of(item).map_or(InnerKey::None, InnerKey::Written)
    }

    /// An item's expression, if a second copy means the same.
    fn text_of(&self, item: &SelectItem<'_>) -> Option<String> {
        let tokens = item.expression;
        // A number alone would be a position to `ORDER BY`.
        let is_repeatable = matches!(item.calls, Some(Calls::Scalar | Calls::Aggregate))
            && tokens.iter().any(Token::is_name)
            && !tokens
                .iter()
                .any(|token| token.is_placeholder() || token.is("select"));
        is_repeatable.then(|| self.sql[tokens[0].at..tokens[tokens.len() - 1].end()].to_owned())
    }

    /// Writes out the output columns that the key names.
    fn inner(&self, sql: &str, key: &[Token<'_>]) -> InnerKey {
        let Some(list) = self.list else {
            return InnerKey::AsDeclared;
        };
        let written = with_columns(sql, key, |column| {
            let [name] = column else { return Some(None) };
            let is_selected = |item: &SelectItem<'_>| mentions(item.expression, name);
            if list.items.iter().any(is_selected) {
                return Some(None);
            }
            match Vec::from_iter(list.named(name))[..] {
                [(_, item)] => Some(Some(format!("({})", self.text_of(item)?))),
                [] if unbracketed(key).len() == 1 => Some(
                    self.only_star(list)
                        .map(|table| format!("{table}{}", name.text)),
                ),
                _ => Some(None),
            }
        });
        match written {
            Some(written) if written == sql => InnerKey::AsDeclared,
            written => written.map_or(InnerKey::None, InnerKey::Written),
        }
    }

    /// The `table.` of the list's one `table.*`. A joined table may have a column of the same name.
    fn only_star(&self, list: &SelectList<'_>) -> Option<&str> {
        self.outline.filter(|outline| outline.has_join)?;
        match Vec::from_iter(list.items.iter().filter(|item| item.is_star()))[..] {
            [
                SelectItem {
                    expression: [first, .., star],
                    ..
                },
            ] => Some(&self.sql[first.at..star.at]),
            _ => None,
        }
    }

    /// Writes the key over the subquery's columns.
    fn outer(&self, sql: &str, key: &[Token<'_>], subquery: &Subquery) -> Option<String> {
        let is_from_star = |column: &[Token<'_>]| {
            let stars = self
                .list
                .into_iter()
                .flat_map(|list| &list.items)
                .filter(|item| item.is_star());
            let table = &column[..column.len() - 1];
            let mut tables = stars.map(|star| &star.expression[..star.expression.len() - 1]);
            self.list.is_none()
                || tables.any(|own| own.is_empty() || table.is_empty() || is_same(own, table))
        };
        let is_whole = column_name(unbracketed(key)).is_some();
        with_columns(sql, key, |column| match self.whole(column) {
            Some((at, item)) => subquery.column(at, item).map(Some),
            // It may be a word of SQL's own.
            None if column.len() == 1 && !is_whole => Some(None),
            None => is_from_star(column).then(|| Some(subquery.named(&column[column.len() - 1]))),
        })
        .filter(|_| Calls::of(key) < Calls::Aggregate)
    }
}

/// Replaces each name that stands where a column can. `replace` gives `Some(None)` to keep one, and `None` to give up.
pub(super) fn with_columns(
    sql: &str,
    tokens: &[Token<'_>],
    replace: impl Fn(&[Token<'_>]) -> Option<Option<String>>,
) -> Option<String> {
    let (mut written, mut copied, mut at) = (String::new(), 0, 0);
    // A subquery's names are its own.
    while at < tokens.len() && !tokens[at].is("select") {
        let Some(len) = name_len(&tokens[at..]) else {
            at += 1;
            continue;
        };
        let (column, previous, next) = (
            &tokens[at..at + len],
            tokens[..at].last(),
            tokens.get(at + len),
        );
        let is_operand = previous.is_none_or(|previous| {
            (previous.is_operator() && !previous.is(":"))
                || previous.is_any(&[
                    "(", ",", "case", "when", "then", "else", "and", "or", "not", "from",
                ])
        }) && !next
            .is_some_and(|next| next.is_any(&["(", "from"]) || next.is_string());
        if is_operand && let Some(text) = replace(column)? {
            written.extend([&sql[copied..column[0].at], &text]);
            copied = column[len - 1].end();
        }
        at += len;
    }
    Some(written + &sql[copied..])
}

fn is_one_aggregate(tokens: &[Token<'_>]) -> bool {
    tokens.len() > 2
        && Calls::of(&tokens[..2]) == Calls::Aggregate
        && unbracketed(&tokens[1..]).len() < tokens.len() - 1
}

pub(super) fn unbracketed<'a>(tokens: &'a [Token<'a>]) -> &'a [Token<'a>] {
    match tokens {
        [open, inner @ .., _]
            if open.is("(") && inner.iter().all(|token| token.depth > open.depth) =>
        {
            unbracketed(inner)
        }
        _ => tokens,
    }
}

fn is_same(one: &[Token<'_>], other: &[Token<'_>]) -> bool {
    let agree = |(one, other): (&Token<'_>, &Token<'_>)| {
        one.text == other.text || (one.is_name() && other.is_name() && one.names_same(other))
    };
    one.len() == other.len() && one.iter().zip(other).all(agree)
}
