//! What a column holds, and how a request's text is read as such a value.

use jiff::civil::{Date, DateTime};
use jiff::{Timestamp, tz::TimeZone};

use super::Value;

/// MySQL's decimals have at most 65 digits, 30 of them after the point.
const MOST_WHOLE_DIGITS: usize = 35;
const MOST_PLACES: usize = 30;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum ValueKind {
    Bool,
    Integer,
    Float,
    Decimal,
    Text,
    Date,
    Timestamp,
    Bytes,
    /// Of no one kind, as a column of SQLite may be.
    #[default]
    Any,
}

impl ValueKind {
    pub(crate) fn is_number(self) -> bool {
        matches!(self, Self::Integer | Self::Float | Self::Decimal)
    }

    pub(crate) fn is_date(self) -> bool {
        matches!(self, Self::Date | Self::Timestamp)
    }

    /// The one kind that all of these values are of.
    pub(crate) fn of<'a>(values: impl IntoIterator<Item = &'a Value>) -> Self {
        let kinds = values.into_iter().filter_map(|value| match value {
            Value::Null => None,
            Value::Bool(_) => Some(Self::Bool),
            Value::Integer(_) => Some(Self::Integer),
            Value::Float(_) => Some(Self::Float),
            Value::Decimal(_) => Some(Self::Decimal),
            Value::Text(_) | Value::RawText(_) => Some(Self::Text),
            Value::Date(_) => Some(Self::Timestamp),
            Value::Bytes(_) => Some(Self::Bytes),
        });
        let common = kinds.reduce(|one, other| match (one, other) {
            _ if one == other => one,
            (Self::Integer, wider) | (wider, Self::Integer) if wider.is_number() => wider,
            _ => Self::Any,
        });
        common.unwrap_or_default()
    }

    /// The value that `text` stands for, or else what was expected.
    pub(crate) fn parse(self, text: &str) -> Result<Value, &'static str> {
        let word = text.trim();
        match self {
            _ if text.contains('\0') => Err("text without a NUL character"),
            Self::Text => Ok(text.into()),
            Self::Any => Ok(number(word).unwrap_or_else(|| text.into())),
            Self::Bool => match word.to_ascii_lowercase().as_str() {
                "true" | "1" => Ok(true.into()),
                "false" | "0" => Ok(false.into()),
                _ => Err("true or false"),
            },
            Self::Integer => number(word)
                .filter(|_| !word.contains('.'))
                .ok_or("a whole number"),
            Self::Decimal => number(word).ok_or("a number"),
            Self::Float => {
                let number = word.parse().ok().filter(|number: &f64| number.is_finite());
                number.map(Value::Float).ok_or("a number")
            }
            Self::Date => day(word)
                .map(|day| Value::Date(day.to_string()))
                .ok_or("a date, such as 2025-03-01"),
            Self::Timestamp => {
                let day = day(word).map(|day| day.to_string());
                let time = || moment(word).map(|time| time.to_string().replace('T', " "));
                day.or_else(time)
                    .map(Value::Date)
                    .ok_or("a date, such as 2025-03-01 or 2025-03-01 14:30")
            }
            Self::Bytes => hex::decode(word)
                .map(Value::Bytes)
                .map_err(|_| "bytes in hexadecimal"),
        }
    }
}

pub(super) fn number(text: &str) -> Option<Value> {
    if let Ok(number) = text.parse() {
        return Some(Value::Integer(number));
    }
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (whole, places) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let is_number = whole.len() + places.len() > 0
        && whole.len() <= MOST_WHOLE_DIGITS
        && places.len() <= MOST_PLACES
        && whole
            .bytes()
            .chain(places.bytes())
            .all(|byte| byte.is_ascii_digit());
    is_number.then(|| Value::Decimal(text.trim_start_matches('+').to_owned()))
}

pub(super) fn day(text: &str) -> Option<Date> {
    moment(text)
        .filter(|_| text.len() == "2025-03-01".len())
        .map(DateTime::date)
}

/// Reads a day, or a day and a time, in ISO 8601. One with an offset becomes UTC.
pub(crate) fn moment(text: &str) -> Option<DateTime> {
    let in_utc = |time: Timestamp| TimeZone::UTC.to_datetime(time);
    let has_dashes = text.as_bytes().get(4) == Some(&b'-');
    let time: DateTime = text.parse().map(in_utc).or_else(|_| text.parse()).ok()?;
    (has_dashes && time.year() >= 1).then_some(time)
}
