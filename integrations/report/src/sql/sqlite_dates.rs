//! SQLite has no type for dates. People store text, Unix times in seconds or milliseconds, or Julian days.

use std::ops::Range;

use jiff::{Timestamp, tz::TimeZone};

use super::expression::Encoding;
use super::text::sql;
use super::{Expression, Sql, Value, ValueKind, moment};

/// Neither a year nor 20240301 is taken for a time.
const JULIAN_DAYS: Range<f64> = 2e6..3e6;
const SECONDS: Range<f64> = 1e8..2e11;
const MILLISECONDS: Range<f64> = 2e11..1e13;

/// Among milliseconds, only these are taken for seconds. As milliseconds, they would all lie in January 1970.
const RECENT_SECONDS: Range<f64> = 1e9..2.2e9;

/// Dates in another form that are rarer than this are slips, and leave the column one of dates.
const VALUES_PER_TYPO: usize = 20;

/// The unit of a column that holds only Unix times.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Epoch {
    Seconds,
    Milliseconds,
}

impl Epoch {
    fn per_second(self) -> i64 {
        if self == Self::Seconds { 1 } else { 1000 }
    }

    /// The number that stands for a date's text.
    pub(super) fn number(self, text: &str) -> Option<Value> {
        let micros = TimeZone::UTC
            .to_timestamp(moment(text)?)
            .map_or(i64::MAX, Timestamp::as_microsecond);
        let unit = 1_000_000 / self.per_second();
        Some(match micros % unit {
            0 => Value::Integer(micros / unit),
            _ => Value::Float(micros as f64 / unit as f64),
        })
    }

    /// A number as text in UTC, in the form that [`in_one_form`] gives.
    pub(super) fn text(self, number: i64, kind: ValueKind) -> Option<String> {
        let time =
            Timestamp::from_millisecond(number.checked_mul(1000 / self.per_second())?).ok()?;
        let pattern = match time.subsec_millisecond() {
            0 if kind == ValueKind::Date && time.as_second() % 86_400 == 0 => "%Y-%m-%d",
            0 => "%Y-%m-%d %H:%M:%S",
            _ => "%Y-%m-%d %H:%M:%S%.3f",
        };
        Some(time.strftime(pattern).to_string())
    }
}

impl Expression {
    /// A column that is said to hold dates, by what it is seen to hold. One form is left as it is, so that its index serves.
    pub(super) fn into_sqlite_dates(self, seen: &[Value]) -> Self {
        let kind = if self.kind.is_date() {
            self.kind
        } else {
            ValueKind::Timestamp
        };
        let texts = Vec::from_iter(seen.iter().filter_map(Value::as_str));
        let numbers = Vec::from_iter(seen.iter().filter_map(Value::as_f64));
        let has = |range: Range<f64>| numbers.iter().any(|number| range.contains(&number.abs()));
        let unit = if has(MILLISECONDS) {
            Epoch::Milliseconds
        } else {
            Epoch::Seconds
        };
        let has_times = has(MILLISECONDS) || has(SECONDS);
        let is_in_unit = |value: &Value| match (value.as_i64(), unit) {
            (None, _) => false,
            (Some(number), Epoch::Milliseconds) => !RECENT_SECONDS.contains(&(number as f64)),
            // A day that has a time is still shown and grouped as that day.
            (Some(number), Epoch::Seconds) => kind != ValueKind::Date || number % 86_400 == 0,
        };
        let times = || {
            texts
                .iter()
                .filter_map(|text| text.get("2025-03-01".len()..))
        };
        let separates_by = |mark: char| times().any(|time| time.starts_with(mark));
        let has_offset = |time: &str| time.contains(['+', '-']) && !time.ends_with("00:00");
        let foreign = Vec::from_iter(texts.iter().filter(|text| is_foreign_date(text)));
        let encoding = match foreign
            .first()
            .filter(|_| foreign.len() * VALUES_PER_TYPO > seen.len())
        {
            Some(text) => Encoding::ForeignDates(masked(text)),
            None if has_times && !has(JULIAN_DAYS) && seen.iter().all(is_in_unit) => {
                Encoding::Epoch(unit)
            }
            None if has_times
                || has(JULIAN_DAYS)
                || times().any(has_offset)
                || (separates_by('T') && separates_by(' ')) =>
            {
                return Self {
                    sql: in_one_form(&self.sql, kind, unit),
                    kind,
                    ..self
                };
            }
            None if !seen.is_empty() && numbers.len() == seen.len() => {
                return Self {
                    kind: super::kind_of(seen),
                    ..self
                };
            }
            None => Encoding::Plain,
        };
        Self {
            kind,
            encoding,
            ..self
        }
    }

    /// Its dates as text, by a pattern of `strftime`.
    pub(super) fn sqlite_strftime(&self, pattern: &str) -> Sql {
        match self.encoding {
            Encoding::Epoch(unit) => strftime(pattern, &self.sql, unit),
            _ => strftime(pattern, &self.sql, Epoch::Seconds),
        }
    }
}

/// SQLite's `auto` would do much of this, but it knows no milliseconds, and versions before 3.38 lack it.
fn strftime(pattern: &str, stored: &Sql, unit: Epoch) -> Sql {
    let call = |rest: &str| sql!("strftime('", pattern, "', ", stored, rest, ")");
    let within = |range: Range<f64>| {
        sql!(
            " WHEN ",
            stored,
            format!(" BETWEEN {} AND {} THEN ", range.start, range.end)
        )
    };
    let text = sql!(
        "CASE WHEN typeof(",
        stored,
        ") NOT IN ('integer', 'real') THEN ",
        call("")
    );
    let (seconds, milliseconds) = (call(", 'unixepoch'"), call(" / 1000.0, 'unixepoch'"));
    let numbers = match unit {
        Epoch::Seconds => sql!(
            within(JULIAN_DAYS),
            call(""),
            within(MILLISECONDS),
            milliseconds,
            " ELSE ",
            seconds
        ),
        Epoch::Milliseconds => sql!(within(RECENT_SECONDS), seconds, " ELSE ", milliseconds),
    };
    sql!(text, numbers, " END")
}

/// Text in UTC that sorts. What is no date stays as it is.
pub(super) fn in_one_form(stored: &Sql, kind: ValueKind, unit: Epoch) -> Sql {
    let read = match kind {
        ValueKind::Date => strftime("%Y-%m-%d", stored, unit),
        _ => sql!(
            "replace(",
            strftime("%Y-%m-%d %H:%M:%f", stored, unit),
            ", '.000', '')"
        ),
    };
    sql!("COALESCE(", read, ", ", stored, ")")
}

/// Whether it starts with a day in ISO 8601, and so sorts by that day.
pub(super) fn is_iso_date(text: &str) -> bool {
    text.get(.."2025-03-01".len()).and_then(moment).is_some()
}

/// Such as `03/01/2024` or `1 Mar 24`, but not `n/a`. MySQL's `0000-00-00` means none.
fn is_foreign_date(text: &str) -> bool {
    let numbers = text
        .split(|c: char| !c.is_ascii_digit())
        .filter(|digits| !digits.is_empty());
    !is_iso_date(text) && !text.starts_with("0000-") && numbers.count() >= 2
}

/// The form of a value, since its row may not be the viewer's to see.
fn masked(text: &str) -> String {
    let masked = text.chars().map(|c| match c {
        _ if c.is_numeric() => '9',
        _ if c.is_alphabetic() => 'x',
        _ => c,
    });
    masked.collect()
}
