//! Chooses a language, and says messages in it.

mod forms;
mod language;
mod message;
mod number_rules;

use std::fmt::{self, Write};

pub use forms::{Forms, Plural};
pub use language::Language;
pub(crate) use language::linked_tag;
use language::{ENGLISH, built_in, script_tag};
pub use message::Message;
pub(crate) use message::Messages;
use number_rules::NumberRules;

use crate::Style;

const RIGHT_TO_LEFT: [&str; 10] = ["ar", "ckb", "dv", "fa", "he", "ps", "sd", "ug", "ur", "yi"];

/// An `Accept-Language` header is read only this far.
const MOST_TAGS: usize = 32;

/// A placeholder's value.
#[derive(Clone, Copy)]
pub(crate) enum Placeholder<'a> {
    /// `{count}`, which also picks the plural forms.
    Count(u64),
    Number(&'static str, u64),
    Text(&'static str, &'a str),
}

/// A style's words in one language.
pub(crate) struct Words<'a> {
    style: &'a Style,
    tag: &'a str,
    /// The user's, for the region and for the whole language.
    added: [Option<&'a Language>; 2],
    built_in: Option<&'static Language>,
    numbers: NumberRules,
    /// Whether neither the wanted language nor the style's is known, so that English stands in.
    is_fallback: bool,
}

impl<'a> Words<'a> {
    pub(crate) fn choose(style: &'a Style, wanted: Option<&str>) -> Self {
        let wanted = wanted.map(by_preference).unwrap_or_default();
        let mut tags = wanted.into_iter().chain(style.lang.as_deref());
        tags.find_map(|tag| Self::in_language(style, tag))
            .unwrap_or_else(|| {
                let english = Self::in_language(style, "en").expect("English is built in");
                Self {
                    is_fallback: true,
                    ..english
                }
            })
    }

    fn in_language(style: &'a Style, wanted: &str) -> Option<Self> {
        if wanted == "en" && style.languages.is_empty() {
            return Some(Self {
                style,
                tag: "en",
                added: [None; 2],
                built_in: Some(&*ENGLISH),
                numbers: NumberRules::English,
                is_fallback: false,
            });
        }
        let added = |tag: &str| {
            style
                .languages
                .iter()
                .find(|(added, _)| is_same_tag(added, tag))
        };
        let whole = added(primary_subtag(wanted)).or_else(|| added(other_name(wanted)?));
        // `zh-Hant-TW` and `zh-TW` fall back to `zh-Hant` before `zh`.
        let cuts = wanted
            .rmatch_indices(['-', '_'])
            .map(|(at, _)| &wanted[..at]);
        let mut narrower = ([wanted].into_iter().chain(cuts))
            .filter(|tag| tag.contains(['-', '_']))
            .chain(script_tag(wanted));
        let added = [narrower.find_map(added).or(whole), whole];
        // The user's words decide the script, so that a page does not mix two.
        let built_in = built_in(added[0].map_or(wanted, |(tag, _)| tag));
        let tag = added[0]
            .map(|(tag, _)| tag.as_str())
            .or(built_in.map(|(tag, _)| tag))?;
        Some(Self {
            style,
            tag,
            is_fallback: false,
            added: added.map(|found| found.map(|(_, language)| language)),
            built_in: built_in.map(|(_, language)| language),
            numbers: rules_of(wanted)
                .or_else(|| rules_of(tag))
                .unwrap_or(NumberRules::English),
        })
    }

    pub(crate) fn tag(&self) -> &str {
        self.tag
    }

    pub(crate) fn is_rtl(&self) -> bool {
        let said = self
            .added
            .iter()
            .flatten()
            .find_map(|language| language.rtl);
        said.unwrap_or_else(|| {
            self.tag != "en" && RIGHT_TO_LEFT.contains(&primary_subtag(self.tag))
        })
    }

