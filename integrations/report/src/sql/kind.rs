//! Reading values whose kind is not known in advance.

use jiff::civil::DateTime;

use super::{Value, ValueKind};

/// The one kind that all of these values are of.
pub(crate) fn kind_of<'a>(values: impl IntoIterator<Item = &'a Value>) -> ValueKind {
    let kinds = values.into_iter().filter_map(|value| match value {
        Value::Null => None,
        Value::Bool(_) => Some(ValueKind::Bool),
        Value::Integer(_) => Some(ValueKind::Integer),
        Value::Float(_) => Some(ValueKind::Float),
        Value::Decimal(_) => Some(ValueKind::Decimal),
        Value::Date(_) => Some(ValueKind::Timestamp),
        Value::Bytes(_) => Some(ValueKind::Bytes),
        _ => Some(ValueKind::Text),
    });
    let common = kinds.reduce(|one, other| match (one, other) {
        _ if one == other => one,
        (ValueKind::Integer, wider) | (wider, ValueKind::Integer) if wider.is_number() => wider,
        _ => ValueKind::Any,
    });
    common.unwrap_or_default()
}

/// A filter would take white space around a value, but in stored text that is part of it.
fn exactly(kind: ValueKind, text: &str) -> Option<Value> {
    // Most texts are neither, and a refusal costs a message.
    let may_be =
        text.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c)) && text.trim() == text;
    may_be.then(|| kind.parse(text).ok())?
}

pub(super) fn number(text: &str) -> Option<Value> {
    exactly(ValueKind::Decimal, text)
}

/// Reads a day, or a day and a time, as a filter does.
pub(crate) fn moment(text: &str) -> Option<DateTime> {
    exactly(ValueKind::Timestamp, text)?
        .to_string()
        .parse()
        .ok()
}

/// Drivers give the values of a catalogue or a count in different types.
pub(crate) trait FromCatalog {
    /// MySQL may give a name as bytes.
    fn to_name(&self) -> String;
    fn is_true(&self) -> bool;
    fn to_count(&self) -> u64;
}

impl FromCatalog for Value {
    fn to_name(&self) -> String {
        match self {
            Self::Bytes(bytes) => String::from_utf8_lossy(bytes).into_owned(),
            other => other.to_string(),
        }
    }

    fn is_true(&self) -> bool {
        matches!(self, Self::Bool(true) | Self::Integer(1..))
    }

    fn to_count(&self) -> u64 {
        self.to_string().parse().unwrap_or(0)
    }
}
