//! The general plan: the query as a black box, with conditions and the order outside it, on its output columns.

use super::Dialect;
use super::select_list::{SelectItem, SelectList};
use super::tokens::Token;

/// What the statement calls the user's query.
pub(super) const TABLE: &str = "pagerkit_query";

/// A longer name would be cut or refused.
const LONGEST_NAME: usize = 64;

/// The text around a query: `WITH pagerkit_query AS (`, the query, `) SELECT `, a list and `FROM pagerkit_query`.
#[derive(Debug)]
pub(super) struct Subquery {
    pub(super) opening: String,
    /// It gives the query's own columns, under their own names.
    pub(super) list: String,
    /// Whether the columns have names of ours within, since their own would not tell them apart.
    is_positional: bool,
    dialect: Dialect,
}

impl Subquery {
    pub(super) fn new(
        sql: &str,
        list: Option<&SelectList<'_>>,
        needs_position: bool,
        dialect: Dialect,
    ) -> Self {
        let items = list
            .filter(|list| !list.has_star())
            .map_or(&[][..], |list| &list.items);
        let names = Vec::from_iter(items.iter().map(|item| name_of(sql, item, dialect)));
        let mut folded = Vec::from_iter(names.iter().map(|name| {
            name.as_ref()
                .map(|name| name.replace(['"', '`'], "").to_lowercase())
        }));
        folded.sort_unstable();
        let is_positional = !items.is_empty()
            && (needs_position || folded.windows(2).any(|pair| pair[0] == pair[1]));
        if !is_positional {
            return Self {
                opening: format!("WITH {TABLE} AS ("),
                list: "*".into(),
                is_positional,
                dialect,
            };
        }
        let columns = Vec::from_iter((0..items.len()).map(positional));
        let renamed = columns.iter().zip(names).map(|(column, name)| match name {
            Some(name) => format!("{column} AS {name}"),
            None => column.clone(),
        });
        Self {
            opening: format!("WITH {TABLE} ({}) AS (", columns.join(", ")),
            list: Vec::from_iter(renamed).join(", "),
            is_positional,
            dialect,
        }
    }

    /// How a condition names the item at this place in the list.
    pub(super) fn column(&self, at: usize, item: &SelectItem<'_>) -> Option<String> {
        match self.is_positional {
            true => Some(positional(at)),
            false => item.name.map(|name| self.named(&name)),
        }
    }

    pub(super) fn named(&self, name: &Token<'_>) -> String {
        format!("{TABLE}.{}", identifier(name, self.dialect))
    }
}

fn positional(at: usize) -> String {
    format!("pagerkit_c{at}")
}

/// The name that the database gives the column, as an identifier. A row may be read by it.
fn name_of(sql: &str, item: &SelectItem<'_>, dialect: Dialect) -> Option<String> {
    match (item.name, item.expression) {
        (Some(name), _) => Some(identifier(&name, dialect)),
        (_, [first, .., last]) if dialect.names_columns_by_text => {
            let text = &sql[first.at..last.end()];
            let is_plain =
                text.len() <= LONGEST_NAME && !item.expression.iter().any(Token::is_placeholder);
            is_plain.then(|| dialect.quote(text))
        }
        (_, [function, open, .., close]) if function.is_name() && open.is("(") && close.is(")") => {
            Some(function.text.into())
        }
        _ => None,
    }
}

/// Where columns are named by their text, an alias may be a string, and a name after a dot a reserved word.
fn identifier(name: &Token<'_>, dialect: Dialect) -> String {
    match dialect.names_columns_by_text {
        true => dialect.quote(&name.unquoted()),
        false => name.text.into(),
    }
}
