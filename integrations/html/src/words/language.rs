//! A language's noun and messages, and those that are built in.

use std::collections::BTreeMap;
use std::sync::{LazyLock, OnceLock};

use serde::de::value::{Error, StrDeserializer};
use serde::{Deserialize, Deserializer};

use super::{Forms, Message, Messages, Plural, is_same_tag, language_of, primary_subtag};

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

    /// The label of a list's field in this language, or with a name such as `status.open`, of one of its values.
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

translations! {
    "ar" "bg" "bn" "ca" "cs" "da" "de" "el" "es" "et" "fa" "fi" "fr" "he" "hi"
    "hr" "hu" "id" "it" "ja" "ko" "lt" "lv" "ms" "nb" "nl" "pl" "pt" "ro" "ru"
    "sk" "sl" "sr" "sr-Latn" "sv" "th" "tr" "uk" "vi" "zh" "zh-Hant"
}

/// The languages that config may name only with the `i18n` feature. This list must not grow: a config
/// that names any other loads without the feature, and may bring its own words.
const NEED_THE_FEATURE: [&str; 14] = [
    "ar", "de", "es", "fr", "it", "ja", "ko", "nl", "pl", "pt", "ru", "tr", "uk", "zh",
];

/// A language's second script, and the regions that write it so.
const SCRIPTS: [(&str, &[&str]); 2] = [("sr-Latn", &["ME"]), ("zh-Hant", &["HK", "MO", "TW"])];

#[cfg(not(feature = "i18n"))]
const FILES: &[&str] = &[];

pub(super) static ENGLISH: LazyLock<Language> = LazyLock::new(|| Language::parse(file!("en")));

/// Each is parsed when it is first wanted.
static TRANSLATIONS: [OnceLock<Language>; TRANSLATED.len()] =
    [const { OnceLock::new() }; TRANSLATED.len()];

/// The tag of the second script that a tag asks for, as `zh-TW` does for `zh-Hant`.
pub(super) fn script_tag(tag: &str) -> Option<&'static str> {
    // A script stands before a region, so `zh-Hans-HK` asks for none.
    let second = tag.split(['-', '_']).nth(1)?;
    SCRIPTS.into_iter().find_map(|(known, regions)| {
        let (language, script) = known.split_once('-')?;
        let mut signs = regions.iter().chain([&script]);
        (is_same_tag(language, primary_subtag(tag)) && signs.any(|sign| is_same_tag(sign, second)))
            .then_some(known)
    })
}

/// The built-in language that serves a tag, with its own tag.
pub(super) fn built_in(tag: &str) -> Option<(&'static str, &'static Language)> {
    let tag = script_tag(tag).unwrap_or_else(|| language_of(tag));
    if is_same_tag(tag, "en") {
        return Some(("en", &ENGLISH));
    }
    let at = TRANSLATED.iter().position(|each| is_same_tag(each, tag))?;
    let file = FILES.get(at)?;
    let language = TRANSLATIONS[at].get_or_init(|| Language::parse(file));
    Some((TRANSLATED[at], language))
}

fn needs_the_feature(tag: &str) -> bool {
    let is_it = |each: &&str| is_same_tag(each, primary_subtag(tag));
    NEED_THE_FEATURE.iter().any(is_it)
}

/// Reads `lang`. A translation that exists but is not linked would silently give English.
pub(crate) fn linked_tag<'de, D: Deserializer<'de>>(tag: D) -> Result<Option<String>, D::Error> {
    let tag = String::deserialize(tag)?;
    if FILES.is_empty() && needs_the_feature(&tag) {
        return Err(serde::de::Error::custom(
            r#"this language needs pagerkit's "i18n" feature"#,
        ));
    }
    Ok(Some(tag))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::words::message::{ALL, pieces};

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

    #[test]
    fn each_file_is_listed_and_says_who_wrote_it() {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/languages");
        let files = std::fs::read_dir(folder).unwrap().count();
        assert_eq!(files, TRANSLATED.len() + 1);
        let languages = BTreeSet::from_iter(TRANSLATED.iter().map(|tag| primary_subtag(tag)));
        assert!(languages.len() + 1 >= 40);
        for file in FILES {
            assert!(file.lines().next().unwrap().ends_with("Model-written."));
        }
    }

    #[test]
    fn each_form_has_the_placeholders_that_it_needs() {
        let names = |text| BTreeSet::from_iter(pieces(text).filter_map(|(_, name)| name));
        for (tag, file) in TRANSLATED.iter().zip(FILES) {
            for (key, text) in file.lines().filter_map(|line| line.split_once(" = ")) {
                let (name, plural) = key.split_once('.').unwrap_or((key, "other"));
                let Some((message, ..)) = ALL.iter().find(|(_, each, _)| *each == name) else {
                    assert_eq!((name, names(text).len()), ("noun", 0), "{tag}");
                    continue;
                };
                let english = ENGLISH.messages.get(*message).unwrap();
                let mut needed = names(english.pick(|| Plural::Other));
                // A sentence may do without the noun, and a singular or a dual without its number.
                needed.retain(|name| !name.to_lowercase().starts_with("noun"));
                needed.retain(|name| *name != "count" || !["one", "two"].contains(&plural));
                assert!(needed.is_subset(&names(text)), "{tag}: {key}");
                assert_eq!(text.matches(['{', '}']).count(), 2 * names(text).len());
            }
        }
    }

    #[cfg(feature = "i18n")]
    #[test]
    fn each_noun_has_the_forms_that_whole_numbers_take() {
        for (tag, file) in TRANSLATED.iter().zip(FILES) {
            let rules = crate::words::rules_of(tag).unwrap();
            let counts = (0..=200).chain([1_000, 1_000_000]);
            let taken = BTreeSet::from_iter(counts.map(|count| rules.plural(count)));
            let file: toml::Table = toml::from_str(file).unwrap();
            let forms: BTreeMap<Plural, String> = file["noun"].clone().try_into().unwrap();
            let mut given = BTreeSet::from_iter(forms.into_keys());
            // These three may be there for fractions, or for no count.
            given.retain(|plural| {
                taken.contains(plural)
                    || ![Plural::Many, Plural::Other, Plural::Bare].contains(plural)
            });
            assert_eq!(given, taken, "{tag}");
        }
    }

    #[test]
    fn config_may_name_a_language_of_its_own_without_the_feature() {
        for (tag, is_refused) in [
            ("sv", false),
            ("he-IL", false),
            ("no", false),
            ("sr-Latn", false),
            ("DE", true),
            ("zh-TW", true),
        ] {
            assert_eq!(needs_the_feature(tag), is_refused, "{tag}");
        }
    }
}
