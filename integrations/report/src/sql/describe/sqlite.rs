//! SQLite's types, from what is declared and from what its columns hold.

use pagerkit_core::Result;

use super::{SAMPLE, SAMPLED_BYTES, Undescribed, decimal_places, places_of};
use crate::sql::expression::Encoding;
use crate::sql::kind::{kind_of, moment, number};
use crate::sql::sqlite_dates::is_iso_date;
use crate::sql::text::sql;
use crate::sql::{Expression, Flavor, Relation, SchemaColumn, Sql, SqlSession, Value, ValueKind};

impl Relation {
    /// A declared type is only a hint there. The newest rows are read too, since a program may have changed its ways.
    pub(super) fn sample_sqlite(
        &self,
        session: &mut SqlSession,
        wanted: &[Undescribed<'_>],
    ) -> Result<Vec<Expression>> {
        if self.is_view && !wanted.iter().any(Undescribed::needs_sample) {
            return Ok(wanted
                .iter()
                .map(|each| on_sqlite(each, Vec::new()))
                .collect());
        }
        let start = |Undescribed { sql, .. }: &Undescribed<'_>| {
            sql!(
                "CASE typeof(",
                sql,
                ") WHEN 'blob' THEN x'' WHEN 'text' THEN substr(",
                sql,
                format!(", 1, {SAMPLED_BYTES}) ELSE "),
                sql,
                " END"
            )
        };
        let (select, mut rows) = (
            self.select(Sql::list(", ", wanted.iter().map(start))),
            Vec::new(),
        );
        let newest = self
            .row_id
            .iter()
            .map(|row_id| sql!(" ORDER BY ", row_id, " DESC"));
        for order in [Sql::default()].into_iter().chain(newest) {
            rows.extend(session.rows(&sql!(&select, order, format!(" LIMIT {SAMPLE}")))?);
        }
        let seen = |at: usize| {
            Vec::from_iter(
                rows.iter()
                    .map(|row| row[at].clone())
                    .filter(|value| *value != Value::Null),
            )
        };
        Ok(wanted
            .iter()
            .enumerate()
            .map(|(at, each)| on_sqlite(each, seen(at)))
            .collect())
    }
}

impl Undescribed<'_> {
    /// Whether it cannot be read by its declared type alone.
    fn needs_sample(&self) -> bool {
        self.has_date_format
            || self.column.is_none_or(|column| {
                declared_on_sqlite(Sql::default(), &column.declared)
                    .kind
                    .is_date()
            })
    }

    /// Whether it has the name of a column of text, whose first rows may only look like dates.
    fn is_named_as_text(&self) -> bool {
        let is_text = |column: &&SchemaColumn| {
            declared_on_sqlite(Sql::default(), &column.declared).kind == ValueKind::Text
        };
        self.is_name && !self.mentions.is_empty() && self.mentions.iter().all(is_text)
    }
}

/// By SQLite's rules of affinity, with the names that people use for dates and booleans.
fn declared_on_sqlite(sql: Sql, declared: &str) -> Expression {
    let has = |words: &[&str]| words.iter().any(|word| declared.contains(word));
    let kind = match () {
        () if has(&["int"]) && !has(&["point", "interval"]) => ValueKind::Integer,
        () if has(&["char", "clob", "text"]) => ValueKind::Text,
        () if has(&["blob"]) => ValueKind::Bytes,
        () if has(&["real", "floa", "doub"]) => ValueKind::Float,
        () if has(&["bool"]) => ValueKind::Bool,
        () if has(&["datetime", "timestamp"]) => ValueKind::Timestamp,
        () if has(&["date"]) => ValueKind::Date,
        () if places_of(declared).is_some() => ValueKind::Decimal,
        () => ValueKind::Any,
    };
    Expression {
        places: places_of(declared).unwrap_or(0),
        ..Expression::new(Flavor::Sqlite, sql, kind)
    }
}

fn on_sqlite(wanted: &Undescribed<'_>, seen: Vec<Value>) -> Expression {
    let mut described = match wanted.column {
        Some(column) => Expression {
            is_nullable: column.is_nullable,
            ..declared_on_sqlite(wanted.sql.clone(), &column.declared)
        },
        None => undeclared_on_sqlite(wanted, &seen),
    };
    if wanted.column.is_some_and(|column| column.lacks_collation) {
        described.sql = sql!("(", described.sql, " COLLATE BINARY)");
    }
    // An import leaves blank text where a value is missing.
    let filled = || {
        seen.iter()
            .filter(|value| !value.as_str().is_some_and(|text| text.trim().is_empty()))
    };
    let all_texts = |is: fn(&str) -> bool| {
        filled().next().is_some() && filled().all(|value| value.as_str().is_some_and(is))
    };
    let (declared, held) = (described.kind, kind_of(filled()));
    let is_as_declared = match declared {
        ValueKind::Any => false,
        ValueKind::Text | ValueKind::Bytes => held == declared,
        _ => held.is_number() || declared.is_date(),
    };
    described.is_mixed =
        declared == ValueKind::Any || (filled().next().is_some() && !is_as_declared);
    if held == ValueKind::Text && (declared.is_number() || declared == ValueKind::Bytes) {
        described.kind = ValueKind::Any;
    }
    if matches!(described.kind, ValueKind::Text | ValueKind::Any) && all_texts(is_iso_date) {
        described.encoding = Encoding::DatesAsText;
    } else if described.kind == ValueKind::Text && all_texts(is_amount) {
        described.encoding = Encoding::NumbersAsText;
    }
    Expression { seen, ..described }
}

/// A number with a leading zero, such as a postal code, is a name.
fn is_amount(text: &str) -> bool {
    let text = text.trim();
    number(text).is_some() && !matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..])
}

fn undeclared_on_sqlite(wanted: &Undescribed<'_>, seen: &[Value]) -> Expression {
    let is_date = |value: &Value| moment(&value.to_string()).is_some();
    let kind = match kind_of(seen) {
        ValueKind::Text if seen.iter().all(is_date) && !wanted.is_named_as_text() => {
            ValueKind::Timestamp
        }
        kind => kind,
    };
    let sampled = Expression {
        is_derived: true,
        ..Expression::new(Flavor::Sqlite, wanted.sql.clone(), kind)
    };
    match decimal_places(wanted) {
        Some(places) if kind == ValueKind::Float => sampled.into_sqlite_decimal(places),
        _ => sampled,
    }
}