    /// The user's label for a list's field or choice in this language, if there is one.
    #[cfg(feature = "list")]
    pub(crate) fn field(&self, name: &str) -> Option<&'a str> {
        let mut added = self.added.iter().flatten();
        added
            .find_map(|language| language.fields.get(name))
            .map(String::as_str)
    }

    /// Digits and their separators need no escaping.
    pub(crate) fn number(&self, out: &mut impl Write, number: u64) -> fmt::Result {
        self.numbers.write(out, number)
    }

    /// Writes digits with a point, such as `-1234.50`, as the language does.
    pub(crate) fn decimal(&self, digits: &str) -> String {
        self.numbers.decimal(digits)
    }

    pub(crate) fn text(&self, message: Message, arguments: &[Placeholder<'_>]) -> String {
        let mut text = String::new();
        self.say(&mut text, message, arguments)
            .expect("a string takes any text");
        text
    }

    pub(crate) fn say(
        &self,
        out: &mut impl Write,
        message: Message,
        arguments: &[Placeholder<'_>],
    ) -> fmt::Result {
        let count = arguments.iter().find_map(|argument| match argument {
            Placeholder::Count(count) => Some(*count),
            _ => None,
        });
        let (forms, numbers) = self.find(self.style.messages.get(message), |each| {
            each.messages.get(message)
        });
        let text = forms.pick(|| count.map_or(Plural::Other, |count| numbers.plural(count)));
        for (text, name) in message::pieces(text) {
            out.write_str(text)?;
            if let Some(name) = name {
                self.fill(out, name, arguments, count)?;
            }
        }
        Ok(())
    }

    fn fill(
        &self,
        out: &mut impl Write,
        name: &str,
        arguments: &[Placeholder<'_>],
        count: Option<u64>,
    ) -> fmt::Result {
        for argument in arguments {
            match *argument {
                Placeholder::Count(count) if name == "count" => return self.number(out, count),
                Placeholder::Number(key, number) if key == name => return self.number(out, number),
                Placeholder::Text(key, text) if key == name => return out.write_str(text),
                _ => {}
            }
        }
        let (forms, numbers) = self.find(self.style.noun.as_ref(), |each| each.noun.as_ref());
        let plural = match (name, count) {
            ("noun" | "Noun", Some(count)) => numbers.plural(count),
            ("nouns" | "Nouns", Some(_)) => Plural::Bare,
            _ => return write!(out, "{{{name}}}"),
        };
        let noun = match primary_subtag(self.tag) {
            "en" => forms.pick_english_noun(plural),
            _ => forms.pick(|| plural).into(),
        };
        let mut letters = noun.chars();
        if name.starts_with('N') {
            letters
                .next()
                .into_iter()
                .flat_map(char::to_uppercase)
                .try_for_each(|c| out.write_char(c))?;
        }
        out.write_str(letters.as_str())
    }

    /// The most specific forms, with the plural rules that they were written for.
    fn find(
        &self,
        styles_own: Option<&'a Forms>,
        of: impl Fn(&'a Language) -> Option<&'a Forms>,
    ) -> (&'a Forms, &NumberRules) {
        let added = self
            .added
            .iter()
            .flatten()
            .find_map(|language| of(language));
        let styles_language = language_of(self.style.lang.as_deref().unwrap_or("en"));
        let is_styles = || is_same_tag(styles_language, language_of(self.tag)) || self.is_fallback;
        match added
            .or(styles_own.filter(|_| is_styles()))
            .or_else(|| of(self.built_in?))
        {
            Some(forms) => (forms, &self.numbers),
            None => (
                of(&ENGLISH).expect("English is complete"),
                &NumberRules::English,
            ),
        }
    }
}

fn rules_of(tag: &str) -> Option<NumberRules> {
    // ICU4X finds no plurals for Serbian in Latin letters, though they are those of `sr`.
    let is_serbian = is_same_tag(primary_subtag(tag), "sr");
    NumberRules::of(if is_serbian { "sr" } else { tag })
}

fn primary_subtag(tag: &str) -> &str {
    tag.split(['-', '_']).next().unwrap_or(tag)
}

/// The primary subtag, with one name for Norwegian.
fn language_of(tag: &str) -> &str {
    match other_name(tag) {
        Some("nb") => "nb",
        _ => primary_subtag(tag),
    }
}

/// Norwegian Bokmål goes by both `nb` and `no`.
fn other_name(tag: &str) -> Option<&'static str> {
    let mut names = [("nb", "no"), ("no", "nb")].into_iter();
    names.find_map(|(name, other)| is_same_tag(name, primary_subtag(tag)).then_some(other))
}

fn is_same_tag(one: &str, other: &str) -> bool {
    let plain = |byte: u8| {
        if byte == b'_' {
            b'-'
        } else {
            byte.to_ascii_lowercase()
        }
    };
    one.bytes().map(plain).eq(other.bytes().map(plain))
}

/// The tags of an `Accept-Language` header, or of a locale such as `pl_PL.UTF-8`, the best first.
fn by_preference(header: &str) -> Vec<&str> {
    let weighted = header.split(',').take(MOST_TAGS).filter_map(|choice| {
        let (tag, weight) = choice.split_once(';').unwrap_or((choice, "q=1"));
        let weight: f32 = weight.trim().strip_prefix("q=")?.parse().ok()?;
        (weight > 0.0).then_some((tag.split('.').next()?.trim(), weight))
    });
    let mut weighted: Vec<(&str, f32)> = weighted.collect();
    weighted.sort_by(|one, other| other.1.total_cmp(&one.1));
    weighted.into_iter().map(|(tag, _)| tag).collect()
}
