//! What tells one query from another: its structure and its binds' values.
//!
//! Stored cursors and cache keys hold digests of these texts. So SQL that is laid out as Diesel does it keeps its
//! own text, and a whole number or a text keeps the form that `Debug` gives it.

use std::collections::HashMap;
use std::ops::Range;

use pagerkit_core::sort::Order;

use super::clauses::SelectClauses;
use super::{Dialect, KeyColumn, PlannedQuery, Select, Token};

/// Words that keep a space before a bracket, as a function's name does not.
const KEYWORDS: &str = "and as between by case distinct else except exists filter from having in intersect is join \
    lateral like not on or over select then union using values when where";

/// Brackets in a bind's text may nest this deep. Deeper ones leave it as it is.
const DEEPEST: usize = 32;

/// A query without its layout and its comments.
#[derive(Debug)]
pub(super) struct Structure {
    filter: String,
    /// One for each declared key.
    keys: Vec<String>,
    /// Whether it was all written that way.
    is_as_written: bool,
    /// The binds of each `IN (?, ?, …)`, whose order means nothing.
    lists: Vec<Range<usize>>,
    /// The same for the arrays of `ANY($1)` and `ALL($1)`.
    arrays: Vec<usize>,
}

/// A query's binds as one text.
#[derive(Debug)]
pub(crate) struct BindIdentity {
    cache: String,
    /// For new cursors and for those of the first release, unless both are the same as `cache`.
    cursors: Option<[String; 2]>,
}

