//! Phrases for error messages, so that a plugin's read like pagerkit's own.
//!
//! ```
//! # use pagerkit_core::message::unknown;
//! let message = unknown("colour", "gren", ["red", "green"]);
//! assert_eq!(message, r#"unknown colour "gren"; did you mean "green"?"#);
//! ```

/// Stands for a secret in a saved config, and refuses to load.
pub(crate) const REDACTED: &str = "<redacted>";

/// Outside text in quotes, with its control characters escaped and at most 60 characters shown.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    match text.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("{:?}...", &text[..cut]),
        None => format!("{text:?}"),
    }
}

/// Says that `name` is no known `what`, with the nearest of `known`, or else all of them.
pub fn unknown<'a>(what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let hint = match (nearest(name, &known), known.is_empty()) {
        (Some(nearest), _) => format!("did you mean {}?", quoted(nearest)),
        (None, true) => "there are none here".to_owned(),
        (None, false) => {
            let names: Vec<String> = known.iter().map(|name| quoted(name)).collect();
            format!("expected one of {}", names.join(", "))
        }
    };
    format!("unknown {what} {}; {hint}", quoted(name))
}

pub(crate) fn nearest<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    // Case, and how words are joined, make no difference.
    let letters = |text: &str| -> String {
        let letters = text.chars().filter(|c| !matches!(c, '_' | '-' | ' '));
        letters.flat_map(char::to_lowercase).take(100).collect()
    };
    let typed = letters(name);
    let scored = known.iter().map(|candidate| {
        let meant = letters(candidate);
        let edits = strsim::levenshtein(&typed, &meant);
        (edits, meant.chars().count(), *candidate)
    });
    let close = scored.filter(|(edits, len, _)| *edits <= len.div_ceil(3) && edits < len);
    close.min().map(|(.., candidate)| candidate)
}

/// Says that a variable is not set. A name that looks unlike one may be the secret, so it is left out.
#[cfg(feature = "cursor")]
pub(crate) fn unset(variable: &str) -> String {
    let is_name = |c: char| c.is_ascii_uppercase() || c.is_ascii_digit() || c == '_';
    match variable.chars().all(is_name) {
        true => format!("{} is not set", quoted(variable)),
        false => "it must name a variable of the environment that is set".into(),
    }
}
