//! What a filter asks of a value, and its SQL.

use pagerkit_core::message::quoted;

use super::expression::STRICT;
use super::kind::day;
use super::text::sql;
use super::{Expression, Flavor, Sql, SqlSession, Value, ValueKind};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Comparison {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

/// As in SQL, null passes none but `Null(true)`, not even under `Not`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Condition {
    Compare(Comparison, Value),
    /// It has a value that the database gave, which may be null.
    Is(Value),
    /// Whatever the case.
    Contains(String),
    /// `*` is any text, and `?` any one character.
    Glob(String),
    Null(bool),
    Not(Box<Condition>),
    Any(Vec<Condition>),
    All(Vec<Condition>),
}

impl Condition {
    /// Compares with `text`, read as a value of `kind`, or says what was expected. A day covers all its times.
    pub(crate) fn compare(
        kind: ValueKind,
        comparison: Comparison,
        text: &str,
    ) -> Result<Self, &'static str> {
        use Comparison::{Eq, Ge, Gt, Le, Lt, Ne};

        let value = kind.parse(text)?;
        let whole_day = day(text.trim()).filter(|_| kind.is_date());
        let before_end = whole_day.map(|day| match day.tomorrow() {
            Ok(next) => Self::Compare(Lt, Value::Date(next.to_string())),
            Err(_) => Self::Compare(Le, Value::Date(format!("{day} 23:59:59.999999"))),
        });
        Ok(match (comparison, before_end) {
            (Ne, _) => Self::Not(Box::new(Self::compare(kind, Eq, text)?)),
            (Eq, Some(before_end)) => Self::All(vec![Self::Compare(Ge, value), before_end]),
            (Le, Some(before_end)) => before_end,
            (Gt, Some(before_end)) => Self::Not(Box::new(before_end)),
            (Eq, None) if kind == ValueKind::Any && value.as_f64().is_some() => Self::Any(vec![
                Self::Compare(Eq, value),
                Self::Compare(Eq, text.into()),
            ]),
            _ => Self::Compare(comparison, value),
        })
    }
}

impl Expression {
    pub(crate) fn passes(&self, condition: &Condition) -> Sql {
        let each = |conditions: &[Condition]| {
            Vec::from_iter(conditions.iter().map(|each| self.passes(each)))
        };
        match condition {
            Condition::Compare(comparison, value) => self.compared(*comparison, value),
            Condition::Is(value) => self.is(value),
            Condition::Contains(text) => self.contains(text),
            Condition::Glob(pattern) => self.matches(pattern),
            Condition::Null(true) => sql!(&self.sql, " IS NULL"),
            Condition::Null(false) => sql!(&self.sql, " IS NOT NULL"),
            Condition::Not(inner) => sql!("(NOT (", self.passes(inner), "))"),
            Condition::Any(conditions) => Sql::tree("OR", &each(conditions)),
            Condition::All(conditions) => Sql::tree("AND", &each(conditions)),
        }
    }

    fn compared(&self, comparison: Comparison, value: &Value) -> Sql {
        let operator = [" = ", " <> ", " < ", " <= ", " > ", " >= "][comparison as usize];
        let (ours, theirs) = match value {
            // SQLite's times are text, with a space or a `T`, and with or without seconds.
            Value::Date(time) if self.flavor == Flavor::Sqlite && day(time).is_none() => {
                let normal = |time: Sql| sql!("strftime('%Y-%m-%d %H:%M:%f', ", time, ")");
                (normal(self.sql.clone()), normal(self.bind(value.clone())))
            }
            Value::Float(number) if self.is_single && (*number as f32).is_finite() => {
                (self.sql.clone(), Sql::bind(f64::from(*number as f32)))
            }
            Value::Text(text) if self.is_narrow && !text.is_ascii() => {
                return self.as_text().compared(comparison, value);
            }
            _ => (self.sql.clone(), self.bind(value.clone())),
        };
        match comparison {
            // Its columns of numbers may hold text, which it takes for greater than any number.
            Comparison::Gt | Comparison::Ge
                if self.flavor == Flavor::Sqlite && value.as_f64().is_some() =>
            {
                Sql::tree("AND", &[sql!(ours, operator, theirs), self.is_a_number()])
            }
            _ => sql!(ours, operator, theirs),
        }
    }

    /// Refuses text that is no value of one of PostgreSQL's own types, which only it can tell.
    pub(crate) fn check(
        &self,
        session: &mut SqlSession,
        condition: &Condition,
    ) -> Result<(), String> {
        match (condition, &self.cast) {
            (Condition::Compare(_, value @ Value::Text(text)), Some(cast)) => {
                let is_refused = session
                    .rows(&sql!("SELECT ", self.bind(value.clone()), " IS NULL"))
                    .is_err()
                    && session.rows(&"SELECT 1".into()).is_ok();
                if is_refused {
                    Err(format!(
                        "expected a value of the type {cast}, not {}",
                        quoted(text)
                    ))
                } else {
                    Ok(())
                }
            }
            (Condition::Not(inner), _) => self.check(session, inner),
            (Condition::Any(all) | Condition::All(all), _) => {
                all.iter().try_for_each(|each| self.check(session, each))
            }
            _ => Ok(()),
        }
    }

    fn contains(&self, text: &str) -> Sql {
        let pattern = || {
            Sql::bind(format!(
                "%{}%",
                String::from_iter(text.chars().map(for_like))
            ))
        };
        let ours = self.as_text().sql;
        match self.flavor {
            // Its `LIKE` and `lower` know only ASCII.
            Flavor::Sqlite => {
                let pattern = String::from_iter(text.chars().map(in_either_case));
                sql!(ours, " GLOB ", Sql::bind(format!("*{pattern}*")))
            }
            Flavor::Postgres => sql!(ours, STRICT, " ILIKE ", pattern(), " ESCAPE '!'"),
            Flavor::Mysql => sql!(
                "LOWER(",
                ours,
                ") COLLATE utf8mb4_bin LIKE LOWER(",
                pattern(),
                ") ESCAPE '!'"
            ),
        }
    }

    fn matches(&self, pattern: &str) -> Sql {
        let like = pattern.chars().map(|c| match c {
            '*' => "%".to_owned(),
            '?' => "_".to_owned(),
            c => for_like(c),
        });
        let (ours, like) = (self.as_text().sql, Sql::bind(String::from_iter(like)));
        match self.flavor {
            Flavor::Sqlite => sql!(ours, " GLOB ", Sql::bind(pattern.replace('[', "[[]"))),
            Flavor::Postgres => sql!(ours, STRICT, " LIKE ", like, " ESCAPE '!'"),
            Flavor::Mysql => sql!(ours, " COLLATE utf8mb4_bin LIKE ", like, " ESCAPE '!'"),
        }
    }
}

fn for_like(c: char) -> String {
    match c {
        '%' | '_' | '!' => format!("!{c}"),
        _ => c.to_string(),
    }
}

/// The `GLOB` pattern for one character.
fn in_either_case(c: char) -> String {
    let single = |forms: String| {
        Some(forms)
            .filter(|forms| forms.chars().count() == 1)
            .unwrap_or_default()
    };
    let (lower, upper) = (
        single(c.to_lowercase().collect()),
        single(c.to_uppercase().collect()),
    );
    match c {
        '*' | '?' | '[' => format!("[{c}]"),
        _ if lower != upper => format!("[{c}{lower}{upper}]"),
        _ => c.to_string(),
    }
}
