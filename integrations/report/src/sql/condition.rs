//! A filter's test in SQL, on a column whose type is known only at run time.

use pagerkit_core::list::Comparison;
use pagerkit_core::message::quoted;

use super::text::sql;
use super::{Expression, Flavor, Sql, SqlSession, Test, Value};

impl Expression {
    pub(crate) fn passes(&self, test: &Test) -> Sql {
        let each = |tests: &[Test]| Vec::from_iter(tests.iter().map(|each| self.passes(each)));
        match test {
            Test::Compare(comparison, value) => self.compared(*comparison, value),
            Test::In(values) => Sql::tree(
                "OR",
                &Vec::from_iter(
                    values
                        .iter()
                        .map(|value| self.compared(Comparison::Eq, value)),
                ),
            ),
            Test::Null(true) => sql!(&self.sql, " IS NULL"),
            Test::Null(false) => sql!(&self.sql, " IS NOT NULL"),
            Test::Not(inner) => sql!("(NOT (", self.passes(inner), "))"),
            Test::Any(tests) => Sql::tree("OR", &each(tests)),
            Test::All(tests) => Sql::tree("AND", &each(tests)),
            _ => {
                let (operator, pattern, after) = self
                    .flavor
                    .dialect()
                    .text_test(test)
                    .expect("every other test is on text");
                sql!(self.as_text().sql, operator, Sql::bind(pattern), after)
            }
        }
    }

    fn compared(&self, comparison: Comparison, value: &Value) -> Sql {
        let operator = format!(" {} ", comparison.sign());
        let (ours, theirs) = match value {
            // SQLite's times are text, with a space or a `T`, and with or without seconds.
            Value::Date(time) if self.flavor == Flavor::Sqlite && time.contains(' ') => {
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
    pub(crate) fn check(&self, session: &mut SqlSession, test: &Test) -> Result<(), String> {
        let Some(cast) = &self.cast else {
            return Ok(());
        };
        test.values().into_iter().try_for_each(|value| {
            let Value::Text(text) = value else {
                return Ok(());
            };
            let is_refused = session
                .rows(&sql!("SELECT ", self.bind(value.clone()), " IS NULL"))
                .is_err()
                && session.rows(&"SELECT 1".into()).is_ok();
            match is_refused {
                true => Err(format!(
                    "expected a value of the type {cast}, not {}",
                    quoted(text)
                )),
                false => Ok(()),
            }
        })
    }
}