impl Structure {
    pub(super) fn of(
        sql: &str,
        tokens: &[Token<'_>],
        clauses: &SelectClauses,
        keys: &[&KeyColumn],
        dialect: Dialect,
    ) -> Self {
        let start = clauses.filter_start();
        let filter = tidy(&tokens[tokens.partition_point(|token| token.at < start)..]);
        let tidy_keys = Vec::from_iter(keys.iter().map(|key| tidy(&dialect.tokens(&key.sql))));
        let mut structure = Self {
            is_as_written: filter == sql[start..] && keys.iter().map(|key| &key.sql).eq(&tidy_keys),
            filter,
            keys: tidy_keys,
            lists: Vec::new(),
            arrays: Vec::new(),
        };
        if !clauses.has_named_binds && !clauses.binds.is_empty() {
            structure.note_sets(tokens, clauses, dialect);
        }
        structure
    }

    fn note_sets(&mut self, tokens: &[Token<'_>], clauses: &SelectClauses, dialect: Dialect) {
        let index = |token: &Token<'_>| match dialect.numbered_binds {
            true => usize::from(token.text.strip_prefix('$')?.parse::<u16>().ok()?).checked_sub(1),
            false => clauses.binds.binary_search(&token.at).ok(),
        };
        let mut uses: HashMap<usize, usize> = HashMap::new();
        tokens
            .iter()
            .filter_map(index)
            .for_each(|bind| *uses.entry(bind).or_default() += 1);
        // A bind that is also used elsewhere cannot change places.
        let lone = |token: &Token<'_>| index(token).filter(|bind| uses[bind] == 1);
        for at in 0..tokens.len() {
            let [word, open, first, next, ..] = &tokens[at..] else {
                break;
            };
            let Some(start) = lone(first).filter(|_| open.is("(")) else {
                continue;
            };
            let inner = &tokens[at + 2..];
            let inner = &inner[..inner
                .iter()
                .take_while(|token| token.depth > open.depth)
                .count()];
            if word.is("in") {
                let mut items = inner.split(|token| token.is(",")).zip(start..);
                if items.all(|(item, bind)| matches!(item, [only] if lone(only) == Some(bind))) {
                    self.lists.push(start..start + inner.len().div_ceil(2));
                }
            } else if word.is_any(&["any", "all"]) && (next.is(")") || is_array_cast(&inner[1..])) {
                self.arrays.push(start);
            }
        }
    }
}

fn is_array_cast(tokens: &[Token<'_>]) -> bool {
    matches!(tokens, [one, two, _, open, close] if one.is(":") && two.is(":") && open.is("[") && close.is("]"))
}

/// Writes tokens with the usual spaces between them.
fn tidy(tokens: &[Token<'_>]) -> String {
    let is_mark = |token: &Token<'_>| token.is_operator() && !token.is("?");
    let is_keyword = |token: &Token<'_>| KEYWORDS.split(' ').any(|word| token.is(word));
    let mut text = String::from(tokens.first().map_or("", |first| first.text));
    for (previous, token) in tokens.iter().zip(tokens.iter().skip(1)) {
        let is_joined = previous.is_any(&["(", "[", ".", ":"])
            || token.is_any(&[")", "]", ",", ".", ":", "["])
            || (is_mark(previous) && is_mark(token))
            || (token.is("(") && previous.is_name() && !is_keyword(previous));
        text.extend([if is_joined { "" } else { " " }, token.text]);
    }
    text
}

/// Joins binds so that no two lists of them give one text.
pub(crate) fn framed<'a>(binds: impl IntoIterator<Item = &'a String>) -> String {
    (binds
        .into_iter()
        .map(|bind| format!("\n{}:{bind}", bind.len())))
    .collect()
}

impl Select {
    /// `released` is the text that the first release had for these binds, if that was another.
    pub(crate) fn bind_identity(
        &self,
        mut binds: Vec<String>,
        released: Option<String>,
    ) -> BindIdentity {
        let joined = |binds: &[String]| match self.has_opaque_binds {
            true => format!(" -- binds: [{}]", binds.join(", ")),
            false => framed(binds),
        };
        let released = released.unwrap_or_else(|| joined(&binds));
        for list in &self.structure.lists {
            binds.get_mut(list.clone()).map(sort);
        }
        for at in &self.structure.arrays {
            if let Some(array) = binds.get_mut(*at).filter(|text| !text.starts_with('"')) {
                sort_within(array, '[');
            }
        }
        let cache = joined(&binds);
        // A text may only look like JSON, and then its order counts. That is safe to ignore for a cursor alone.
        let mut has_json = false;
        for bind in &mut binds {
            if bind.contains(r#"{\""#) && !bind.contains(r#"{""#) {
                *bind = unquoted(bind);
            }
            if bind.contains(r#"{""#) {
                sort_within(bind, '{');
                has_json = true;
            }
        }
        let current = || {
            if has_json {
                joined(&binds)
            } else {
                cache.clone()
            }
        };
        let cursors = (has_json || released != cache).then(|| [current(), released]);
        BindIdentity { cache, cursors }
    }
}

/// Whole numbers that were in ascending order stay so.
fn sort(texts: &mut [String]) {
    texts.sort_unstable_by(|one, other| (one.len(), one).cmp(&(other.len(), other)));
}

/// Takes off one level of quotes.
fn unquoted(text: &str) -> String {
    let (mut plain, mut chars) = (String::new(), text.chars());
    while let Some(next) = chars.next() {
        match next {
            '\\' => plain.extend(chars.next()),
            '"' => {}
            other => plain.push(other),
        }
    }
    plain
}

/// Sorts the members of each `{…}`, or of the outermost `[…]`. Text whose brackets do not pair is left alone.
fn sort_within(text: &mut String, opener: char) {
    let mut open: Vec<(char, Vec<String>)> = Vec::new();
    let (mut member, mut is_quoted, mut is_escaped) = (String::new(), false, false);
    for next in text.chars() {
        match next {
            _ if is_quoted || next == '"' => {
                is_quoted ^= next == '"' && !is_escaped;
                is_escaped = next == '\\' && !is_escaped;
                member.push(next);
            }
            '{' | '[' | '(' if open.len() == DEEPEST => return,
            // The text before the bracket is kept first.
            '{' | '[' | '(' => open.push((next, vec![std::mem::take(&mut member)])),
            ',' | '}' | ']' | ')' => {
                let Some((_, members)) = open.last_mut() else {
                    return;
                };
                members.push(std::mem::take(&mut member).trim().to_owned());
                if let Some((bracket, mut members)) = open.pop_if(|_| next != ',') {
                    let is_outermost = open.iter().all(|(outer, _)| *outer == '(');
                    if bracket == opener && (opener == '{' || is_outermost) {
                        sort(&mut members[1..]);
                    }
                    // To copy the text before it for each bracket would take quadratic time.
                    member = std::mem::take(&mut members[0]);
                    member.push(bracket);
                    member += &members[1..].join(", ");
                    member.push(next);
                }
            }
            _ => member.push(next),
        }
    }
    if open.is_empty() && !is_quoted {
        *text = member;
    }
}

impl PlannedQuery<'_> {
    pub(crate) fn identity(self, binds: &BindIdentity) -> String {
        self.rows_text(&binds.cache, false) + &self.select.projection
    }

    /// Tells the order what its cursors are bound to.
    pub(crate) fn bind_cursors(self, order: Order, binds: &BindIdentity) -> Order {
        let order = order.with_projection(self.select.projection.clone());
        let [current, released] = match &binds.cursors {
            None if self.select.structure.is_as_written => return order,
            None => [&binds.cache; 2],
            Some(texts) => texts.each_ref(),
        };
        order.with_cursor_identity(
            self.rows_text(&binds.cache, false),
            self.rows_text(current, true),
            self.rows_text(released, false),
        )
    }

    /// The filter, its binds and the order's keys. Only the keys in use count, so that declaring another spoils no cursor.
    fn rows_text(self, binds: &str, is_tidy: bool) -> String {
        let (select, structure) = (self.select, &self.select.structure);
        let mut text = String::with_capacity(select.sql.len() + binds.len() + 128);
        text.extend([
            if is_tidy {
                &structure.filter
            } else {
                select.filter()
            },
            binds,
        ]);
        for term in self.order.into_iter().flat_map(Order::terms) {
            let key = self.keys.column(term);
            let sql = if is_tidy {
                &structure.keys[term.key()]
            } else {
                &key.sql
            };
            text.extend(["\n", sql, &key.binds]);
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What a cache and a cursor know these binds by.
    fn texts(condition: &str, binds: &[&str]) -> (String, String) {
        let sql = format!("SELECT a FROM t WHERE {condition} ORDER BY a");
        let select = Select::new(&sql, Dialect::POSTGRES, false, &[]).unwrap();
        let identity =
            select.bind_identity(binds.iter().map(|bind| bind.to_string()).collect(), None);
        let cursor = identity
            .cursors
            .map_or(identity.cache.clone(), |[current, _]| current);
        (identity.cache, cursor)
    }

    #[test]
    fn only_the_members_of_a_set_may_change_places() {
        let (scalars, arrays) = (
            [["1", "2"], ["2", "1"]],
            [[r#"["a,]", "b"]"#], [r#"["b", "a,]"]"#]],
        );
        for (condition, is_set) in [
            ("a IN ($1, $2)", true),
            ("a NOT IN ( $1 , $2 )", true),
            ("a IN ($1, $2) AND b = $1", false),
            ("a IN ($1, $2 + 1)", false),
            ("a IN ($1) AND b IN ($2)", false),
            ("a IN ($18446744073709551615, $1)", false),
            ("a BETWEEN $1 AND $2", false),
            ("a = coalesce($1, $2)", false),
        ] {
            assert_eq!(
                texts(condition, &scalars[0]) == texts(condition, &scalars[1]),
                is_set,
                "{condition}"
            );
        }
        for (condition, is_set) in [
            ("a = ANY($1)", true),
            ("a <> ALL ($1::text[])", true),
            ("a = ANY($1[1:1])", false),
            ("a = ANY($1) AND b = array_position($1, a)", false),
            ("a = $1", false),
        ] {
            assert_eq!(
                texts(condition, &arrays[0]) == texts(condition, &arrays[1]),
                is_set,
                "{condition}"
            );
        }
    }

    #[test]
    fn the_order_of_an_object_s_members_counts_for_a_cache_and_not_for_a_cursor() {
        let of = |json: &str| texts("a @> $1", &[&format!("{json:?}")]);
        let one = of(r#"{"a":[1,2],"b":{"c":"},\"","d":2}}"#);
        let same = of(r#"{"b":{"d":2,"c":"},\""},"a":[1,2]}"#);
        assert!(one.0 != same.0 && one.1 == same.1);
        assert_ne!(one.1, of(r#"{"a":[2,1],"b":{"c":"},\"","d":2}}"#).1);
        assert_ne!(of(r#"{"a":1,"b":2}"#).1, of(r#"{"a":2,"b":1}"#).1);
    }

    #[test]
    fn layout_is_lost_and_text_is_kept() {
        let of = |sql: &str| tidy(&Dialect::POSTGRES.tokens(sql));
        let usual = r#"FROM "t" WHERE (("t"."a" >= $1) AND lower(b) IN ('x  y', $2::text))"#;
        assert_eq!(of(usual), usual);
        assert_eq!(
            of(
                "FROM \"t\" -- why\n\tWHERE((\"t\" . \"a\">=$1)AND lower ( b ) IN('x  y',$2 :: text) ) "
            ),
            usual
        );
    }
}
