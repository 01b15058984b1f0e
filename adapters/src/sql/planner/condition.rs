//! Writes a list's condition. Each field stands bare beside a bound value, so that its index can serve.

use std::borrow::Cow;
use std::hash::{DefaultHasher, Hash, Hasher};

use pagerkit_core::list::{Comparison, Condition, FieldInfo, Fields, Test, Value, ValueKind};
use pagerkit_core::{Error, ErrorKind, Result};

use super::narrowing::Part;
use super::{Dialect, Narrowing, RecentSelects, Select};

/// SQLite refuses an expression that is 1,000 deep, so a longer row of `OR`s is cut in two.
const LONGEST_ROW: usize = 32;

/// A value that a statement binds.
pub(crate) enum Wanted<'a> {
    /// As the field's own type.
    Typed(&'a FieldInfo, Value),
    /// As text, a number or a boolean.
    Plain(Value),
}

pub(crate) struct ConditionWriter<'a> {
    fields: &'a Fields,
    /// The place of the first field among the query's keys.
    first_key: usize,
    dialect: Dialect,
    narrowing: Narrowing,
    pub(crate) wanted: Vec<Wanted<'a>>,
}

impl<'a> ConditionWriter<'a> {
    pub(crate) fn new(fields: &'a Fields, first_key: usize, select: &Select) -> Self {
        Self {
            fields,
            first_key,
            dialect: select.dialect,
            narrowing: Narrowing::default(),
            wanted: Vec::new(),
        }
    }

