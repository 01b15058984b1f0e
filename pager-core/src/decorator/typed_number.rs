//! A page number as a person types it, which is often as the bar writes it in their language.

/// What languages put between groups of digits.
const SEPARATORS: [char; 9] = [
    ',', '.', ' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’', '٬',
];

/// The zeros of the Latin, Arabic, Persian, Devanagari, Bengali, Thai, Tibetan, Burmese and full-width digits.
const ZEROS: [char; 9] = ['0', '٠', '۰', '०', '০', '๐', '༠', '၀', '０'];

/// `1000` for `1.000`, `1 000` or `١٬٠٠٠`. It is `None` for `1.5`, where the point cannot be between groups.
pub(super) fn plain_digits(text: &str) -> Option<String> {
    let text = text.trim();
    let separator = text.chars().find(|c| SEPARATORS.contains(c));
    let groups = text.split(|c| Some(c) == separator);
    let groups: Vec<String> = groups
        .map(|group| group.chars().map(digit).collect())
        .collect::<Option<_>>()?;
    let is_grouped = match &groups[..] {
        // India writes `1,00,000`.
        [first, middle @ .., last] => {
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && [2, 3]
                    .iter()
                    .any(|len| middle.iter().all(|group| group.len() == *len))
                && last.len() == 3
        }
        _ => true,
    };
    is_grouped.then(|| groups.concat())
}

fn digit(c: char) -> Option<char> {
    ZEROS
        .iter()
        .find_map(|zero| char::from_digit((c as u32).checked_sub(*zero as u32)?, 10))
}
