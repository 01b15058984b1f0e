//! What a query selects: how many columns, and under which names.

use super::tokens::Token;

/// A name at the end of a selected item, after `AS` or straight after a value.
pub(super) fn is_alias(
    previous: Option<&Token<'_>>,
    token: &Token<'_>,
    next: Option<&Token<'_>>,
) -> bool {
    let is_name = |token: &Token<'_>| {
        token
            .text
            .starts_with(|c: char| c.is_alphanumeric() || "_\"`['".contains(c))
    };
    let follows_value = |previous: &Token<'_>| {
        (is_name(previous) || previous.is(")"))
            && !previous.is_any(&["select", "distinct", "all", "is", "not"])
    };
    is_name(token)
        && next.is_some_and(|next| next.is_any(&[",", "from"]))
        && previous.is_some_and(follows_value)
}

pub(super) fn unquoted(name: &str) -> String {
    name.trim()
        .trim_matches(['"', '`', '[', ']', '\''])
        .to_lowercase()
}

/// Counts the select list of the outermost `SELECT`, or of the first in a `UNION`.
pub(super) fn count_columns(tokens: &[Token<'_>]) -> Option<usize> {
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
