//! The page's own words, in the languages that navigation has.

use pagerkit_html::Locale;

use crate::definition::Definition;

const ENGLISH: &str = include_str!("../words/en.txt");

#[cfg(feature = "i18n")]
const OTHERS: &str = include_str!("../words/others.txt");
#[cfg(not(feature = "i18n"))]
const OTHERS: &str = "";

#[derive(Debug, Clone, Copy)]
pub(crate) struct ReportWords<'a> {
    pub(crate) definition: &'a Definition,
    /// Its words in the order of the English ones, with `|` between them.
    translated: &'static str,
}

fn english() -> impl Iterator<Item = (&'static str, &'static str)> {
    ENGLISH.lines().filter_map(|line| line.split_once(" = "))
}

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    english().map(|(name, _)| name)
}

impl Definition {
    pub(crate) fn locale(&self) -> Locale<'_> {
        Locale::of(self.pager(), self.lang.as_deref())
    }
}

impl<'a> ReportWords<'a> {
    pub(crate) fn of(definition: &'a Definition) -> Self {
        let locale = definition.locale();
        let language = locale.tag().split(['-', '_']).next().unwrap_or_default();
        let translated = OTHERS
            .lines()
            .find_map(|line| line.strip_prefix(language)?.strip_prefix(" = "));
        Self {
            definition,
            translated: translated.unwrap_or_default(),
        }
    }

    pub(crate) fn say(&self, name: &str) -> &'a str {
        let own = self
            .definition
            .words
            .as_ref()
            .and_then(|words| words.get(name));
        let mut translations = self.translated.split_terminator('|');
        let mut known =
            english().map(|(name, english)| (name, translations.next().unwrap_or(english)));
        own.map(String::as_str)
            .or_else(|| Some(known.find(|(known, _)| *known == name)?.1))
            .unwrap_or_default()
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
    #[test]
    fn each_language_has_each_word() {
        let languages = Vec::from_iter(super::OTHERS.lines().filter(|line| !line.starts_with('#')));
        assert_eq!(languages.len(), 14);
        for line in languages {
            assert_eq!(line.split('|').count(), super::names().count(), "{line}");
            for (word, (_, english)) in line.split('|').zip(super::english()) {
                for place in ["{field}", "{value}", "{count}", "{table}", "{facts}"] {
                    assert_eq!(word.contains(place), english.contains(place), "{word}");
                }
            }
        }
    }
}