    /// The keys of the fields that any request can use.
    pub(crate) fn usable_keys(&self) -> impl Iterator<Item = usize> + Clone + use<'a> {
        let is_used = |field: &&FieldInfo| {
            field.is_sortable() || field.is_searchable() || !field.operators().is_empty()
        };
        let (own, first_key) = (
            self.fields.iter().filter(|field| !field.is_custom()),
            self.first_key,
        );
        own.filter(is_used)
            .map(move |field| first_key + field.index())
    }

    pub(crate) fn write(
        &mut self,
        condition: &Condition,
        recent: &RecentSelects,
    ) -> Result<Narrowing> {
        self.condition(condition)?;
        let (mut narrowing, mut shape) =
            (std::mem::take(&mut self.narrowing), DefaultHasher::new());
        narrowing.parts.hash(&mut shape);
        narrowing.varies = !recent.admits(shape.finish());
        Ok(narrowing)
    }

    fn text(&mut self, text: impl Into<Cow<'static, str>>) -> &mut Self {
        self.narrowing.parts.push(Part::Text(text.into()));
        self
    }

    fn key(&mut self, field: &FieldInfo) -> &mut Self {
        let key = self.first_key + field.index();
        self.narrowing.keys.push(key);
        self.narrowing.parts.push(Part::Key(key));
        self
    }

    fn bind(&mut self, wanted: Wanted<'a>) -> &mut Self {
        self.narrowing.parts.push(Part::Operand(self.wanted.len()));
        self.wanted.push(wanted);
        self
    }

    fn bind_text(&mut self, text: impl Into<String>) -> &mut Self {
        self.bind(Wanted::Plain(Value::Text(text.into())))
    }

    fn joined<T>(
        &mut self,
        word: &'static str,
        parts: &[T],
        write: &impl Fn(&mut Self, &T) -> Result<()>,
    ) -> Result<()> {
        if let [only] = parts {
            return write(self, only);
        }
        self.text("(");
        let run = if parts.len() > LONGEST_ROW {
            parts.len().div_ceil(2)
        } else {
            1
        };
        for (at, part) in parts.chunks(run).enumerate() {
            self.text(if at > 0 { word } else { "" })
                .joined(word, part, write)?;
        }
        self.text(")");
        Ok(())
    }

    /// What it writes binds at least as tightly as `AND`.
    fn condition(&mut self, condition: &Condition) -> Result<()> {
        match condition {
            Condition::Field(name, test) => self.test(self.fields.column(name)?, test)?,
            Condition::All(all) if all.is_empty() => _ = self.text("1 = 1"),
            Condition::Any(any) if any.is_empty() => _ = self.text("1 = 0"),
            Condition::All(all) => self.joined(" AND ", all, &Self::condition)?,
            Condition::Any(any) => self.joined(" OR ", any, &Self::condition)?,
            Condition::Not(inner) => {
                self.text("(").condition(inner)?;
                self.text(") IS NOT TRUE");
            }
            Condition::Sql(text, values) => self.own_sql(text, values)?,
            _ => return Err(condition.unsupported("an SQL source")),
        }
        Ok(())
    }

    fn test(&mut self, field: &'a FieldInfo, test: &Test) -> Result<()> {
        let is_time_as_text = self.dialect.times_are_text && field.kind() == ValueKind::Timestamp;
        let typed = |value: &Value| Wanted::Typed(field, value.clone());
        match test {
            Test::Compare(comparison, value) if is_time_as_text => {
                self.time_as_text(field, *comparison, value)?
            }
            Test::In(values) if is_time_as_text => {
                self.joined(" OR ", values, &|writer, value| {
                    writer.time_as_text(field, Comparison::Eq, value)
                })?;
            }
            Test::Compare(comparison, value) => {
                _ = self
                    .key(field)
                    .text(" ")
                    .text(comparison.sign())
                    .text(" ")
                    .bind(typed(value))
            }
            Test::In(values) => {
                self.key(field)
                    .text(" IN ")
                    .joined_flat(values.iter().map(typed));
            }
            Test::Null(is_null) => {
                _ = self
                    .key(field)
                    .text(if *is_null { " IS NULL" } else { " IS NOT NULL" })
            }
            Test::Not(inner) => {
                self.text("(NOT (").test(field, inner)?;
                self.text("))");
            }
            Test::All(all) => {
                self.joined(" AND ", all, &|writer, test| writer.test(field, test))?
            }
            Test::Any(any) => self.joined(" OR ", any, &|writer, test| writer.test(field, test))?,
            _ => {
                let refuse = || {
                    Condition::Field(field.name().into(), test.clone()).unsupported("this dialect")
                };
                let (operator, pattern, after) = self.dialect.text_test(test).ok_or_else(refuse)?;
                let (open, close) = self.dialect.text_cast();
                self.text(open)
                    .key(field)
                    .text(close)
                    .text(operator)
                    .bind_text(pattern)
                    .text(after);
            }
        }
        Ok(())
    }

    fn joined_flat(&mut self, values: impl Iterator<Item = Wanted<'a>>) {
        for (at, value) in values.enumerate() {
            self.text(if at > 0 { ", " } else { "(" }).bind(value);
        }
        self.text(")");
    }

    /// Libraries and `CURRENT_TIMESTAMP` write a time in different ways: with a `T` or a space, a zone or none.
    /// They all start with a day that is within one of UTC's, which an index can use.
    fn time_as_text(
        &mut self,
        field: &FieldInfo,
        comparison: Comparison,
        value: &Value,
    ) -> Result<()> {
        use Comparison::{Eq, Ge, Gt, Le, Lt};

        let text = value.to_string();
        let day = text
            .get(..10)
            .filter(|_| matches!(value, Value::Date(_)))
            .ok_or_else(|| field.mismatch(value))?;
        let minute = format!("{day} {}", text.get(11..16).unwrap_or("00:00"));
        self.text("(");
        if matches!(comparison, Eq | Ge | Gt) {
            self.key(field)
                .text(" >= date(")
                .bind_text(day)
                .text(", '-1 day') AND ");
        }
        if matches!(comparison, Eq | Le | Lt) {
            // No day follows the year 9999.
            self.key(field)
                .text(" < coalesce(date(")
                .bind_text(day)
                .text(", '+2 days'), 'z') AND ");
        }
        // SQLite's functions round to milliseconds, so they get only the minute and the zone.
        self.text("(strftime('%Y-%m-%d %H:%M', substr(")
            .key(field)
            .text(", 1, 16) || ltrim(substr(");
        self.key(field)
            .text(", 17), ':.0123456789')), CAST(substr(");
        self.key(field)
            .text(", 18) AS real)) ")
            .text(comparison.sign());
        self.text(" (").bind_text(minute).text(", CAST(");
        self.bind_text(text.get(17..).unwrap_or("0"))
            .text(" AS real)))");
        Ok(())
    }

    fn own_sql(&mut self, sql: &'static str, values: &[Value]) -> Result<()> {
        let tokens = self.dialect.tokens(sql);
        let numbered = tokens
            .iter()
            .filter_map(|token| Some((token, token.text.strip_prefix('$')?.parse().ok()?)));
        let mut places: Vec<(_, usize)> = numbered.collect();
        if places.is_empty() && (self.dialect.question_mark_binds || !values.is_empty()) {
            places = tokens
                .iter()
                .filter(|token| token.is("?"))
                .zip(1..)
                .collect();
        }
        let numbers = || places.iter().map(|(_, number)| *number);
        if numbers().max().unwrap_or(0) != values.len() || numbers().any(|number| number == 0) {
            let message = format!(
                "the placeholders of the condition {sql:?} do not take its {} values",
                values.len()
            );
            return Err(Error::new(ErrorKind::Config, message));
        }
        // It sees the query's tables or only its columns, by the form. That must not change with the request.
        self.narrowing.keys.extend(self.usable_keys());
        let mut copied = 0;
        self.text("(");
        for (token, number) in places {
            let value = &values[number - 1];
            let (open, close) = match value {
                _ if !self.dialect.infers_bind_types => (" ", " "),
                Value::Integer(_) => (" CAST(", " AS bigint) "),
                Value::Float(_) => (" CAST(", " AS double precision) "),
                Value::Bool(_) => (" CAST(", " AS boolean) "),
                _ => (" CAST(", " AS text) "),
            };
            self.text(&sql[copied..token.at]);
            match value {
                Value::Null => self.text(" NULL "),
                _ => self
                    .text(open)
                    .bind(Wanted::Plain(value.clone()))
                    .text(close),
            };
            copied = token.end();
        }
        self.text(&sql[copied..]).text("\n)");
        Ok(())
    }
}
