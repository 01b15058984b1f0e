//! SQLite has no type for dates. People store text, Unix times or Julian days.

use pagerkit_core::Result;

use super::describe::SAMPLE;
use super::text::sql;
use super::{Expression, Flavor, Relation, Sql, SqlSession, Value, ValueKind};

impl Relation {
    /// A column that is said to hold dates, as text in UTC. Plain text is left alone, so that its index serves.
    pub(crate) fn as_dates(
        &self,
        session: &mut SqlSession,
        column: Expression,
    ) -> Result<Expression> {
        if session.flavor() != Flavor::Sqlite {
            return Ok(column);
        }
        let mut seen = session
            .rows(&sql!(
                self.select(column.sql.clone()),
                format!(" LIMIT {SAMPLE}")
            ))?
            .concat();
        seen.retain(|value| *value != Value::Null);
        let numbers = Vec::from_iter(seen.iter().filter_map(Value::as_f64));
        // Neither a year, 20240301 nor a time in milliseconds is taken for one of these.
        let is_time = |number: &f64| (2e6..3e6).contains(number) || (1e8..2e11).contains(number);
        let kind = if column.kind.is_date() {
            column.kind
        } else {
            ValueKind::Timestamp
        };
        let separates_by = |mark: &str| {
            seen.iter()
                .any(|value| time_of(value).is_some_and(|time| time.starts_with(mark)))
        };
        let sorts_wrongly = numbers.iter().any(is_time)
            || seen.iter().filter_map(time_of).any(has_offset)
            || (separates_by("T") && separates_by(" "));
        Ok(match sorts_wrongly {
            true => Expression {
                sql: in_one_form(&column.sql, kind),
                kind,
                ..column
            },
            false if !seen.is_empty() && numbers.len() == seen.len() => Expression {
                kind: super::kind_of(&seen),
                ..column
            },
            false => Expression { kind, ..column },
        })
    }
}

/// What is no date stays as it is.
fn in_one_form(stored: &Sql, kind: ValueKind) -> Sql {
    let read = match kind {
        ValueKind::Date => sql!("date(", stored, ", 'auto')"),
        _ => sql!(
            "replace(strftime('%Y-%m-%d %H:%M:%f', ",
            stored,
            ", 'auto'), '.000', '')"
        ),
    };
    sql!("COALESCE(", read, ", ", stored, ")")
}

fn time_of(value: &Value) -> Option<&str> {
    match value {
        Value::Text(text) => text.get("2025-03-01".len()..),
        _ => None,
    }
}

fn has_offset(time: &str) -> bool {
    time.contains(['+', '-']) && !time.ends_with("00:00")
}
