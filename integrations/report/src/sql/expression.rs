//! An expression with its type, and how its values pass to and from the database.

use std::borrow::Cow;

use super::FromCatalog;
use super::kind::number;
use super::text::sql;
use super::{Flavor, Sql, Value, ValueKind};

/// The digits that a float is sure to keep of a decimal.
const SURE_DIGITS: usize = 15;

pub(super) const ZONED: &str = "timestamp with time zone";

/// A collation of PostgreSQL that takes no two texts for the same, as `LIKE` needs.
pub(super) const STRICT: &str = r#" COLLATE "default""#;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Expression {
    pub(super) sql: Sql,
    pub(super) flavor: Flavor,
    pub(crate) kind: ValueKind,
    /// The places that a decimal is written with, at least.
    pub(crate) places: usize,
    pub(crate) is_nullable: bool,
    /// The PostgreSQL type of a value that travels as text.
    pub(super) cast: Option<String>,
    /// A float of 32 bits.
    pub(super) is_single: bool,
    /// Its kind is from a sample or from arithmetic, and no schema says so.
    pub(super) is_derived: bool,
    /// MySQL text whose character set lacks some characters.
    pub(super) is_narrow: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bucket {
    Year,
    Month,
    Day,
    Hour,
}

impl Bucket {
    pub(crate) const ALL: [(&str, Self); 4] = [
        ("year", Self::Year),
        ("month", Self::Month),
        ("day", Self::Day),
        ("hour", Self::Hour),
    ];

    /// Its text, in `strftime`'s letters.
    pub(crate) fn pattern(self) -> &'static str {
        ["%Y", "%Y-%m", "%Y-%m-%d", "%Y-%m-%d %H:00"][self as usize]
    }

    pub(crate) fn example(self) -> &'static str {
        ["2025", "2025-03", "2025-03-01", "2025-03-01 14:00"][self as usize]
    }

    /// When the period starts, in seconds, if `text` names one.
    pub(crate) fn start_of(self, text: &str) -> Option<i64> {
        let start = super::moment(&format!("{text}{}", "0001-01-01 00:00".get(text.len()..)?))?;
        let seconds = start.duration_since(jiff::civil::DateTime::ZERO).as_secs();
        (start.strftime(self.pattern()).to_string() == text).then_some(seconds)
    }
}

impl Expression {
    pub(super) fn new(flavor: Flavor, sql: Sql, kind: ValueKind) -> Self {
        Self {
            sql,
            flavor,
            kind,
            places: 0,
            is_nullable: true,
            cast: None,
            is_single: false,
            is_derived: false,
            is_narrow: false,
        }
    }

    pub(crate) fn sql(&self) -> &Sql {
        &self.sql
    }

    /// The same type, for other SQL.
    pub(super) fn like(&self, sql: Sql) -> Self {
        Self {
            sql,
            is_nullable: true,
            ..self.clone()
        }
    }

    /// Takes a format's word for what SQLite does not declare: that it holds decimals.
    #[must_use]
    pub(crate) fn into_decimals(self) -> Self {
        match (self.flavor, self.kind) {
            (Flavor::Sqlite, ValueKind::Float | ValueKind::Any) if self.is_derived => {
                self.into_sqlite_decimal(0)
            }
            (Flavor::Sqlite, ValueKind::Float | ValueKind::Any) => Self {
                is_derived: self.kind == ValueKind::Any,
                kind: ValueKind::Decimal,
                ..self
            },
            _ => self,
        }
    }

    /// SQLite's arithmetic is binary, so `0.99 * 3` needs rounding to be 2.97.
    pub(super) fn into_sqlite_decimal(self, places: usize) -> Self {
        let sql = sql!(
            "CASE typeof(",
            &self.sql,
            ") WHEN 'real' THEN ROUND(",
            &self.sql,
            ", 9) ELSE ",
            &self.sql,
            " END"
        );
        Self {
            sql: sql.in_brackets(),
            kind: ValueKind::Decimal,
            places,
            is_derived: true,
            ..self
        }
    }

    /// The kind that a request's value must be of.
    pub(crate) fn kind_asked(&self) -> ValueKind {
        match self.kind {
            ValueKind::Integer if self.is_derived => ValueKind::Decimal,
            kind => kind,
        }
    }

    /// The day, month or other period that a date lies in, as text that sorts.
    #[must_use]
    pub(crate) fn bucket(&self, bucket: Bucket) -> Self {
        let (date, pattern) = (self.in_utc(), bucket.pattern());
        let sql = match self.flavor {
            Flavor::Sqlite => sql!("strftime('", pattern, "', ", date, ", 'auto')"),
            Flavor::Mysql => sql!("DATE_FORMAT(", date, ", '", pattern, "')"),
            Flavor::Postgres => {
                let pattern =
                    ["YYYY", "YYYY-MM", "YYYY-MM-DD", "YYYY-MM-DD HH24:00"][bucket as usize];
                sql!("to_char(", date, ", '", pattern, "')")
            }
        };
        Self::new(self.flavor, sql, ValueKind::Text)
    }

