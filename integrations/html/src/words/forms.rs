//! Text that changes with a count.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use serde_untagged::UntaggedEnumVisitor;

/// A CLDR plural category, or the plural that stands with no count.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Plural {
    /// As for 0 in Arabic.
    Zero,
    /// As for 1 in English, and 21 in Russian.
    One,
    /// As for 2 in Arabic.
    Two,
    /// As for 2 to 4 in Polish.
    Few,
    /// As for 5 in Polish.
    Many,
    /// The form for every count that has none of its own.
    Other,
    /// A noun's plural with no count beside it, if that is not its `Other` form. In config: `plural`.
    #[serde(rename = "plural")]
    Bare,
}

/// A noun or a message, in each form that counts give it. It is text, and is always escaped.
///
/// In config it is a string, or a table such as `{ one = "child", other = "children" }`.
///
/// ```
/// # use pagerkit_html::{self as html, Forms, Plural, Style};
/// let style = Style::new().noun(Forms::new("children").with(Plural::One, "child"));
/// let page = pagerkit_core::Pager::default().locate(1, 1)?;
/// assert_eq!(html::nav(&page).style(&style).summary_text(), "The only child");
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct Forms {
    other: String,
    special: Vec<(Plural, String)>,
}

impl Forms {
    /// Starts from the [`Other`](Plural::Other) form.
    pub fn new(other: impl Into<String>) -> Self {
        let (other, special) = (other.into(), Vec::new());
        Self { other, special }
    }

    /// Sets the form for a category.
    pub fn with(mut self, plural: Plural, text: impl Into<String>) -> Self {
        match plural {
            Plural::Other => self.other = text.into(),
            _ => self.special.insert(0, (plural, text.into())),
        }
        self
    }

    pub(super) fn pick(&self, plural: impl FnOnce() -> Plural) -> &str {
        if self.special.is_empty() {
            return &self.other;
        }
        let plural = plural();
        let special = self.special.iter().find(|(each, _)| *each == plural);
        special.map_or(&self.other, |(_, text)| text)
    }

    /// A noun that was given as one word is the singular, and takes English's regular plural.
    pub(super) fn pick_english_noun(&self, plural: Plural) -> Cow<'_, str> {
        let word = self.pick(|| plural);
        if !self.special.is_empty() || plural == Plural::One {
            return word.into();
        }
        let hisses = ["s", "x", "z", "ch", "sh"]
            .iter()
            .any(|end| word.ends_with(end));
        match word.strip_suffix('y') {
            Some(stem) if !stem.ends_with(['a', 'e', 'i', 'o', 'u']) => format!("{stem}ies").into(),
            _ => format!("{word}{}", if hisses { "es" } else { "s" }).into(),
        }
    }

    pub(super) fn texts(&self) -> impl Iterator<Item = &str> {
        self.special
            .iter()
            .map(|(_, text)| text.as_str())
            .chain([self.other.as_str()])
    }
}

impl From<&str> for Forms {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}

impl From<String> for Forms {
    fn from(text: String) -> Self {
        Self::new(text)
    }
}

impl<'de> Deserialize<'de> for Forms {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        (UntaggedEnumVisitor::new().expecting("text or a table"))
            .string(|text| Ok(text.into()))
            .map(|table| {
                let mut table: BTreeMap<Plural, String> = table.deserialize()?;
                let Some(other) = table.remove(&Plural::Other) else {
                    return Err(serde_untagged::de::Error::missing_field("other"));
                };
                // A table says exactly what is meant, so it never takes the regular plural.
                table.entry(Plural::Bare).or_insert_with(|| other.clone());
                let special = table.into_iter().collect();
                Ok(Self { other, special })
            })
            .deserialize(deserializer)
    }
}
