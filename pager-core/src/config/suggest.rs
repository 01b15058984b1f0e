//! "Did you mean" messages.

use crate::error::quoted;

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

pub(super) fn nearest<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    // Case, and how words are joined, make no difference.
    let letters = |text: &str| -> Vec<char> {
        let letters = text.chars().filter(|c| !matches!(c, '_' | '-' | ' '));
        letters.flat_map(char::to_lowercase).take(100).collect()
    };
    let typed = letters(name);
    let scored = known.iter().map(|candidate| {
        let meant = letters(candidate);
        (distance(&typed, &meant), meant.len(), *candidate)
    });
    let close = scored.filter(|(edits, len, _)| *edits <= len.div_ceil(3) && edits < len);
    close.min().map(|(.., candidate)| candidate)
}

/// The Levenshtein distance. A crate for it would be a sixteenth default dependency.
fn distance(from: &[char], to: &[char]) -> usize {
    let mut row: Vec<usize> = (0..=to.len()).collect();
    for (done, letter) in from.iter().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], done + 1);
        for (at, other) in to.iter().enumerate() {
            let substituted = diagonal + usize::from(letter != other);
            diagonal = row[at + 1];
            row[at + 1] = substituted.min(diagonal + 1).min(row[at] + 1);
        }
    }
    row[to.len()]
}
