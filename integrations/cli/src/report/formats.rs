//! What `{$column:format}` does to a value.

use bigdecimal::{BigDecimal, RoundingMode};
use pagerkit::message::unknown;
use pagerkit::report::table::Cell;

type CaseChange = fn(&str) -> String;

const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

/// A format for numbers leaves other text as it is.
const CHANGES: [(&str, CaseChange); 16] = [
    ("upper", str::to_uppercase),
    ("lower", str::to_lowercase),
    ("proper", proper),
    ("title", |text| {
        fronted(text, &[',', ';'], |end| ["A", "An", "The"].contains(&end))
    }),
    ("comma_front", |text| {
        fronted(text, &[','], |end| !end.is_empty())
    }),
    ("alpha", alpha),
    ("alphadash", |text| joined(text, "_")),
    ("alphahyphen", |text| joined(text, "-")),
    ("int", |text| rounded(text, 1, 0, RoundingMode::Down, "")),
    ("float", |text| {
        rounded(text, 1, 6, RoundingMode::HalfUp, "")
    }),
    ("dollars", |text| {
        rounded(text, 1, 2, RoundingMode::HalfUp, "")
    }),
    ("percent", percent),
    ("month", |text| {
        text.trim()
            .parse::<usize>()
            .ok()
            .and_then(|number| MONTHS.get(number.checked_sub(1)?).copied())
            .unwrap_or(text)
            .into()
    }),
    ("nth", nth),
    ("string", str::to_owned),
    ("html", str::to_owned),
];

#[derive(Clone, Copy)]
pub(super) enum ValueFormat {
    Change(CaseChange),
    Truncate(usize),
    Words(usize),
    NamedAlpha,
    Url,
    Email,
}

impl ValueFormat {
    /// Reads formats with `:` between them.
    pub(super) fn chain(names: &str) -> Result<Vec<Self>, String> {
        names
            .split(':')
            .filter(|name| !name.is_empty())
            .map(Self::named)
            .collect()
    }

    fn named(name: &str) -> Result<Self, String> {
        let lower = name.to_lowercase();
        let (word, number) =
            lower.split_at(lower.trim_end_matches(|c: char| c.is_ascii_digit()).len());
        let change = CHANGES.iter().find(|(known, _)| *known == lower);
        Ok(match (word, number.parse(), change) {
            (.., Some((_, change))) => Self::Change(*change),
            ("trunc" | "truncate", Ok(len), _) => Self::Truncate(len),
            ("words", Ok(len), _) => Self::Words(len),
            ("namedalpha", Err(_), _) => Self::NamedAlpha,
            ("url", Err(_), _) => Self::Url,
            ("email", Err(_), _) => Self::Email,
            _ => {
                return Err(unknown(
                    "format",
                    name,
                    CHANGES.iter().map(|(name, _)| *name).chain([
                        "trunc20",
                        "words5",
                        "namedalpha",
                        "url",
                        "email",
                    ]),
                ));
            }
        })
    }

    /// After a format that makes a link, the others change its text.
    pub(super) fn apply(formats: &[Self], name: &str, value: &str) -> Cell {
        let (mut text, mut url) = (value.to_owned(), None);
        for format in formats {
            match *format {
                Self::Change(change) => text = change(&text),
                Self::Truncate(len) => text = text.chars().take(len).collect(),
                Self::Words(len) => {
                    text = Vec::from_iter(text.split_whitespace().take(len)).join(" ")
                }
                Self::NamedAlpha => text = format!("{name}_{}", alpha(&text)),
                Self::Url => url = Some(text.clone()),
                Self::Email => {
                    url = Some(format!(
                        "mailto:{}",
                        text.replace('%', "%25").replace('?', "%3F")
                    ))
                }
            }
        }
        match url {
            Some(url) => Cell::link(text, url),
            None => text.into(),
        }
    }
}

pub(super) fn proper(text: &str) -> String {
    let is_in_word = |c: char| c.is_alphanumeric() || ['_', '\'', '’'].contains(&c);
    let letters = text.chars().zip([' '].into_iter().chain(text.chars()));
    letters
        .map(|(c, before)| {
            if is_in_word(before) {
                c.to_string()
            } else {
                c.to_uppercase().collect()
            }
        })
        .collect()
}

fn alpha(text: &str) -> String {
    text.replace(|c: char| !c.is_ascii_alphanumeric(), "")
}

fn joined(text: &str, between: &str) -> String {
    let kept = text.replace('/', " ").replace(
        |c: char| !c.is_ascii_alphanumeric() && !c.is_whitespace() && c != '_' && c != '-',
        "",
    );
    Vec::from_iter(kept.split_whitespace()).join(between)
}

/// Moves what follows the last mark to the front.
fn fronted(text: &str, marks: &[char], moves: fn(&str) -> bool) -> String {
    text.rsplit_once(marks)
        .filter(|(_, end)| moves(end.trim()))
        .map_or(text.into(), |(start, end)| {
            format!("{} {start}", end.trim())
        })
}

fn rounded(text: &str, factor: u32, places: i64, mode: RoundingMode, suffix: &str) -> String {
    let number = text
        .trim()
        .parse::<BigDecimal>()
        .ok()
        .filter(|number| number.fractional_digit_count().unsigned_abs() < 400);
    number.map_or(text.into(), |number| {
        (number * BigDecimal::from(factor))
            .with_scale_round(places, mode)
            .to_plain_string()
            + suffix
    })
}

/// A small share has one place.
fn percent(text: &str) -> String {
    match text.trim().parse::<f64>() {
        Ok(share) if share < 0.2 => rounded(text, 100, 1, RoundingMode::HalfUp, "%"),
        _ => rounded(text, 100, 0, RoundingMode::Down, "%"),
    }
}

fn nth(text: &str) -> String {
    let suffix = match text.parse::<i64>().map(|number| number.unsigned_abs()) {
        Err(_) | Ok(0) => "",
        Ok(number) if (11..=13).contains(&(number % 100)) => "th",
        Ok(number) => ["th", "st", "nd", "rd"]
            .get((number % 10) as usize)
            .unwrap_or(&"th"),
    };
    format!("{text}{suffix}")
}
