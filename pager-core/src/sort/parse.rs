//! Reads a `sort` parameter. Its text only ever picks among the declared keys.

use crate::message::quoted;
use crate::{Error, ErrorKind, Result};

/// Gives each key's index in `names` and whether it descends. An unknown key is an `InvalidRequest`.
pub(super) fn parse_terms(text: &str, names: &[&str]) -> Result<Vec<(usize, bool)>> {
    let find = |name: &str| names.iter().position(|known| *known == name);
    let mut terms: Vec<(usize, bool)> = Vec::new();
    let mut words = text
        .split(',')
        .map(str::trim)
        .filter(|word| !word.is_empty())
        .peekable();
    while let Some(word) = words.next() {
        // A name may itself start with `-` or end in ` desc`, so it is tried whole first.
        let readings = [Some((word, None)), with_sign(word), with_suffix(word)];
        let mut known = readings.into_iter().flatten();
        let Some((key, descends)) =
            known.find_map(|(name, descends)| Some((find(name)?, descends)))
        else {
            let names: Vec<String> = names.iter().copied().map(quoted).collect();
            let message = format!(
                "cannot sort by {}; the keys are {}",
                quoted(word),
                names.join(", ")
            );
            return Err(Error::new(ErrorKind::InvalidRequest, message));
        };
        let is_direction = |next: &&str| direction(next).is_some() && find(next).is_none();
        let descends = descends.or_else(|| direction(words.next_if(is_direction)?));
        if terms.iter().all(|(earlier, _)| *earlier != key) {
            terms.push((key, descends.unwrap_or(false)));
        }
    }
    Ok(terms)
}

fn with_sign(word: &str) -> Option<(&str, Option<bool>)> {
    Some((word.strip_prefix(['-', '+'])?, Some(word.starts_with('-'))))
}

fn with_suffix(word: &str) -> Option<(&str, Option<bool>)> {
    let (name, suffix) = word.rsplit_once(' ')?;
    Some((name.trim_end(), Some(direction(suffix)?)))
}

/// Whether the word means descending, if it is a direction.
fn direction(word: &str) -> Option<bool> {
    let descends = word.eq_ignore_ascii_case("desc");
    (descends || word.eq_ignore_ascii_case("asc")).then_some(descends)
}
