//! How one value is set in HTML.

use crate::Value;
use crate::table::Cell;
use crate::words::ReportWords;

/// A text with more characters or lines than these is folded, and shows about half as much.
const LONGEST_UNFOLDED: usize = 240;
const MOST_LINES_UNFOLDED: usize = 4;

/// How a value is set, so that null, empty text and line breaks can be told apart.
pub(super) struct ValueLook<'a> {
    pub(super) class: &'static str,
    /// The word for a value that shows no text. The stylesheet gives it a mark.
    pub(super) title: Option<&'a str>,
}

impl<'a> ValueLook<'a> {
    pub(super) fn of(value: &Value, cell: &Cell, words: ReportWords<'a>) -> Self {
        let is_blank = cell.plain_text().is_some_and(|text| text.trim().is_empty());
        // In a table that is wider than the screen, a browser would break every text after each word.
        let (class, word) = match value {
            Value::Null if is_blank => ("pk-null", Some("none")),
            _ if is_blank => ("pk-void", Some("blank")),
            Value::Text(text) if text.contains('\n') && cell.plain_text().is_some() => {
                ("pk-long pk-lines", None)
            }
            Value::Text(text) if text.len() > 24 => ("pk-long", None),
            Value::Text(text) if !text.bytes().all(|byte| byte.is_ascii_alphanumeric()) => {
                ("pk-short", None)
            }
            _ => ("", None),
        };
        Self {
            class,
            title: word.map(|word| words.say(word)),
        }
    }
}

/// A long text's start and its rest, cut between words if it has any.
pub(super) fn folded(text: &str) -> Option<(&str, &str)> {
    let end_of = |chars: usize, lines: usize| {
        let ends = [
            text.char_indices().nth(chars).map(|(at, _)| at),
            text.match_indices('\n').nth(lines - 1).map(|(at, _)| at),
        ];
        ends.into_iter().flatten().min()
    };
    let end = end_of(LONGEST_UNFOLDED, MOST_LINES_UNFOLDED)
        .and(end_of(LONGEST_UNFOLDED / 2, MOST_LINES_UNFOLDED / 2))?;
    let at_space = text[..end]
        .rfind(' ')
        .filter(|at| *at > end / 2 && !text[end..].starts_with('\n'));
    Some(text.split_at(at_space.unwrap_or(end)))
}
