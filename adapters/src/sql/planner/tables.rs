//! The tables that a query reads, and the columns that its condition fixes. Only a check-up asks.

use super::Token;
use super::expression::name_len;
use super::keys::unbracketed;
use super::outline::AFTER_TABLE;
use super::select_list::column_name;

/// A table of the query's `FROM`.
#[derive(Debug)]
pub(super) struct TableReference<'a> {
    /// With its schema, if it has one.
    pub(super) name: &'a [Token<'a>],
    /// Its alias, or the last part of its name.
    pub(super) known_as: Token<'a>,
    /// Whether an outer join can leave it out.
    pub(super) is_optional: bool,
}

/// The tokens of a top-level clause, such as `where`, after that word.
pub(super) fn clause<'a>(tokens: &'a [Token<'a>], keyword: &str) -> &'a [Token<'a>] {
    let is_top = |token: &Token<'_>, words: &[&str]| token.depth == 0 && token.is_any(words);
    let start = tokens.iter().position(|token| is_top(token, &[keyword]));
    let rest = start.map_or(&[][..], |at| &tokens[at + 1..]);
    let end = rest
        .iter()
        .position(|token| is_top(token, &["where", "group", "having", "order"]));
    &rest[..end.unwrap_or(rest.len())]
}

/// `from` is that clause. Subqueries are passed over.
pub(super) fn tables<'a>(from: &'a [Token<'a>]) -> Vec<TableReference<'a>> {
    let is = |at: usize, words: &[&str]| from.get(at).is_some_and(|token| token.is_any(words));
    let (mut found, mut at, mut expects_table, mut is_optional) = (Vec::new(), 0, true, false);
    while let Some(token) = from.get(at) {
        if token.is("(") && (!expects_table || is(at + 1, &["select", "with", "values"])) {
            at += 2 + from[at + 1..]
                .iter()
                .take_while(|inner| inner.depth > token.depth)
                .count();
            expects_table = false;
        } else if let Some(len) =
            name_len(&from[at..]).filter(|_| expects_table && !is(at, &["only", "lateral"]))
        {
            let name = &from[at..at + len];
            at += len + usize::from(is(at + len, &["as"]));
            let alias = from
                .get(at)
                .filter(|next| next.is_name() && !next.is_any(&AFTER_TABLE));
            let known_as = *alias.unwrap_or(&name[len - 1]);
            found.push(TableReference {
                name,
                known_as,
                is_optional,
            });
            expects_table = false;
        } else {
            if token.is_any(&["join", "straight_join", ","]) {
                let before = &from[at.saturating_sub(2)..at];
                (expects_table, is_optional) = (
                    true,
                    before.iter().any(|word| word.is_any(&["left", "full"])),
                );
            }
            at += 1;
        }
    }
    found
}

/// The columns that a condition holds equal to a bind or a literal, in every row.
pub(super) fn fixed_columns<'a>(condition: &'a [Token<'a>]) -> Vec<&'a [Token<'a>]> {
    let (mut fixed, mut waiting) = (Vec::new(), vec![condition]);
    while let Some(part) = waiting.pop().map(unbracketed) {
        let is_top =
            |token: &Token<'_>, words: &[&str]| token.depth == part[0].depth && token.is_any(words);
        if part
            .iter()
            .any(|token| is_top(token, &["or", "xor", "|", "case"]))
        {
            continue;
        }
        if part.iter().any(|token| is_top(token, &["and"])) {
            waiting.extend(part.rsplit(|token| is_top(token, &["and"])));
        } else if let [column @ .., equals, value] = part
            && equals.is("=")
            && column_name(column).is_some()
            && (value.is_placeholder() || value.is_literal() || value.is_any(&["true", "false"]))
        {
            fixed.push(column);
        }
    }
    fixed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sql::planner::Dialect;

    #[test]
    fn tables_are_found_in_brackets_and_not_in_subqueries() {
        let sql = "FROM (s.a x LEFT OUTER JOIN b ON f(1, c)) JOIN (SELECT 1 FROM d) e USING (k), g AS h WHERE i, j";
        let tokens = Dialect::POSTGRES.tokens(sql);
        let found = tables(clause(&tokens, "from"));
        let found = Vec::from_iter(
            found
                .iter()
                .map(|table| (table.name.len(), table.known_as.text, table.is_optional)),
        );
        assert_eq!(found, [(3, "x", false), (1, "b", true), (1, "h", false)]);
    }

    #[test]
    fn a_column_is_fixed_only_if_no_or_frees_it() {
        for (condition, expected) in [
            (
                "((t.a = $1) AND (b > 2)) AND c = 'x' AND d >= 1 AND e = f",
                "a c",
            ),
            ("a = 1 AND (b = 2 OR c = 3)", "a"),
            ("a = 1 AND b = 2 OR c = 3", ""),
            ("NOT a = 1", ""),
        ] {
            let tokens = Dialect::POSTGRES.tokens(condition);
            let names = fixed_columns(&tokens)
                .into_iter()
                .map(|column| column[column.len() - 1].text);
            assert_eq!(Vec::from_iter(names).join(" "), expected, "{condition}");
        }
    }
}
