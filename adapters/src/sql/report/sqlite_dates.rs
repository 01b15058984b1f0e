//! SQLite has no type for dates. People store text, Unix times or Julian days.

use pagerkit_core::Result;

use super::describe::SAMPLE;
use super::text::sql;
use super::{Expression, Flavor, Kind, Relation, Session, Value};

impl Relation {
    /// A column that is said to hold dates, as text in UTC. Plain text is left alone, so that its index serves.
    pub fn as_dates(&self, session: &mut Session, column: Expression) -> Result<Expression> {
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
            Kind::Timestamp
        };
        Ok(
            match numbers.iter().any(is_time) || seen.iter().any(has_offset) {
                true => {
                    let read = if kind == Kind::Date {
                        "date("
                    } else {
                        "datetime("
                    };
                    Expression {
                        sql: sql!(
                            "COALESCE(",
                            read,
                            &column.sql,
                            ", 'auto'), ",
                            &column.sql,
                            ")"
                        ),
                        kind,
                        ..column
                    }
                }
                false if !seen.is_empty() && numbers.len() == seen.len() => Expression {
                    kind: Kind::of(&seen),
                    ..column
                },
                false => Expression { kind, ..column },
            },
        )
    }
}

fn has_offset(value: &Value) -> bool {
    let Value::Text(text) = value else {
        return false;
    };
    text.get("2025-03-01".len()..)
        .is_some_and(|time| time.contains(['+', '-']) && !time.ends_with("00:00"))
}
