//! CSV, as in RFC 4180, in UTF-8.

use std::io::{BufWriter, Write};

use pagerkit_core::message::unknown;
use pagerkit_core::{Error, Result};
use serde::Deserialize;

use super::{Feed, Output};
use crate::Value;
use crate::definition::Definition;
use crate::lines::Line;
use crate::plan::ReportPlan;
use crate::query::ReportQuery;

/// Its quote is never closed, so a strict reader fails, and a person sees why.
const FAILED: &[u8] = b"\"THE EXPORT FAILED HERE, AND IS NOT COMPLETE";

const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// In some languages a spreadsheet splits at these, and not at commas.
const OTHER_SEPARATORS: [char; 2] = [';', '\t'];

/// Whom a CSV file is for. A *guard* is an apostrophe before a text, by which a spreadsheet takes it for text.
///
/// ```
/// # use pagerkit_report::{CsvStyle, Report};
/// let for_programs = Report::table("Customer").csv(CsvStyle::Exact);
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CsvStyle {
    /// Only text that would be a formula is guarded.
    #[default]
    Guarded,
    /// For programs: no value is changed. Empty text is `""`, and null is nothing.
    Exact,
    /// For spreadsheets: it has a byte order mark, and all text is guarded that would be a formula, a number or a date.
    Excel,
}

const NAMES: [(&str, CsvStyle); 3] = [
    ("guarded", CsvStyle::Guarded),
    ("exact", CsvStyle::Exact),
    ("excel", CsvStyle::Excel),
];

/// The style with this name, such as `exact`.
impl std::str::FromStr for CsvStyle {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = NAMES
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name.trim()));
        let refuse =
            || Error::invalid_parameter("csv", unknown("style", name, NAMES.map(|(name, _)| name)));
        found.map(|(_, style)| *style).ok_or_else(refuse)
    }
}

impl CsvStyle {
    pub(crate) fn name(self) -> &'static str {
        NAMES[self as usize].0
    }

    /// Outside an export, the parameter may be the application's own.
    pub(crate) fn of(definition: &Definition, query: &ReportQuery) -> Result<Self> {
        match query.csv.parse::<Self>() {
            Err(error) if query.format == Output::Csv.name() && !query.csv.is_empty() => Err(error),
            named => Ok(named.ok().or(definition.csv).unwrap_or_default()),
        }
    }

    fn text_of(self, value: &Value) -> String {
        let mut text = value.to_string();
        let is_text = !matches!(value, Value::Date(_) | Value::Bool(_))
            && !value.as_f64().is_some_and(f64::is_finite);
        let is_guarded = match self {
            Self::Exact => false,
            Self::Guarded => is_text && starts_formula(&text),
            Self::Excel => is_text && !is_plainly_text(&text),
        };
        if self == Self::Excel {
            let parts = text.split_inclusive(OTHER_SEPARATORS).enumerate();
            text = parts
                .flat_map(|(at, part)| {
                    [
                        if at > 0 && starts_formula(part) {
                            "'"
                        } else {
                            ""
                        },
                        part,
                    ]
                })
                .collect();
        }
        if is_guarded { format!("'{text}") } else { text }
    }

    /// Excel takes a file that starts with `ID` for another format, and readers pass over an empty line.
    fn write_line<'a>(
        self,
        values: impl ExactSizeIterator<Item = &'a Value>,
        is_first: bool,
        out: &mut impl Write,
    ) -> Result<()> {
        let is_alone = values.len() == 1;
        for (at, value) in values.enumerate() {
            let text = self.text_of(value);
            let is_quoted = needs_quotes(&text)
                || (is_first && at == 0 && text.starts_with("ID"))
                || (text.is_empty()
                    && (is_alone || (self == Self::Exact && *value != Value::Null)));
            out.write_all(if at > 0 { b"," } else { b"" })?;
            match is_quoted {
                true => write!(out, "\"{}\"", text.replace('"', "\"\""))?,
                false => out.write_all(text.as_bytes())?,
            }
        }
        Ok(out.write_all(b"\r\n")?)
    }
}

/// A search for one character is far quicker than one for any of several.
fn needs_quotes(text: &str) -> bool {
    [',', '"', '\r', '\n']
        .iter()
        .chain(&OTHER_SEPARATORS)
        .any(|c| text.contains(*c))
}

fn starts_formula(text: &str) -> bool {
    text.starts_with(['\t', '\r', '\n']) || text.trim_start().starts_with(FORMULA_STARTS)
}

/// Whether a spreadsheet leaves it alone, in any language. A short word before digits may be a month or a currency.
fn is_plainly_text(text: &str) -> bool {
    let rest = text.trim_start_matches(char::is_alphabetic);
    let word = &text[..text.len() - rest.len()];
    let is_figures = rest.contains(char::is_numeric) && !rest.contains(char::is_alphabetic);
    let is_boolean = ["true", "false"]
        .iter()
        .any(|known| text.trim().eq_ignore_ascii_case(known));
    text.is_empty()
        || !(word.is_empty()
            || is_boolean
            || (is_figures && word.chars().count() <= "September".len()))
}

pub(super) fn write(plan: &ReportPlan, feed: Feed<'_>, out: &mut dyn Write) -> Result<()> {
    let (cells, style) = (plan.exported(), plan.csv);
    if cells.is_empty() {
        return Ok(());
    }
    let mut out = BufWriter::new(out);
    if style == CsvStyle::Excel {
        write!(out, "\u{feff}")?;
    }
    let headings = Vec::from_iter(cells.iter().map(|(_, cell)| Value::from(cell.heading())));
    style.write_line(headings.iter(), true, &mut out)?;
    let written = feed(&mut |line| match line {
        Line::Row { row, .. } => style.write_line(
            cells.iter().map(|(at, _)| &row.values[*at]),
            false,
            &mut out,
        ),
        _ => Ok(()),
    });
    if written.is_err() {
        let _ = out.write_all(FAILED);
    }
    let flushed = out.flush();
    written.and(flushed.map_err(Error::from))
}
