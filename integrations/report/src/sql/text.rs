//! SQL text with its binds in place.

use pagerkit_core::{Error, ErrorKind, Result};

use super::expression::bound;
use super::{Flavor, Value};

/// Text comes only from code, config and quoted names. All else is a bind.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Sql(Vec<SqlPart>);

#[derive(Debug, Clone, PartialEq)]
enum SqlPart {
    Text(String),
    Bind(Value),
}

/// Joins pieces of SQL, each a `Sql` or text.
macro_rules! sql {
    ($($piece:expr),* $(,)?) => {
        $crate::sql::Sql::default()$(.then($piece))*
    };
}

pub(super) use sql;

impl Sql {
    /// The application's own SQL. Its placeholders are `?`, or on PostgreSQL also `$1`.
    pub(crate) fn given(flavor: Flavor, text: &str, values: &[Value]) -> Result<Self> {
        Ok(Self::given_around(flavor, text, values, None)?.1)
    }

    /// The same in two parts: before the token at byte `cut`, and after it.
    pub(super) fn given_around(
        flavor: Flavor,
        text: &str,
        values: &[Value],
        cut: Option<usize>,
    ) -> Result<(Self, Self)> {
        let mut tokens = flavor.dialect().tokens(text);
        tokens.truncate(
            tokens
                .iter()
                .rposition(|token| !token.is(";"))
                .map_or(0, |last| last + 1),
        );
        // A comment at its end would swallow what follows it.
        let text = &text[..tokens
            .last()
            .map_or(0, |last| last.offset() + last.text().len())];
        let number = |word: &str| {
            word.strip_prefix('$')?
                .parse::<usize>()
                .ok()?
                .checked_sub(1)
        };
        let is_numbered = tokens.iter().any(|token| number(token.text()).is_some());
        // With no values, PostgreSQL's `?` is its JSON operator.
        let has_marks = !is_numbered && (flavor != Flavor::Postgres || !values.is_empty());
        let (mut sql, mut copied, mut wanted) = (Self::default(), 0, 0);
        let mut before = Self::default();
        for token in &tokens {
            if cut == Some(token.offset()) {
                before = sql!(std::mem::take(&mut sql), &text[copied..token.offset()]);
                copied = token.offset() + token.text().len();
            }
            let Some(at) = number(token.text()).or((has_marks && token.is("?")).then_some(wanted))
            else {
                continue;
            };
            let value = values.get(at).cloned().unwrap_or_default();
            sql = sql!(
                sql,
                &text[copied..token.offset()],
                " ",
                bound(flavor, value, None),
                " "
            );
            (copied, wanted) = (token.offset() + token.text().len(), wanted.max(at + 1));
        }
        if wanted != values.len() {
            let message = format!(
                "the placeholders of {text:?} take {wanted} values, but it has {}",
                values.len()
            );
            return Err(Error::new(ErrorKind::Config, message));
        }
        Ok((before, sql!(sql, &text[copied..])))
    }

    /// The application's own expression, in a form that can stand anywhere.
    pub(crate) fn expression(flavor: Flavor, text: &str) -> Result<Self> {
        let sql = Self::given(flavor, text, &[])?;
        let is_keyword = |name: &str| {
            ["null", "true", "false"]
                .iter()
                .any(|word| name.eq_ignore_ascii_case(word))
        };
        // Even in brackets, a constant in `ORDER BY` is a column's number, or is refused.
        let names = flavor.names_in(text);
        Ok(match names.iter().all(|(name, _)| is_keyword(name)) {
            true => sql!("COALESCE(", sql, ", NULL)"),
            false => sql.in_brackets(),
        })
    }

    /// A column of a table, by their names.
    pub(crate) fn column(flavor: Flavor, table: Option<&str>, name: &str) -> Self {
        let table = table.map(|table| flavor.quote(table) + ".");
        sql!(table.unwrap_or_default(), flavor.quote(name))
    }

    #[must_use]
    pub(crate) fn in_brackets(self) -> Self {
        sql!("(", self, ")")
    }

    /// A join's condition, as its `ON` clause.
    #[must_use]
    pub(crate) fn into_on(self) -> Self {
        sql!("ON (", self, ")")
    }

    pub(super) fn bind(value: impl Into<Value>) -> Self {
        Self(vec![SqlPart::Bind(value.into())])
    }

    pub(super) fn then(mut self, piece: impl Into<Sql>) -> Self {
        for part in piece.into().0 {
            match (self.0.last_mut(), part) {
                (Some(SqlPart::Text(last)), SqlPart::Text(text)) => *last += &text,
                (_, part) => self.0.push(part),
            }
        }
        self
    }

    pub(super) fn list(separator: &str, pieces: impl IntoIterator<Item = impl Into<Sql>>) -> Self {
        let pieces = pieces.into_iter().map(Into::into);
        pieces
            .reduce(|all: Sql, piece| sql!(all, separator, piece))
            .unwrap_or_default()
    }

    /// Joins conditions by halves, since SQLite limits how deep an expression is.
    pub(crate) fn tree(operator: &str, conditions: &[Sql]) -> Self {
        match conditions {
            [] if operator == "OR" => "1 = 0".into(),
            [] => "1 = 1".into(),
            [only] => only.clone(),
            _ => {
                let (left, right) = conditions.split_at(conditions.len() / 2);
                sql!(
                    "(",
                    Self::tree(operator, left),
                    " ",
                    operator,
                    " ",
                    Self::tree(operator, right),
                    ")"
                )
            }
        }
    }

    /// The text before and after the first bind, and its value.
    pub(super) fn around_bind(&self) -> (String, Value, String) {
        let (text, mut values) = self.render(Flavor::Sqlite);
        let (before, after) = text.split_once('?').unwrap_or_default();
        (
            before.to_owned(),
            values.pop().unwrap_or_default(),
            after.to_owned(),
        )
    }

    pub(super) fn render(&self, flavor: Flavor) -> (String, Vec<Value>) {
        let (mut sql, mut values) = (String::new(), Vec::new());
        for part in &self.0 {
            match part {
                SqlPart::Text(text) => sql += text,
                SqlPart::Bind(value) => {
                    values.push(value.clone());
                    match flavor == Flavor::Postgres {
                        true => sql += &format!("${}", values.len()),
                        false => sql.push('?'),
                    }
                }
            }
        }
        (sql, values)
    }
}

impl From<String> for Sql {
    fn from(text: String) -> Self {
        Self(vec![SqlPart::Text(text)])
    }
}

impl From<&str> for Sql {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<&Sql> for Sql {
    fn from(sql: &Sql) -> Self {
        sql.clone()
    }
}
