//! The page's own words, in the languages that navigation has.

use std::sync::LazyLock;

use pagerkit_core::Pager;
use pagerkit_html::{Locale, Style};

use crate::definition::Definition;

const ENGLISH: &str = include_str!("../words/en.txt");

macro_rules! translations {
    ($($tag:literal)*) => {
        #[cfg(feature = "i18n")]
        const TRANSLATIONS: &[(&str, &str)] =
            &[$(($tag, include_str!(concat!("../words/", $tag, ".txt")))),*];
    };
}

translations! {
    "ar" "bg" "bn" "ca" "cs" "da" "de" "el" "es" "et" "fa" "fi" "fr" "he" "hi"
    "hr" "hu" "id" "it" "ja" "ko" "lt" "lv" "ms" "nb" "nl" "pl" "pt" "ro" "ru"
    "sk" "sl" "sr" "sr-Latn" "sv" "th" "tr" "uk" "vi" "zh" "zh-Hant"
}

#[cfg(not(feature = "i18n"))]
const TRANSLATIONS: &[(&str, &str)] = &[];

#[derive(Debug, Clone, Copy)]
pub(crate) struct ReportWords<'a> {
    pub(crate) definition: &'a Definition,
    /// The file of its language.
    translated: &'static str,
}

/// A file's names, each with its text.
fn entries(file: &str) -> impl Iterator<Item = (&str, &str)> {
    file.lines().filter_map(|line| line.split_once(" = "))
}

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    entries(ENGLISH).map(|(name, _)| name)
}

/// The file of the built-in language that serves a tag, or else the English one.
fn file_for(tag: &str) -> &'static str {
    // A pager with no languages of its own tells which that is: `zh-Hant` for `zh-TW`.
    static PLAIN: LazyLock<Pager> = LazyLock::new(Pager::default);
    let find = |tag: &str| TRANSLATIONS.iter().find(|(each, _)| *each == tag);
    let found = find(tag).or_else(|| find(Locale::of(&PLAIN, Some(tag)).tag()));
    found.map_or(ENGLISH, |(_, file)| file)
}

impl Definition {
    pub(crate) fn locale(&self) -> Locale<'_> {
        Locale::of(self.pager(), self.lang.as_deref())
    }
}

impl<'a> ReportWords<'a> {
    pub(crate) fn of(definition: &'a Definition) -> Self {
        Self {
            definition,
            translated: file_for(definition.locale().tag()),
        }
    }

    pub(crate) fn say(&self, name: &str) -> &'a str {
        let own = self
            .definition
            .words
            .as_ref()
            .and_then(|words| words.get(name));
        let mut lines = self.translated.lines();
        own.map(String::as_str)
            .or_else(|| lines.find_map(|line| line.strip_prefix(name)?.strip_prefix(" = ")))
            .unwrap_or_default()
    }

    /// The HTML that follows a sorted column's label.
    pub(crate) fn sort_icon(&self, descends: bool) -> String {
        let style = self.definition.pager().config_section::<Style>();
        style
            .unwrap_or(&Style::new())
            .sort_icon_for(descends)
            .html()
            .to_owned()
    }

    /// A word, with a text for each of its placeholders, such as `{field}`.
    pub(crate) fn fill(&self, name: &str, texts: &[(&str, &str)]) -> String {
        let fill = |said: String, (place, text): &(&str, &str)| {
            said.replace(&format!("{{{place}}}"), text)
        };
        texts.iter().fold(self.say(name).into(), fill)
    }
}

#[cfg(all(test, feature = "i18n"))]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    /// Each word's name, with its placeholders.
    fn outline(file: &str) -> Vec<(&str, BTreeSet<&str>)> {
        let outline = entries(file).map(|(name, text)| {
            assert!(!text.trim().is_empty(), "{name}");
            (name, text.split(['{', '}']).skip(1).step_by(2).collect())
        });
        outline.collect()
    }

    #[test]
    fn each_language_has_each_word_with_its_placeholders() {
        for (tag, file) in TRANSLATIONS {
            assert_eq!(outline(file), outline(ENGLISH), "{tag}");
            assert!(file.lines().next().unwrap().ends_with("Model-written."));
        }
    }

    #[test]
    fn each_language_of_the_navigation_has_words() {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../html/languages");
        for entry in std::fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let tag = path.file_stem().unwrap().to_str().unwrap();
            assert_eq!(file_for(tag) == ENGLISH, tag == "en", "{tag}");
        }
    }

    #[test]
    fn a_users_tag_takes_the_words_of_the_language_that_serves_it() {
        for (tag, title) in [
            ("zh-TW", "# Traditional Chinese"),
            ("zh_CN", "# Simplified Chinese"),
            ("no", "# Norwegian"),
            ("SV-fi", "# Swedish"),
        ] {
            assert!(file_for(tag).starts_with(title), "{tag}");
        }
        assert_eq!(file_for("tlh"), ENGLISH);
    }
}
