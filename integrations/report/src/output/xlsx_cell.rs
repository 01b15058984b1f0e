//! What a cell of a spreadsheet can hold of a value.

use jiff::civil::DateTime;
use rust_xlsxwriter::ExcelDateTime;

use crate::Value;
use crate::rows::exact;
use crate::sql::moment;

const SURE_DIGITS: u64 = 15;

/// Excel counts UTF-16's units.
const LONGEST_TEXT: usize = 32_767;

pub(super) enum SheetValue {
    Empty,
    Bool(bool),
    Number(f64),
    /// With the code of its format.
    Date(ExcelDateTime, &'static str),
    Text(String),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Loss {
    EndOfText,
    Microseconds,
}

impl Loss {
    pub(super) fn note(self) -> &'static str {
        match self {
            Self::EndOfText => {
                "Their end, since a cell holds 32,767 characters. CSV has all of it."
            }
            Self::Microseconds => {
                "Their microseconds, since a cell holds only milliseconds. CSV has them."
            }
        }
    }
}

impl SheetValue {
    /// A number that a spreadsheet would round is text, and so is a day that it has no date for.
    pub(super) fn of(value: &Value) -> (Self, Option<Loss>) {
        let is_sure = || match value {
            Value::Integer(number) => number.unsigned_abs() < 10_u64.pow(SURE_DIGITS as u32),
            Value::Decimal(_) => {
                exact(value).is_some_and(|number| number.normalized().digits() <= SURE_DIGITS)
            }
            _ => true,
        };
        match (value, value.as_f64()) {
            (Value::Null, _) => (Self::Empty, None),
            (Value::Bool(value), _) => (Self::Bool(*value), None),
            (_, Some(number)) if number.is_finite() && is_sure() => (Self::Number(number), None),
            (Value::Date(text), _) => (moment(text)
                .and_then(|time| Self::date(time, text.contains(':'))))
            .unwrap_or_else(|| Self::text(text.clone())),
            _ => Self::text(value.to_string()),
        }
    }

    fn date(time: DateTime, has_time: bool) -> Option<(Self, Option<Loss>)> {
        let day = ExcelDateTime::from_ymd(time.year() as u16, time.month() as u8, time.day() as u8)
            .ok()?;
        let seconds = f64::from(time.second()) + f64::from(time.millisecond()) / 1000.0;
        let date = day
            .and_hms(time.hour() as u16, time.minute() as u8, seconds)
            .ok()?;
        let code = match time.subsec_nanosecond() {
            _ if !has_time => "yyyy-mm-dd",
            0 => "yyyy-mm-dd hh:mm:ss",
            _ => "yyyy-mm-dd hh:mm:ss.000",
        };
        let loss = (time.subsec_nanosecond() % 1_000_000 != 0).then_some(Loss::Microseconds);
        (time.year() >= 1900).then_some((Self::Date(date, code), loss))
    }

    fn text(text: String) -> (Self, Option<Loss>) {
        if text.len() <= LONGEST_TEXT || text.encode_utf16().count() <= LONGEST_TEXT {
            return (Self::Text(text), None);
        }
        let mark = format!("… [cut from {} characters]", text.chars().count());
        let mut room = LONGEST_TEXT - mark.chars().count();
        let fits = |c: &char| {
            room.checked_sub(c.len_utf16())
                .map(|left| room = left)
                .is_some()
        };
        (
            Self::Text(String::from_iter(text.chars().take_while(fits)) + &mark),
            Some(Loss::EndOfText),
        )
    }
}
