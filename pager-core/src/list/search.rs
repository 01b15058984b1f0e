//! The words and phrases of a search.

use super::{Test, ValueKind};

const MOST_TERMS: usize = 16;

/// In characters. It also limits what a list's other filters look for inside a text.
pub(super) const LONGEST: usize = 256;

/// Phones and word processors type the curly ones.
const QUOTES: [char; 4] = ['"', '“', '”', '„'];

/// What was typed into a search box.
///
/// ```
/// # use pagerkit_core::list::SearchText;
/// assert_eq!(SearchText::parse(r#"red "tea pot" 5""#)?.terms(), ["red", "tea pot", r#"5""#]);
/// # Ok::<(), String>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct SearchText {
    text: String,
    terms: Vec<String>,
}

impl SearchText {
    /// Reads a search, or else gives a message for the client. A quote that is never closed is text.
    pub fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim();
        if text.chars().nth(LONGEST).is_some() {
            return Err(format!("a search can have at most {LONGEST} characters"));
        }
        ValueKind::Text.parse(text)?;
        let (mut terms, mut rest) = (Vec::new(), text);
        while !rest.is_empty() {
            let phrase = rest
                .strip_prefix(QUOTES)
                .and_then(|open| open.split_once(QUOTES));
            let (term, after) =
                (phrase.or(rest.split_once(char::is_whitespace))).unwrap_or((rest, ""));
            terms.extend((!term.trim().is_empty()).then(|| term.to_owned()));
            rest = after.trim_start();
        }
        if terms.len() > MOST_TERMS {
            return Err(format!(
                "a search can have at most {MOST_TERMS} words and phrases"
            ));
        }
        let text = text.to_owned();
        Ok(Self { text, terms })
    }

    /// All of it, as for a full-text engine that has its own syntax.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its words and phrases. With none, there is no search.
    pub fn terms(&self) -> &[String] {
        &self.terms
    }

    /// A test for each term. An item is found if each passes on one of its search fields.
    pub fn tests(&self, ignores_accents: bool) -> impl Iterator<Item = Test> {
        (self.terms.iter()).map(move |term| Test::matching(term, ignores_accents, (false, false)))
    }
}
