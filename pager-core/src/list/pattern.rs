//! Text to look for in any case, in a form that every source reads alike.

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::fold::{class, fold, is_accent, only};

/// Text to look for, whatever its case, and perhaps whatever its accents.
///
/// It names every form of each letter, as in `[Éé]`. So it finds the same in every database, locale and collation.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Pattern {
    folded: Vec<char>,
    ignores_accents: bool,
    at_start: bool,
    at_end: bool,
}

impl Pattern {
    pub(super) fn new(text: &str, ignores_accents: bool) -> Self {
        Self::of_letters(text.nfc().collect(), ignores_accents)
    }

    /// A second pattern for text that is not in NFC, as it may have been pasted from a stored value.
    pub(super) fn as_typed(text: &str) -> Option<Self> {
        (!is_nfc(text)).then(|| Self::of_letters(text.chars().collect(), false))
    }

    /// One that has accents apart from their letters is as it was typed, and stays so.
    pub(super) fn ignoring_accents(self) -> Self {
        match self.folded.iter().copied().any(is_accent) {
            true => self,
            false => Self::of_letters(self.folded, true).anchored(self.at_start, self.at_end),
        }
    }

    fn of_letters(mut letters: Vec<char>, ignores_accents: bool) -> Self {
        if ignores_accents && !letters.iter().copied().all(is_accent) {
            letters.retain(|c| !is_accent(*c));
        }
        Self {
            folded: letters
                .into_iter()
                .map(|c| fold(c, ignores_accents))
                .collect(),
            ignores_accents,
            at_start: false,
            at_end: false,
        }
    }

    pub(super) fn anchored(self, at_start: bool, at_end: bool) -> Self {
        Self {
            at_start,
            at_end,
            ..self
        }
    }

    /// Whether it must stand at the start of a value.
    pub fn at_start(&self) -> bool {
        self.at_start
    }

    /// Whether it must stand at the end of a value.
    pub fn at_end(&self) -> bool {
        self.at_end
    }

    /// Whether a text in memory has it.
    pub fn matches(&self, text: &str) -> bool {
        let text = Vec::from_iter(text.chars().map(|c| fold(c, self.ignores_accents)));
        match (self.at_start, self.at_end) {
            (true, _) => text.starts_with(&self.folded),
            (_, true) => text.ends_with(&self.folded),
            _ => {
                self.folded.is_empty()
                    || text
                        .windows(self.folded.len())
                        .any(|part| part == self.folded)
            }
        }
    }

    /// A regular expression with no anchors, which PCRE, ICU, PostgreSQL and Lucene all read.
    ///
    /// `rare` writes each form of a letter other than its plain upper and lower case, for a database that needs those
    /// escaped. Pass `String::from` to write them as they are.
    pub fn regex(&self, rare: impl Fn(char) -> String) -> String {
        let alone = |c: char| match c.is_ascii_punctuation() || c == ' ' {
            true => format!("\\{c}"),
            false => c.into(),
        };
        self.write(alone, rare)
    }

    /// A whole pattern for SQLite's `GLOB`.
    pub fn glob(&self) -> String {
        let alone = |c: char| match c {
            '*' | '?' | '[' => format!("[{c}]"),
            _ => c.into(),
        };
        let open = |is_anchored: bool| if is_anchored { "" } else { "*" };
        [
            open(self.at_start),
            &self.write(alone, String::from),
            open(self.at_end),
        ]
        .concat()
    }

    /// A class holds only letters and apostrophes, so nothing in one needs an escape.
    fn write(&self, alone: impl Fn(char) -> String, rare: impl Fn(char) -> String) -> String {
        let mut text = String::new();
        for folded in &self.folded {
            let class = class(folded, self.ignores_accents);
            if class.len() == 1 {
                text += &alone(*folded);
                continue;
            }
            let (plain, others): (Vec<char>, Vec<char>) = (class.iter())
                .partition(|c| *c == folded || Some(**c) == only(folded.to_uppercase()));
            text.push('[');
            text.extend(plain);
            for run in others.chunk_by(|one, next| *one as u32 + 1 == *next as u32) {
                match run {
                    [first, _, .., last] => text += &[rare(*first), rare(*last)].join("-"),
                    _ => text.extend(run.iter().map(|c| rare(*c))),
                }
            }
            text.push(']');
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn case_is_always_ignored_and_accents_if_asked() {
        for (typed, stored, by_case, by_letter) in [
            ("ÉMILE", "émile", true, true),
            ("οδοσ", "ΟΔΟΣ οδος", true, true),
            ("οδος", "οδοσ", true, true),
            ("GROẞ", "groß", true, true),
            ("e\u{301}", "É", true, true),
            ("sao", "São Paulo", false, true),
            ("SÃO", "Sao Paulo", false, true),
            ("tromso", "Tromsø", false, true),
            ("istanbul", "İstanbul", false, true),
            ("ı", "I", false, true),
            ("o’hare", "O'Hare", false, true),
            ("=", "≠", false, false),
            ("か", "が", false, false),
            ("\u{301}", "a", false, false),
        ] {
            let found = [false, true].map(|accents| Pattern::new(typed, accents).matches(stored));
            assert_eq!(found, [by_case, by_letter], "{typed} in {stored}");
        }
    }

    #[test]
    fn a_class_is_exactly_what_folds_alike_and_needs_no_escape() {
        for ignores_accents in [false, true] {
            for c in '\0'..='\u{1ffff}' {
                let folded = fold(c, ignores_accents);
                let class = class(&folded, ignores_accents);
                assert!(
                    class.contains(&c) && fold(folded, ignores_accents) == folded,
                    "{c:?}"
                );
                assert!(
                    class.len() == 1 || !c.is_ascii_punctuation() || c == '\'',
                    "{c:?}"
                );
            }
        }
    }

    #[test]
    fn marks_are_text() {
        let pattern = Pattern::new("é*[.", false).anchored(true, false);
        assert_eq!(pattern.regex(String::from), r"[Éé]\*\[\.");
        assert_eq!(pattern.glob(), "[Éé][*][[].*");
    }
}