    /// The first letters of its text, in capitals.
    #[must_use]
    pub(crate) fn initials(&self, letters: u32) -> Self {
        let sql = sql!(
            "UPPER(SUBSTR(",
            self.as_text().sql,
            format!(", 1, {letters}))")
        );
        Self::new(self.flavor, sql, ValueKind::Text)
    }

    /// An expression that ties only where the values are the same, whatever their collation.
    #[must_use]
    pub(crate) fn exactly(&self) -> Self {
        match (self.flavor, self.kind) {
            (Flavor::Sqlite, ValueKind::Text | ValueKind::Any) => Self {
                sql: sql!("(", &self.sql, " COLLATE BINARY)"),
                ..self.clone()
            },
            (Flavor::Mysql, ValueKind::Text) => Self::new(
                self.flavor,
                sql!("CAST(", &self.sql, " AS BINARY)"),
                ValueKind::Bytes,
            ),
            (Flavor::Postgres, ValueKind::Text) => Self::new(
                self.flavor,
                sql!("(", self.as_text().sql, STRICT, ")"),
                ValueKind::Text,
            ),
            _ => self.clone(),
        }
    }

    pub(super) fn as_text(&self) -> Self {
        let sql = match self.flavor {
            Flavor::Postgres if self.kind.is_date() => {
                sql!("replace(", self.selected(), ", 'T', ' ')")
            }
            Flavor::Mysql => sql!("CONVERT(", &self.sql, " USING utf8mb4)"),
            // With the zeros that it is shown with.
            Flavor::Sqlite if self.kind == ValueKind::Decimal => {
                let (value, places) = (&self.sql, self.places);
                sql!(
                    "CASE WHEN ROUND(",
                    value,
                    format!(", {places}) = "),
                    value,
                    format!(" THEN printf('%.{places}f', "),
                    value,
                    ") ELSE CAST(",
                    value,
                    " AS text) END"
                )
            }
            _ => sql!("CAST(", &self.sql, " AS text)"),
        };
        Self::new(self.flavor, sql, ValueKind::Text)
    }

    fn in_utc(&self) -> Sql {
        match self.cast.as_deref() {
            Some(ZONED) => sql!("(", &self.sql, " AT TIME ZONE 'UTC')"),
            _ => self.sql.clone(),
        }
    }

    /// As it stands in a select list. No conversion keeps the column's name, which `ORDER BY` would
    /// take for the column.
    pub(super) fn selected(&self) -> Sql {
        match self.cast {
            None => self.sql.clone(),
            // Unlike a cast, this does not depend on `DateStyle`.
            Some(_) if self.kind.is_date() => sql!("(to_json(", self.in_utc(), ") #>> '{}')"),
            Some(_) => sql!("(CAST(", &self.sql, " AS text) || '')"),
        }
    }

    /// One of its values, as something to compare it with.
    pub(super) fn bind(&self, value: Value) -> Sql {
        bound(self.flavor, value, self.cast.as_deref())
    }

    /// Whether the database could have given this value. A cursor is the client's to forge.
    pub(crate) fn could_give(&self, value: &Value) -> bool {
        match (self.flavor, value) {
            (_, Value::Null) => self.is_nullable,
            (Flavor::Sqlite, _) => true,
            (Flavor::Mysql, Value::Float(number)) => number.is_finite(),
            (Flavor::Mysql, Value::Decimal(digits)) => {
                digits.len() <= 67 && digits.parse::<f64>().is_ok_and(f64::is_finite)
            }
            (Flavor::Mysql, Value::Date(_)) => self.kind.is_date() || self.kind == ValueKind::Any,
            (Flavor::Mysql, Value::Text(_) | Value::Bytes(_)) => {
                !self.kind.is_number() && !self.kind.is_date()
            }
            (Flavor::Mysql, _) => !self.kind.is_date(),
            (_, Value::Text(text)) => {
                !text.contains('\0') && (self.cast.is_some() || self.kind == ValueKind::Text)
            }
            _ => self.cast.is_none() && super::kind_of([value]) == self.kind,
        }
    }

    /// Whether it has this value, which may be null.
    pub(crate) fn is(&self, value: &Value) -> Sql {
        match value {
            Value::Null => sql!(&self.sql, " IS NULL"),
            _ => sql!(&self.sql, " = ", self.bind(value.clone())),
        }
    }

