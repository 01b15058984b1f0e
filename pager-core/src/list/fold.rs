//! Which characters count as the same in a search.

use std::collections::HashMap;
use std::sync::LazyLock;

use unicode_normalization::char::decompose_canonical;

/// No letter after Adlam's has a case or an accent.
const LAST_CASED: char = '\u{1e943}';

type Classes = HashMap<char, Vec<char>>;

/// What stands for all the characters that equal this one.
pub(super) fn fold(c: char, ignores_accents: bool) -> char {
    match ignores_accents {
        true => without_accent(without_case(c)),
        false => without_case(c),
    }
}

/// Every character that folds to this one, in order.
pub(super) fn class(folded: &char, ignores_accents: bool) -> &[char] {
    static BY_CASE: LazyLock<Classes> = LazyLock::new(|| classes(false));
    static BY_LETTER: LazyLock<Classes> = LazyLock::new(|| classes(true));

    let all: &Classes = if ignores_accents {
        &BY_LETTER
    } else {
        &BY_CASE
    };
    all.get(folded)
        .map_or(std::slice::from_ref(folded), Vec::as_slice)
}

/// The accents of Latin, Greek and Cyrillic. The marks of other scripts make other letters.
pub(super) fn is_accent(c: char) -> bool {
    ('\u{300}'..='\u{36f}').contains(&c)
}

fn classes(ignores_accents: bool) -> Classes {
    let mut classes = Classes::new();
    for c in '\0'..=LAST_CASED {
        let folded = fold(c, ignores_accents);
        if folded != c {
            classes
                .entry(folded)
                .or_insert_with(|| vec![folded])
                .push(c);
        }
    }
    classes.values_mut().for_each(|class| class.sort_unstable());
    classes
}

/// Unicode's simple case folding, which maps one character to one. By way of the capital, `ς` meets `σ`.
fn without_case(c: char) -> char {
    match c {
        _ if c.is_ascii() => c.to_ascii_lowercase(),
        // Its capital is `I`, but only Turkish takes the two for one letter.
        'ı' => c,
        _ => {
            let upper = only(c.to_uppercase()).unwrap_or(c);
            only(upper.to_lowercase()).unwrap_or(upper)
        }
    }
}

pub(super) fn only(mut chars: impl Iterator<Item = char>) -> Option<char> {
    chars.next().filter(|_| chars.next().is_none())
}

fn without_accent(c: char) -> char {
    let (mut base, mut has_other_mark) = (None, false);
    decompose_canonical(c, |part| match base {
        None => base = Some(part),
        Some(_) => has_other_mark |= !is_accent(part),
    });
    // `≠` is `=` with a mark too.
    let letter = base.filter(|base| base.is_alphabetic() && !has_other_mark);
    // Unicode does not decompose a stroke. Phones type the curly apostrophe.
    match letter.map_or(c, without_case) {
        'đ' => 'd',
        'ħ' => 'h',
        'ı' => 'i',
        'ł' => 'l',
        'ø' => 'o',
        'ŧ' => 't',
        '’' => '\'',
        other => other,
    }
}
