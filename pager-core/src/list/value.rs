//! One value of a field, whatever its Rust type.

use std::cmp::Ordering;
use std::fmt;

use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::kind::moment;

/// A value of a row, or of a bound parameter.
///
/// It displays as plain text, in which null is empty and bytes are hexadecimal. JSON has the same
/// text for decimals, dates, bytes and numbers that are not finite.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// No value.
    #[default]
    Null,
    /// True or false.
    Bool(bool),
    /// A whole number.
    Integer(i64),
    /// A binary floating-point number.
    Float(f64),
    /// An exact number, such as `-12.50`.
    Decimal(String),
    /// Text. What was not UTF-8 is U+FFFD.
    Text(String),
    /// A day, such as `2025-03-01`, or a day and a time, such as `2025-03-01 14:30:00`.
    Date(String),
    /// A blob.
    Bytes(Vec<u8>),
    /// Text that is not UTF-8, from a report's driver. A cursor needs its bytes; a report's `Row` has `Text`.
    RawText(Vec<u8>),
}

impl Value {
    /// The number, if it is an `Integer`. Read an id this way, since a float would round a large one.
    ///
    /// ```
    /// # use pagerkit_core::list::Value;
    /// assert_eq!(Value::from(i64::MAX).as_i64(), Some(i64::MAX));
    /// assert_eq!(Value::from(1.5).as_i64(), None);
    /// ```
    pub fn as_i64(&self) -> Option<i64> {
        match self {
            Self::Integer(number) => Some(*number),
            _ => None,
        }
    }

    /// The text, if it is `Text`. Any value has `to_string`.
    ///
    /// ```
    /// # use pagerkit_core::list::Value;
    /// assert_eq!((Value::from("a").as_str(), Value::Null.as_str()), (Some("a"), None));
    /// ```
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The nearest float, if it is a number of any kind.
    ///
    /// ```
    /// # use pagerkit_core::list::Value;
    /// assert_eq!(Value::Decimal("1.50".into()).as_f64(), Some(1.5));
    /// assert_eq!(Value::from("1.50").as_f64(), None);
    /// ```
    pub fn as_f64(&self) -> Option<f64> {
        match self {
            Self::Integer(number) => Some(*number as f64),
            Self::Float(number) => Some(*number),
            Self::Decimal(digits) => digits.parse().ok(),
            _ => None,
        }
    }

    /// Orders two values in memory. Null is first, numbers are exact, and texts go by code point. Values of
    /// different kinds go by their kind.
    ///
    /// ```
    /// # use pagerkit_core::list::Value;
    /// assert!(Value::Decimal("9.50".into()).compare(&Value::from(10)).is_lt());
    /// ```
    pub fn compare(&self, other: &Self) -> Ordering {
        let rank = |value: &Self| match value {
            Self::Null => 0,
            Self::Bool(_) => 1,
            Self::Integer(_) | Self::Float(_) | Self::Decimal(_) => 2,
            Self::Date(_) => 3,
            Self::Text(_) => 4,
            _ => 5,
        };
        match (self, other) {
            (Self::Integer(one), Self::Integer(other)) => one.cmp(other),
            (Self::Float(one), Self::Float(other)) => compare_floats(*one, *other),
            (Self::Text(one), Self::Text(other)) => one.cmp(other),
            (Self::Date(one), Self::Date(other)) => match (sortable(one), sortable(other)) {
                (Some(one), Some(other)) => one.cmp(other),
                _ => moment(one).cmp(&moment(other)),
            },
            _ if rank(self) != rank(other) => rank(self).cmp(&rank(other)),
            _ if rank(self) == 2 => compare_numbers(self, other),
            _ => self.to_string().cmp(&other.to_string()),
        }
    }
}

/// A date as text that sorts in the order of time, if it is in our own form. To parse it would cost far more.
fn sortable(date: &str) -> Option<&str> {
    const FORM: &[u8] = b"0000-00-00 00:00:00.000000000";
    let fits = |(byte, form): (u8, &u8)| byte == *form || (*form == b'0' && byte.is_ascii_digit());
    let is_ours = matches!(date.len(), 10 | 19 | 21..=29) && date.bytes().zip(FORM).all(fits);
    let date = match date.len() {
        ..=19 => date,
        _ => date.trim_end_matches('0').trim_end_matches('.'),
    };
    is_ours.then(|| date.strip_suffix(" 00:00:00").unwrap_or(date))
}

/// NaN comes after every number.
fn compare_floats(one: f64, other: f64) -> Ordering {
    (one.partial_cmp(&other)).unwrap_or_else(|| one.is_nan().cmp(&other.is_nan()))
}

/// Rounding keeps the order, so the digits matter only where the floats are equal.
fn compare_numbers(one: &Value, other: &Value) -> Ordering {
    let digits = |value: &Value| {
        let text = value.to_string();
        let unsigned = text.trim_start_matches(['-', '+', '0']);
        let (whole, places) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let is_plain = unsigned
            .bytes()
            .all(|byte| byte == b'.' || byte.is_ascii_digit());
        is_plain.then(|| (whole.len(), [whole, places.trim_end_matches('0')].concat()))
    };
    let [near, other_near] = [one, other].map(|value| value.as_f64().unwrap_or(f64::NAN));
    compare_floats(near, other_near).then_with(|| match (digits(one), digits(other)) {
        (Some(one), Some(other)) if near < 0.0 => other.cmp(&one),
        (Some(one), Some(other)) => one.cmp(&other),
        _ => Ordering::Equal,
    })
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => Ok(()),
            Self::Bool(value) => value.fmt(f),
            Self::Integer(number) => number.fmt(f),
            Self::Float(number) if *number != 0.0 && !(1e-9..1e21).contains(&number.abs()) => {
                write!(f, "{number:e}")
            }
            Self::Float(number) => number.fmt(f),
            Self::Decimal(text) | Self::Text(text) | Self::Date(text) => f.write_str(text),
            Self::Bytes(bytes) => f.write_str(&hex::encode(bytes)),
            Self::RawText(bytes) => f.write_str(&String::from_utf8_lossy(bytes)),
        }
    }
}

macro_rules! from {
    ($($variant:ident: $($type:ty),*;)*) => {$($(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )*)*};
}

from! {
    Bool: bool;
    Integer: i32, i64, u32;
    Float: f64;
    Text: &str, String;
    Bytes: Vec<u8>;
}

impl From<u64> for Value {
    fn from(number: u64) -> Self {
        i64::try_from(number).map_or_else(|_| Self::Decimal(number.to_string()), Self::Integer)
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, T::into)
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_none(),
            Self::Bool(value) => serializer.serialize_bool(*value),
            Self::Integer(number) => serializer.serialize_i64(*number),
            Self::Float(number) if number.is_finite() => serializer.serialize_f64(*number),
            other => serializer.collect_str(other),
        }
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ScalarVisitor)
    }
}

struct ScalarVisitor;

macro_rules! visit {
    ($($method:ident($type:ty),)*) => {$(
        fn $method<E: de::Error>(self, value: $type) -> Result<Value, E> {
            Ok(value.into())
        }
    )*};
}

impl<'de> Visitor<'de> for ScalarVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("text, a number, true or false")
    }

    visit! {
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_f64(f64),
        visit_str(&str),
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Value, E> {
        Ok(bytes.to_vec().into())
    }

    fn visit_unit<E: de::Error>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }
}
