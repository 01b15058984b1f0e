//! Plural rules and number grouping: CLDR's with the `i18n` feature, and English's without.

use std::fmt::{self, Write};

use super::Plural;

pub(super) enum NumberRules {
    English,
    #[cfg(feature = "i18n")]
    Cldr(Box<(icu_plurals::PluralRules, icu_decimal::DecimalFormatter)>),
}

impl NumberRules {
    #[cfg(not(feature = "i18n"))]
    pub(super) fn of(_: &str) -> Option<Self> {
        None
    }

    #[cfg(feature = "i18n")]
    pub(super) fn of(tag: &str) -> Option<Self> {
        if tag == "en" {
            return Some(Self::English);
        }
        let locale: icu_locale_core::Locale = tag.replace('_', "-").parse().ok()?;
        let plurals = icu_plurals::PluralRules::try_new_cardinal((&locale).into()).ok()?;
        let digits = icu_decimal::DecimalFormatter::try_new((&locale).into(), Default::default());
        Some(Self::Cldr(Box::new((plurals, digits.ok()?))))
    }

    pub(super) fn plural(&self, count: u64) -> Plural {
        match self {
            Self::English if count == 1 => Plural::One,
            Self::English => Plural::Other,
            #[cfg(feature = "i18n")]
            Self::Cldr(rules) => match rules.0.category_for(count) {
                icu_plurals::PluralCategory::Zero => Plural::Zero,
                icu_plurals::PluralCategory::One => Plural::One,
                icu_plurals::PluralCategory::Two => Plural::Two,
                icu_plurals::PluralCategory::Few => Plural::Few,
                icu_plurals::PluralCategory::Many => Plural::Many,
                icu_plurals::PluralCategory::Other => Plural::Other,
            },
        }
    }

    pub(super) fn decimal(&self, digits: &str) -> String {
        match self {
            Self::English => {
                let start = usize::from(digits.starts_with('-'));
                let whole = digits[start..]
                    .bytes()
                    .take_while(u8::is_ascii_digit)
                    .count();
                let mut grouped = digits.to_owned();
                (1..whole.div_ceil(3))
                    .for_each(|group| grouped.insert(start + whole - 3 * group, ','));
                grouped
            }
            #[cfg(feature = "i18n")]
            Self::Cldr(rules) => digits.parse().map_or(digits.to_owned(), |number| {
                rules.1.format(&number).to_string()
            }),
        }
    }

    pub(super) fn write(&self, out: &mut impl Write, number: u64) -> fmt::Result {
        match self {
            Self::English if number < 1000 => out.write_str(itoa::Buffer::new().format(number)),
            Self::English => {
                self.write(out, number / 1000)?;
                write!(out, ",{:03}", number % 1000)
            }
            #[cfg(feature = "i18n")]
            Self::Cldr(rules) => write!(out, "{}", rules.1.format(&number.into())),
        }
    }
}
