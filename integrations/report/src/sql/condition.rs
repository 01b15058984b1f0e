//! A filter's test in SQL, on a column whose type is known only at run time.

use pagerkit_core::list::Comparison;
use pagerkit_core::message::quoted;

use super::expression::{Encoding, bound};
use super::text::sql;
use super::{Expression, Flavor, Sql, SqlSession, Test, Value, ValueKind};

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

    /// Whether it can hold a value that is shown as no value of its kind is typed, such as `NaN` or a date BC.
    /// A test gives such a value as its `RawText`.
    pub(crate) fn may_hold_others(&self) -> bool {
        self.flavor == Flavor::Sqlite
            || self.kind.is_date()
            || matches!(self.kind, ValueKind::Float | ValueKind::Decimal)
    }

    /// What else a column of SQLite that holds several types may show as this text, or mean by it.
    pub(crate) fn other_forms(&self, text: &str) -> Vec<Value> {
        if !self.is_mixed {
            return Vec::new();
        }
        let words = match (self.kind, ValueKind::Bool.parse(text)) {
            (ValueKind::Bool, Ok(Value::Bool(true))) => &["t", "true", "True", "TRUE"][..],
            (ValueKind::Bool, Ok(_)) => &["f", "false", "False", "FALSE"],
            _ => &[],
        };
        // A column of text would take 7 for "007".
        let number = text
            .parse()
            .map(Value::Integer)
            .or_else(|_| text.parse().map(Value::Float))
            .ok();
        let number =
            number.filter(|number| self.kind != ValueKind::Text && number.to_string() == text);
        let forms = words.iter().copied().chain([text]).map(Value::from);
        forms
            .chain(number)
            .chain(hex::decode(text).ok().map(Value::Bytes))
            .collect()
    }

    /// The date that a Unix time stands for, where the column holds those. Saved URLs have them.
    pub(crate) fn date_of_number(&self, text: &str) -> Option<String> {
        match self.encoding {
            // A year is no time.
            Encoding::Epoch(unit) if text.len() > 8 => {
                unit.text(text.parse().ok()?, ValueKind::Timestamp)
            }
            _ => None,
        }
    }

    fn compared(&self, comparison: Comparison, value: &Value) -> Sql {
        let against = |theirs: Sql| sql!(&self.sql, " ", comparison.sign(), " ", theirs);
        let is_on_sqlite = self.flavor == Flavor::Sqlite;
        match (value, &self.encoding) {
            (Value::RawText(_), _) => self.is_shown_as(&value.to_string()),
            (Value::Date(time), Encoding::Plain) if is_on_sqlite => {
                self.compared_as_text(comparison, time)
            }
            (Value::Float(number), _) if self.is_single && (*number as f32).is_finite() => {
                against(Sql::bind(f64::from(*number as f32)))
            }
            (Value::Text(_), Encoding::Enum(_)) if comparison != Comparison::Eq => {
                against(self.bind(value.clone()))
            }
            (Value::Text(text), _) if self.is_narrow && !text.is_ascii() => {
                self.as_text().compared(comparison, value)
            }
            // Its collation says which texts are equal.
            (Value::Text(_), Encoding::Enum(_)) => against(bound(self.flavor, value.clone(), None)),
            // Its columns of numbers may hold text, which it takes for greater than any number.
            (Value::Integer(_) | Value::Float(_) | Value::Decimal(_) | Value::Date(_), _)
                if is_on_sqlite && matches!(comparison, Comparison::Gt | Comparison::Ge) =>
            {
                // For null the whole stays null, so that its negation finds no row either.
                let guard = sql!("(", self.is_a_number(), " OR ", &self.sql, " IS NULL)");
                Sql::tree("AND", &[against(self.bind(value.clone())), guard])
            }
            _ => against(self.bind(value.clone())),
        }
    }

    /// SQLite's times have a space or a `T`, and may lack seconds. They all start with their day, which an index can use.
    fn compared_as_text(&self, comparison: Comparison, time: &str) -> Sql {
        use Comparison::{Ge, Gt, Le, Lt};

        let against = |sign: &str, text: &str| sql!(&self.sql, " ", sign, " ", Sql::bind(text));
        // Any word is greater than a date, and any number less.
        let mut all = vec![sql!(&self.sql, " GLOB '[0-9]*-*'")];
        match time.split_once(' ') {
            None => all.push(against(comparison.sign(), time)),
            Some((day, _)) => {
                let normal = |time: Sql| sql!("strftime('%Y-%m-%d %H:%M:%f', ", time, ")");
                all.extend((!matches!(comparison, Lt | Le)).then(|| against(">=", day)));
                all.extend(
                    (!matches!(comparison, Gt | Ge)).then(|| against("<", &format!("{day}~"))),
                );
                all.push(sql!(
                    normal(self.sql.clone()),
                    " ",
                    comparison.sign(),
                    " ",
                    normal(Sql::bind(time))
                ));
            }
        }
        Sql::tree("AND", &all)
    }

    /// It converts the column and not the text, so no text is an error.
    fn is_shown_as(&self, text: &str) -> Sql {
        match (self.flavor, text.parse::<f64>()) {
            (Flavor::Sqlite, _) => {
                let forms = Self {
                    is_mixed: true,
                    ..self.clone()
                }
                .other_forms(text);
                sql!(
                    &self.sql,
                    " IN (",
                    Sql::list(", ", forms.into_iter().map(Sql::bind)),
                    ")"
                )
            }
            (Flavor::Postgres, Ok(number)) if self.kind == ValueKind::Float => {
                sql!(&self.sql, " = ", Sql::bind(number))
            }
            // It writes all the places of a second that the column has.
            (Flavor::Mysql, _) if self.kind.is_date() => {
                let padded = |time: Sql| sql!("RPAD(REPLACE(", time, ", '.', ''), 25, '0')");
                sql!(padded(self.as_text().sql), " = ", padded(Sql::bind(text)))
            }
            _ => sql!(
                self.as_text().sql,
                " = ",
                Sql::bind(text.trim_end_matches('Z'))
            ),
        }
    }

    /// Refuses text that is no value of one of the database's own types, which only it can tell. It gives that text, and why.
    pub(crate) fn check<'a>(
        &self,
        session: &mut SqlSession,
        test: &'a Test,
    ) -> Result<(), (&'a str, String)> {
        let is_range =
            matches!(test, Test::Compare(comparison, _) if *comparison != Comparison::Eq);
        for text in test.values().into_iter().filter_map(Value::as_str) {
            let is_null = |value: Sql| sql!("SELECT ", value, " IS NULL");
            let wrong_for = match (&self.encoding, &self.cast) {
                (_, Some(name)) => session
                    .refuses(&is_null(self.bind(text.into())))
                    .then_some(&**name),
                (Encoding::Typed(name), _) => {
                    let found = session.rows(&is_null(sql!(
                        "CAST(",
                        Sql::bind(text),
                        " AS ",
                        &**name,
                        ")"
                    )));
                    found
                        .is_ok_and(|rows| rows == [[Value::Integer(1)]])
                        .then_some(&**name)
                }
                (Encoding::Enum(labels), _) if is_range => {
                    labels.number_of(text).is_none().then_some("enum")
                }
                _ => None,
            };
            if let Some(name) = wrong_for {
                return Err((
                    text,
                    format!("expected a value of the type {name}, not {}", quoted(text)),
                ));
            }
        }
        Ok(())
    }
}
