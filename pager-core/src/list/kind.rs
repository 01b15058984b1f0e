//! What a field holds, and how a request's text is read as such a value.

use jiff::civil::{Date, DateTime};
use jiff::{Timestamp, tz::TimeZone};

use super::Value;
use crate::message::{quoted, unknown};

/// MySQL's decimals have at most 65 digits, 30 of them after the point.
const MOST_WHOLE_DIGITS: usize = 35;
const MOST_PLACES: usize = 30;

const LONGEST_VALUE: usize = 2000;

/// What a field holds. It decides how a value is read, the usual operators, and the form's control.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueKind {
    /// True or false.
    Bool,
    /// A whole number.
    Integer,
    /// A binary floating-point number.
    Float,
    /// An exact number.
    Decimal,
    /// Text, which can be searched.
    Text,
    /// A day.
    Date,
    /// A day and a time. One that has an offset is taken to UTC.
    Timestamp,
    /// Bytes, written in hexadecimal.
    Bytes,
    /// A UUID, as text in lower case with hyphens.
    Uuid,
    /// One of a few names, as of an enum.
    Choice(&'static [Choice]),
    /// Text that is only compared whole, as an id is.
    Opaque,
    /// Of no one kind, as a column of SQLite may be.
    #[default]
    Any,
}

/// One value of a [`ValueKind::Choice`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Choice {
    name: &'static str,
    label: &'static str,
}

impl Choice {
    /// A name for URLs and JSON, and a label for people.
    pub const fn new(name: &'static str, label: &'static str) -> Self {
        Self { name, label }
    }

    /// Its name in URLs and JSON.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What people see.
    pub fn label(&self) -> &'static str {
        self.label
    }
}

impl ValueKind {
    /// Whether it is a number of any kind.
    pub const fn is_number(self) -> bool {
        matches!(self, Self::Integer | Self::Float | Self::Decimal)
    }

    /// Whether it is a day, with or without a time.
    pub const fn is_date(self) -> bool {
        matches!(self, Self::Date | Self::Timestamp)
    }

    /// Its choices, if it is a [`Choice`](Self::Choice).
    pub fn choices(self) -> &'static [Choice] {
        match self {
            Self::Choice(choices) => choices,
            _ => &[],
        }
    }

    /// The value that `text` stands for, or else a message for the client.
    ///
    /// ```
    /// # use pagerkit_core::list::{Value, ValueKind};
    /// assert_eq!(ValueKind::Timestamp.parse("2025-03-01T14:30+01:00"), Ok(Value::Date("2025-03-01 13:30:00".into())));
    /// assert_eq!(ValueKind::Integer.parse("1.5").unwrap_err(), r#"expected a whole number, not "1.5""#);
    /// ```
    pub fn parse(self, text: &str) -> Result<Value, String> {
        if text.len() > LONGEST_VALUE {
            return Err(format!("a value can have at most {LONGEST_VALUE} bytes"));
        }
        let Self::Choice(choices) = self else {
            let refuse = |expected: &str| format!("expected {expected}, not {}", quoted(text));
            return self.read(text).map_err(refuse);
        };
        let (word, names) = (text.trim(), || choices.iter().map(Choice::name));
        (names().find(|name| *name == word))
            .or_else(|| names().find(|name| name.eq_ignore_ascii_case(word)))
            .map(Value::from)
            .ok_or_else(|| unknown("value", text, names()))
    }

    /// The error is what was expected.
    fn read(self, text: &str) -> Result<Value, &'static str> {
        let word = text.trim();
        match self {
            _ if text.contains('\0') => Err("text without a NUL character"),
            Self::Text => Ok(text.into()),
            Self::Opaque | Self::Choice(_) => Ok(word.into()),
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
            Self::Timestamp => (day(word).map(|day| Value::Date(day.to_string())))
                .or_else(|| moment(word).map(time_value))
                .ok_or("a date, such as 2025-03-01 or 2025-03-01 14:30"),
            Self::Bytes => hex::decode(word)
                .map(Value::Bytes)
                .map_err(|_| "bytes in hexadecimal"),
            Self::Uuid => uuid(word).map(Value::Text).ok_or("a UUID"),
        }
    }
}

fn number(text: &str) -> Option<Value> {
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

/// It may be in capitals, in braces, or without hyphens.
fn uuid(text: &str) -> Option<String> {
    let bytes = hex::decode(text.trim_matches(['{', '}']).replace('-', "")).ok()?;
    let groups = (bytes.len() == 16).then_some([0..4, 4..6, 6..8, 8..10, 10..16])?;
    Some(groups.map(|group| hex::encode(&bytes[group])).join("-"))
}

pub(super) fn day(text: &str) -> Option<Date> {
    moment(text)
        .filter(|_| text.len() == "2025-03-01".len())
        .map(DateTime::date)
}

/// Reads a day, or a day and a time, in ISO 8601. One with an offset becomes UTC.
pub(super) fn moment(text: &str) -> Option<DateTime> {
    let in_utc = |time: Timestamp| TimeZone::UTC.to_datetime(time);
    let has_dashes = text.as_bytes().get(4) == Some(&b'-');
    let time: DateTime = text.parse().map(in_utc).or_else(|_| text.parse()).ok()?;
    (has_dashes && time.year() >= 1).then_some(time)
}

pub(super) fn time_value(time: DateTime) -> Value {
    Value::Date(time.to_string().replace('T', " "))
}
