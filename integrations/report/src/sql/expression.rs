//! An expression with its type, and how its values pass to and from the database.

use std::sync::Arc;

use super::FromCatalog;
use super::mysql_enum::MysqlEnum;
use super::sqlite_dates::{Epoch, in_one_form};
use super::text::sql;
use super::{Flavor, Sql, Value, ValueKind};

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
    /// On SQLite, it is seen to hold values of another type than its own, or it has no one type.
    pub(super) is_mixed: bool,
    pub(super) encoding: Encoding,
    /// On SQLite, some of its values, until it is [`settled`](Self::settled).
    pub(super) seen: Vec<Value>,
}

/// How values are stored, where their kind does not say it.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Encoding {
    Plain,
    /// On PostgreSQL, a domain over an enum, which has no operator until it is cast.
    EnumDomain,
    /// On MySQL.
    Enum(Arc<MysqlEnum>),
    /// A type of MariaDB's, such as `UUID`, which converts text by itself.
    Typed(String),
    /// On SQLite, dates as Unix times.
    Epoch(Epoch),
    /// On SQLite, dates in a form that it cannot read, such as this one.
    ForeignDates(String),
    /// On SQLite, text that is all dates in ISO 8601.
    DatesAsText,
    /// On SQLite, text that is all numbers, as an import from a spreadsheet leaves it.
    NumbersAsText,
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
            is_mixed: false,
            encoding: Encoding::Plain,
            seen: Vec::new(),
        }
    }

    /// SQLite's own number for a row.
    pub(crate) fn row_id(sql: Sql) -> Self {
        Self {
            is_nullable: false,
            ..Self::new(Flavor::Sqlite, sql, ValueKind::Integer)
        }
    }

    /// In place of [`settled`](Self::settled), for one that is only sorted by.
    #[must_use]
    pub(crate) fn as_stored(&self) -> Self {
        Self {
            seen: Vec::new(),
            ..self.clone()
        }
    }

    /// The same type, for other SQL.
    pub(crate) fn like(&self, sql: Sql) -> Self {
        Self {
            sql,
            is_nullable: true,
            ..self.clone()
        }
    }

    /// SQLite has neither dates nor decimals, so a declared type or a format's `hint` says what it is meant to hold.
    #[must_use]
    pub(crate) fn settled(mut self, hint: Option<ValueKind>) -> Self {
        let seen = std::mem::take(&mut self.seen);
        match (hint, self.kind) {
            _ if self.flavor != Flavor::Sqlite => self,
            (Some(ValueKind::Timestamp), _) | (_, ValueKind::Date | ValueKind::Timestamp) => {
                self.into_sqlite_dates(&seen)
            }
            (Some(ValueKind::Decimal), ValueKind::Float | ValueKind::Any) if self.is_derived => {
                self.into_sqlite_decimal(0)
            }
            (Some(ValueKind::Decimal), ValueKind::Float | ValueKind::Any) => Self {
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

    /// Whether it holds dates that can be grouped by their periods.
    pub(crate) fn has_periods(&self) -> bool {
        (self.kind.is_date() && self.foreign_dates().is_none())
            || self.encoding == Encoding::DatesAsText
    }

    /// The form of its dates, if they are text that the database cannot compare as dates.
    pub(crate) fn foreign_dates(&self) -> Option<&str> {
        match &self.encoding {
            Encoding::ForeignDates(form) => Some(form),
            _ => None,
        }
    }

    /// Whether a key that has it needs the stored value too. Two that are stored may convert to one, and
    /// saved cursors on times in seconds hold both.
    pub(crate) fn is_converted_from(&self, stored: &Self) -> bool {
        self.sql != stored.sql || self.encoding == Encoding::Epoch(Epoch::Seconds)
    }

    /// A column of its type, in a form that can be compared.
    pub(super) fn comparable(&self, column: Sql) -> Sql {
        match (&self.encoding, &self.cast) {
            (Encoding::EnumDomain, Some(base)) => sql!("CAST(", column, " AS ", &**base, ")"),
            _ => column,
        }
    }

    /// The kind that a request's value must be of.
    pub(crate) fn kind_asked(&self) -> ValueKind {
        match self.kind {
            ValueKind::Integer if self.is_derived => ValueKind::Decimal,
            // Its days may have times.
            ValueKind::Date if self.flavor == Flavor::Sqlite => ValueKind::Timestamp,
            kind => kind,
        }
    }

    /// The day, month or other period that a date lies in, as text that sorts.
    #[must_use]
    pub(crate) fn bucket(&self, bucket: Bucket) -> Self {
        let (date, pattern) = (self.in_utc(), bucket.pattern());
        let sql = match self.flavor {
            Flavor::Sqlite => self.sqlite_strftime(pattern),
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

    /// Its text, in which each of `from` becomes its capitals. `UPPER` knows only ASCII on SQLite, and in the C locale.
    #[must_use]
    pub(crate) fn with_capitals<'a>(&self, from: impl Iterator<Item = &'a str>) -> Self {
        let literal = |text: &str| match self.flavor {
            Flavor::Postgres => format!(
                "U&'{}'",
                String::from_iter(text.chars().map(|c| format!("\\+{:06x}", u32::from(c))))
            ),
            _ => format!("'{}'", text.replace('\'', "''")),
        };
        let changed = from.filter(|text| {
            self.flavor != Flavor::Mysql && !text.contains('\0') && text.to_uppercase() != *text
        });
        let cases = String::from_iter(changed.map(|text| {
            format!(
                " WHEN {} THEN {}",
                literal(text),
                literal(&text.to_uppercase())
            )
        }));
        match cases.is_empty() {
            true => self.clone(),
            false => self.like(sql!(
                "(CASE ", &self.sql, cases, " ELSE ", &self.sql, " END)"
            )),
        }
    }

    /// Terms that leave only such rows tied as are alike in all of `columns`. A server takes few terms, so it gets one.
    pub(crate) fn tie_breakers(columns: &[&Self]) -> Vec<Self> {
        let Some(flavor) = columns.first().map(|first| first.flavor) else {
            return Vec::new();
        };
        let each = |write: fn(&Sql) -> Sql| {
            Sql::list(", ", columns.iter().map(|column| write(&column.sql)))
        };
        let sql = match flavor {
            Flavor::Sqlite => return columns.iter().map(|column| column.exactly()).collect(),
            Flavor::Postgres => sql!("(CAST(ROW(", each(Sql::clone), ") AS text) COLLATE \"C\")"),
            Flavor::Mysql => {
                let digests = each(|value| sql!("COALESCE(SHA2(", value, ", 256), '')"));
                sql!("SHA2(CONCAT_WS(',', ", digests, "), 256)")
            }
        };
        vec![Self::new(flavor, sql, ValueKind::Text)]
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
        if let Encoding::Epoch(unit) = self.encoding {
            return Self::new(
                self.flavor,
                in_one_form(&self.sql, self.kind, unit),
                ValueKind::Text,
            );
        }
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
        let stored = match (&self.encoding, &value) {
            (Encoding::Epoch(unit), Value::Date(text) | Value::Text(text)) => unit.number(text),
            (Encoding::Enum(labels), Value::Text(_) | Value::Bytes(_)) => {
                labels.number_of(&value.to_name()).map(Value::from)
            }
            // Some drivers give it as bytes, which would be taken for its binary form.
            (Encoding::Typed(_), Value::Bytes(_)) => Some(value.to_name().into()),
            _ => None,
        };
        bound(self.flavor, stored.unwrap_or(value), self.cast.as_deref())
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