    /// What the driver gave, as the column's kind.
    pub(crate) fn present<'a>(&self, raw: &'a Value) -> Cow<'a, Value> {
        Cow::Owned(match (self.kind, raw) {
            (_, Value::RawText(_)) => raw.to_string().into(),
            (ValueKind::Text, Value::Bytes(_)) if self.flavor == Flavor::Mysql => {
                raw.to_name().into()
            }
            (ValueKind::Bool, Value::Integer(number @ 0..=1)) => Value::Bool(*number == 1),
            (ValueKind::Float, Value::Float(number)) if self.is_single => {
                Value::Float((*number as f32).to_string().parse().unwrap_or(*number))
            }
            (ValueKind::Date | ValueKind::Timestamp, Value::Text(text))
                if self.flavor == Flavor::Postgres =>
            {
                let is_zoned = self.cast.as_deref() == Some(ZONED)
                    && text.ends_with(|c: char| c.is_ascii_digit());
                Value::Date(text.replacen('T', " ", 1) + if is_zoned { "Z" } else { "" })
            }
            (ValueKind::Date | ValueKind::Timestamp, Value::Text(text))
                if super::moment(text).is_some() =>
            {
                Value::Date(text.clone())
            }
            (ValueKind::Integer, Value::Decimal(digits)) => {
                number(digits).unwrap_or_else(|| raw.clone())
            }
            (ValueKind::Integer, Value::Text(digits)) if self.cast.is_some() => {
                number(digits).unwrap_or_else(|| Value::Decimal(digits.clone()))
            }
            (ValueKind::Decimal, Value::Text(digits)) if self.cast.is_some() => {
                self.decimal(digits.clone())
            }
            (ValueKind::Decimal, Value::Decimal(digits)) => self.decimal(digits.clone()),
            (ValueKind::Decimal, Value::Integer(number)) => self.decimal(number.to_string()),
            (ValueKind::Decimal, Value::Float(number)) if number.is_finite() => {
                let sure = || {
                    format!("{number:.*e}", SURE_DIGITS - 1)
                        .parse()
                        .unwrap_or(*number)
                };
                // Adding zero turns -0 into 0.
                self.decimal((if self.is_derived { sure() } else { *number } + 0.0).to_string())
            }
            _ => return Cow::Borrowed(raw),
        })
    }

    /// With no fewer places than the column has and, if it is computed, no idle zeros beyond them.
    fn decimal(&self, digits: String) -> Value {
        let (whole, places) = digits.split_once('.').unwrap_or((&digits, ""));
        let places = if self.is_derived {
            places.trim_end_matches('0')
        } else {
            places
        };
        Value::Decimal(match places.len().max(self.places) {
            _ if !whole.ends_with(|c: char| c.is_ascii_digit()) => digits,
            0 => whole.to_owned(),
            width => format!("{whole}.{places:0<width$}"),
        })
    }
}

/// A bind, in a type that the driver has, and converted to the one that the database needs.
pub(super) fn bound(flavor: Flavor, value: Value, cast: Option<&str>) -> Sql {
    let cast_to = |text: String, cast: &str| sql!("CAST(", Sql::bind(text), " AS ", cast, ")");
    match (flavor, value) {
        (_, Value::Null) => "NULL".into(),
        (Flavor::Postgres, Value::Decimal(text)) => cast_to(text, "numeric"),
        (Flavor::Postgres, Value::Date(text) | Value::Text(text)) if cast == Some(ZONED) => {
            sql!("(", cast_to(text, "timestamp"), " AT TIME ZONE 'UTC')")
        }
        (Flavor::Postgres, Value::Date(text)) => cast_to(text, cast.unwrap_or("timestamp")),
        (Flavor::Postgres, Value::Text(text)) => cast_to(text, cast.unwrap_or("text")),
        // As text, it would be compared as a float.
        (Flavor::Mysql, Value::Decimal(text)) => {
            let places = text.split_once('.').map_or(0, |(_, places)| places.len());
            cast_to(text, &format!("DECIMAL(65, {})", places.min(30)))
        }
        (Flavor::Sqlite, Value::Decimal(text)) => Sql::bind(text.parse::<f64>().unwrap_or(0.0)),
        (Flavor::Sqlite, Value::RawText(bytes)) => sql!("CAST(", Sql::bind(bytes), " AS TEXT)"),
        (Flavor::Sqlite | Flavor::Mysql, Value::Bool(value)) => Sql::bind(i64::from(value)),
        (_, Value::RawText(bytes)) => Sql::bind(bytes),
        (_, Value::Date(text)) => Sql::bind(text),
        (_, value) => Sql::bind(value),
    }
}
