//! How people are shown numbers and dates.

use crate::sql::{ValueKind, moment};
use bigdecimal::{BigDecimal, RoundingMode};
use pagerkit_core::message::unknown;
use pagerkit_core::{Error, Result};
use pagerkit_html::Locale;
use serde::{Deserialize, Deserializer};

use super::config::text_or_table;

use crate::Value;
use crate::rows::exact;

const MOST_PLACES: u8 = 30;

/// More are for a measurement, which SQLite's exact sums would round.
const MOST_DECIMAL_PLACES: u8 = 6;

/// Shows a column's numbers or dates, in the report's language. Other values stay as they are.
///
/// In config it is `"number"`, `"money"`, `"percent"` or `"date"`, or a table with that `type`.
///
/// ```
/// # use pagerkit_report::Format;
/// let euros = Format::money("").suffix(" €");
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct Format {
    places: u8,
    symbol: String,
    suffix: String,
    is_percent: bool,
    /// It is for dates if it has one.
    pattern: Option<String>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct FormatSettings {
    r#type: String,
    places: Option<u8>,
    symbol: Option<String>,
    suffix: Option<String>,
    pattern: Option<String>,
}

impl Format {
    /// A whole number, with its digits grouped: `1,235`.
    pub fn number() -> Self {
        Self {
            places: 0,
            symbol: String::new(),
            suffix: String::new(),
            is_percent: false,
            pattern: None,
        }
    }

    /// Two places, after a symbol: `$1,234.50`.
    pub fn money(symbol: impl Into<String>) -> Self {
        Self {
            symbol: symbol.into(),
            ..Self::number().places(2)
        }
    }

    /// A share as a percentage: 0.125 is `12.5%`.
    pub fn percent() -> Self {
        Self {
            is_percent: true,
            ..Self::number().places(1).suffix("%")
        }
    }

    /// A date, in the letters of `strftime`, such as `%d.%m.%Y`. Names of months and days are English.
    pub fn date(pattern: impl Into<String>) -> Self {
        Self {
            pattern: Some(pattern.into()),
            ..Self::number()
        }
    }

    /// How many places a number has, up to 30. A half is rounded away from zero.
    pub fn places(mut self, places: u8) -> Self {
        self.places = places;
        self
    }

    /// What follows a number, such as a unit.
    pub fn suffix(mut self, suffix: impl Into<String>) -> Self {
        self.suffix = suffix.into();
        self
    }

    pub(super) fn check(&self) -> Result<()> {
        if self.places > MOST_PLACES {
            return Err(Error::invalid_setting(
                "places",
                format!("must be at most {MOST_PLACES}, not {}", self.places),
            ));
        }
        let tried = self
            .pattern
            .as_ref()
            .map(|pattern| jiff::fmt::strtime::format(pattern, jiff::civil::DateTime::default()));
        tried
            .transpose()
            .map(drop)
            .map_err(|error| Error::invalid_setting("pattern", error))
    }

    /// What it says of a column whose source declares no type.
    pub(crate) fn hint(&self) -> ValueKind {
        if self.pattern.is_some() {
            ValueKind::Timestamp
        } else if self.places > MOST_DECIMAL_PLACES {
            ValueKind::Float
        } else {
            ValueKind::Decimal
        }
    }

    /// The same, for an average of values that may be whole.
    pub(crate) fn with_fractions(&self) -> Self {
        self.clone()
            .places(if self.places == 0 { 2 } else { self.places })
    }

    /// The same, for round numbers that have this many places.
    pub(crate) fn for_steps(&self, places: u8) -> Self {
        self.clone()
            .places(places.saturating_sub(if self.is_percent { 2 } else { 0 }))
    }

    pub(crate) fn apply(&self, value: &Value, locale: &Locale<'_>) -> Option<String> {
        if let Some(pattern) = &self.pattern {
            return jiff::fmt::strtime::format(pattern, moment(&value.to_string())?).ok();
        }
        let number = exact(value)? * BigDecimal::from(if self.is_percent { 100 } else { 1 });
        let digits = number
            .with_scale_round(self.places.into(), RoundingMode::HalfUp)
            .to_plain_string();
        let (sign, digits) = digits.split_at(usize::from(digits.starts_with('-')));
        Some(format!(
            "{sign}{}{}{}",
            self.symbol,
            locale.decimal(digits),
            self.suffix
        ))
    }

    /// A spreadsheet's own code for it, if it is for numbers.
    pub(crate) fn spreadsheet_code(&self) -> Option<String> {
        let literal = |text: &str| String::from_iter(text.chars().flat_map(|c| ['\\', c]));
        let places = format!(
            "{}{}",
            if self.places > 0 { "." } else { "" },
            "0".repeat(self.places.into())
        );
        let suffix = if self.is_percent {
            "%".to_owned()
        } else {
            literal(&self.suffix)
        };
        self.pattern
            .is_none()
            .then(|| format!("{}#,##0{places}{suffix}", literal(&self.symbol)))
    }
}

impl<'de> Deserialize<'de> for Format {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let named = |name: &str| FormatSettings {
            r#type: name.into(),
            ..FormatSettings::default()
        };
        Self::of_settings(text_or_table(deserializer, named)?).map_err(serde::de::Error::custom)
    }
}

impl Format {
    fn of_settings(settings: FormatSettings) -> Result<Self> {
        let plain = match settings.r#type.as_str() {
            "number" => Self::number(),
            "money" => Self::money(""),
            "percent" => Self::percent(),
            "date" => Self::date("%Y-%m-%d"),
            other => {
                return Err(crate::misdefined(unknown(
                    "format",
                    other,
                    ["number", "money", "percent", "date"],
                )));
            }
        };
        let is_for_numbers =
            settings.places.is_some() || settings.symbol.is_some() || settings.suffix.is_some();
        let is_date = plain.pattern.is_some();
        if (is_date && is_for_numbers) || (!is_date && settings.pattern.is_some()) {
            return Err(crate::misdefined(
                "pattern is for dates; places, symbol and suffix are for numbers",
            ));
        }
        let format = Self {
            places: settings.places.unwrap_or(plain.places),
            symbol: settings.symbol.unwrap_or(plain.symbol),
            suffix: settings.suffix.unwrap_or(plain.suffix),
            pattern: settings.pattern.or(plain.pattern),
            ..plain
        };
        format.check().map(|()| format)
    }
}
