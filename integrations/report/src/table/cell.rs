//! What one cell or label holds, as HTML or as plain text.

use askama::Template;
use pagerkit_html::Content;

use super::link::is_safe_url;

/// Text, a link, or the markup that a function drew. It displays as HTML.
///
/// ```
/// # use pagerkit_report::table::Cell;
/// let cell = Cell::link("R&D", "/teams/7");
/// assert_eq!(cell.to_string(), r#"<a href="/teams/7">R&amp;D</a>"#);
/// assert_eq!(cell.into_text(), "R&D");
/// ```
#[derive(Debug, Clone, Default)]
pub struct Cell(pub(crate) CellParts);

#[derive(Debug, Clone, Default, Template)]
#[template(path = "cell.html")]
pub(crate) struct CellParts {
    text: String,
    pub(crate) url: Option<String>,
    is_markup: bool,
    /// The word that says that a group began on an earlier page.
    pub(crate) note: Option<String>,
}

impl Cell {
    /// A link. It is only text if that is empty, or if the URL has a scheme other than `http`, `https` and `mailto`.
    pub fn link(text: impl Into<String>, url: impl Into<String>) -> Self {
        let mut cell = Self::from(text.into());
        cell.0.url = Some(url.into())
            .filter(|url| !cell.is_empty() && (is_safe_url(url) || !url.contains(':')));
        cell
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.text.is_empty()
    }

    /// Its text, if it has no link, markup or note.
    pub(crate) fn plain_text(&self) -> Option<&str> {
        let CellParts {
            text,
            url,
            is_markup,
            note,
        } = &self.0;
        (url.is_none() && !is_markup && note.is_none()).then_some(text)
    }

    /// Its text, without any markup. A terminal needs [`escape_controls`] too.
    pub fn into_text(self) -> String {
        let CellParts {
            text,
            is_markup,
            note,
            ..
        } = self.0;
        let text = if is_markup {
            without_markup(&text)
        } else {
            text
        };
        note.into_iter()
            .fold(text, |text, note| format!("{text} {note}"))
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self(CellParts {
            text,
            ..CellParts::default()
        })
    }
}

impl From<Content> for Cell {
    fn from(content: Content) -> Self {
        let text = content.html().into();
        Self(CellParts {
            text,
            is_markup: true,
            ..CellParts::default()
        })
    }
}

impl std::fmt::Display for Cell {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

fn without_markup(html: &str) -> String {
    const ENTITIES: [(&str, &str); 6] = [
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&quot;", "\""),
        ("&#39;", "'"),
        ("&nbsp;", " "),
        ("&amp;", "&"),
    ];

    let outside_tags = html
        .split('<')
        .enumerate()
        .map(|(at, part)| match part.split_once('>') {
            Some((_, text)) if at > 0 => text,
            _ => part,
        });
    (ENTITIES.iter()).fold(outside_tags.collect(), |text: String, (entity, c)| {
        text.replace(entity, c)
    })
}

/// Text in which each control character is a picture of itself, so that it cannot steer a terminal.
pub fn escape_controls(text: &str) -> String {
    let pictured = text.chars().map(|c| match c {
        '\0'..='\x1f' => char::from_u32(0x2400 + u32::from(c)).unwrap_or(c),
        '\x7f' => '␡',
        // Then come those that break a line, or turn the rest of it round.
        '\u{80}'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
            char::REPLACEMENT_CHARACTER
        }
        _ => c,
    });
    pictured.collect()
}
