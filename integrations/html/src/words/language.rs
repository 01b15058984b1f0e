//! A language's noun and messages, and those that are built in.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::de::value::{Error, StrDeserializer};
use serde::{Deserialize, Deserializer};

use super::{Forms, Message, Messages, Plural};

/// A language to add, or changes to a built-in one. What both lack is said in English.
///
/// ```
/// # use pagerkit_html::{self as html, Language, Message, Style};
/// let style = Style::new().language("sv", Language::new().message(Message::None, "Inga träffar"));
/// let page = pagerkit_core::Pager::default().locate(0, 1)?;
/// assert_eq!(html::nav(&page).style(&style).lang("sv-FI").summary_text(), "Inga träffar");
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[must_use]
pub struct Language {
    pub(super) noun: Option<Forms>,
    pub(super) messages: Messages,
    pub(super) rtl: Option<bool>,
    pub(super) fields: BTreeMap<String, String>,
}

impl Language {
    /// A language with nothing of its own yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// What the items are called in this language.
    pub fn noun(mut self, noun: impl Into<Forms>) -> Self {
        self.noun = Some(noun.into());
        self
    }

    /// Sets a message.
    pub fn message(mut self, message: Message, text: impl Into<Forms>) -> Self {
        self.messages.set(message, text.into());
        self
    }

    /// The label of a list's field in this language, or with a name such as `status.open`, of one of its choices.
    /// In config, these are in the table `fields`.
    pub fn field(mut self, name: impl Into<String>, label: impl Into<String>) -> Self {
        self.fields.insert(name.into(), label.into());
        self
    }

    /// Whether it is written from right to left. By default, its tag decides.
    pub fn rtl(mut self, rtl: bool) -> Self {
        self.rtl = Some(rtl);
        self
    }

    /// The files are TOML, so that users can copy them into config, but only of lines like
    /// `key.form = "text"`, so that no parser is needed. A test holds them to that.
    fn parse(file: &str) -> Self {
        fn named<'de, T: Deserialize<'de>>(name: &str) -> Option<T> {
            T::deserialize(StrDeserializer::<Error>::new(name)).ok()
        }

        let mut language = Self::new();
        for (key, text) in file.lines().filter_map(|line| line.split_once(" = ")) {
            let (key, plural) = key.split_once('.').unwrap_or((key, "other"));
            let extend = |forms: Option<&Forms>| {
                let forms = forms.cloned().unwrap_or_else(|| Forms::new(""));
                forms.with(
                    named(plural).unwrap_or(Plural::Other),
                    text.trim_matches('"'),
                )
            };
            match named(key) {
                Some(message) => language
                    .messages
                    .set(message, extend(language.messages.get(message))),
                None => language.noun = Some(extend(language.noun.as_ref())),
            }
        }
        language
    }
}

macro_rules! file {
    ($tag:expr) => {
        include_str!(concat!("../../languages/", $tag, ".toml"))
    };
}

macro_rules! translations {
    ($($tag:literal)*) => {
        const TRANSLATED: &[&str] = &[$($tag),*];
        #[cfg(feature = "i18n")]
        const FILES: &[&str] = &[$(file!($tag)),*];
    };
}

translations!("ar" "de" "es" "fr" "it" "ja" "ko" "nl" "pl" "pt" "ru" "tr" "uk" "zh");

#[cfg(not(feature = "i18n"))]
const FILES: &[&str] = &[];

pub(super) static ENGLISH: LazyLock<Language> = LazyLock::new(|| Language::parse(file!("en")));

static TRANSLATIONS: LazyLock<Vec<Language>> =
    LazyLock::new(|| FILES.iter().copied().map(Language::parse).collect());

/// The built-in language with this primary subtag, and our spelling of the subtag.
pub(super) fn built_in(subtag: &str) -> Option<(&'static str, &'static Language)> {
    if subtag.eq_ignore_ascii_case("en") {
        return Some(("en", &ENGLISH));
    }
    let at = TRANSLATED
        .iter()
        .position(|tag| tag.eq_ignore_ascii_case(subtag))?;
    Some((TRANSLATED[at], TRANSLATIONS.get(at)?))
}

/// Reads `lang`. A translation that exists but is not linked would silently give English.
pub(crate) fn linked_tag<'de, D: Deserializer<'de>>(tag: D) -> Result<Option<String>, D::Error> {
    let tag = String::deserialize(tag)?;
    let subtag = super::primary_subtag(&tag).to_ascii_lowercase();
    if FILES.is_empty() && TRANSLATED.contains(&subtag.as_str()) {
        return Err(serde::de::Error::custom(
            r#"this language needs pagerkit's "i18n" feature"#,
        ));
    }
    Ok(Some(tag))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::words::message::ALL;

    #[test]
    fn each_file_is_complete_and_reads_as_it_would_in_config() {
        let texts = |forms: &Forms| {
            let plurals = [
                Plural::Zero,
                Plural::One,
                Plural::Two,
                Plural::Few,
                Plural::Many,
                Plural::Other,
                Plural::Bare,
            ];
            plurals.map(|plural| forms.pick(|| plural).to_owned())
        };
        for file in FILES.iter().chain([&file!("en")]) {
            let (ours, config) = (
                Language::parse(file),
                toml::from_str::<Language>(file).unwrap(),
            );
            assert_eq!(texts(&ours.noun.unwrap()), texts(&config.noun.unwrap()));
            for (message, key, _) in ALL {
                let forms = ours
                    .messages
                    .get(*message)
                    .unwrap_or_else(|| panic!("{key} in {file}"));
                assert_eq!(texts(forms), texts(config.messages.get(*message).unwrap()));
            }
        }
    }
}
