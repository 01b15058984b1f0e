//! The values that a driver gives, as people and programs are given them.

use std::borrow::Cow;

use super::expression::{Encoding, ZONED};
use super::kind::number;
use super::{Expression, Flavor, FromCatalog, Value, ValueKind};

/// The digits that a float is sure to keep of a decimal.
const SURE_DIGITS: usize = 15;

impl Expression {
    /// The digits of a sum of its floats that their errors leave alone.
    pub(crate) fn digits_of_sum(&self) -> usize {
        if self.is_single { 7 } else { 12 }
    }

    /// What the driver gave, as the column's kind.
    pub(crate) fn present<'a>(&self, raw: &'a Value) -> Cow<'a, Value> {
        if let (Encoding::Epoch(unit), Value::Integer(number)) = (&self.encoding, raw)
            && let Some(text) = unit.text(*number, self.kind)
        {
            return Cow::Owned(Value::Date(text));
        }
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
