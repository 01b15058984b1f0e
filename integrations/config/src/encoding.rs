//! From a file's bytes to its text, however an editor saved it.

use crate::Fault;

pub(crate) fn decode(bytes: Vec<u8>) -> Result<String, Fault> {
    // A config starts with ASCII, so UTF-16 without a byte order mark shows itself by a zero byte.
    match bytes.as_slice() {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] | [_, 0, 0, 0, ..] => Err(unreadable("")),
        [0xff, 0xfe, ..] | [_, 0, ..] => utf16(&bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, _, ..] => utf16(&bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes).map_err(|error| {
            let good = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            unreadable(&String::from_utf8_lossy(good))
        }),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Fault> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let mut text = String::new();
    for c in char::decode_utf16(pairs.iter().copied().map(unit)) {
        text.push(c.map_err(|_| unreadable(&text))?);
    }
    if odd_byte.is_empty() {
        Ok(text)
    } else {
        Err(unreadable(&text))
    }
}

fn unreadable(text_before: &str) -> Fault {
    let line = normalise(text_before).matches('\n').count() + 1;
    Fault::new(
        Some(line),
        "this is neither UTF-8 nor UTF-16; save the file as UTF-8",
    )
}

/// Drops the byte order mark, and makes each line end in `\n`.
pub(crate) fn normalise(text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}');
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Adds to a syntax error the cause that is hard to see in an editor, if its line has one.
pub(crate) fn explain(mut fault: Fault, text: &str) -> Fault {
    let line = fault
        .line
        .and_then(|line| text.lines().nth(line.checked_sub(1)?));
    fault.message += match line.unwrap_or_default() {
        line if line.contains('\u{a0}') => "; the line has a no-break space",
        line if line.contains(['“', '”', '‘', '’']) => "; the line has curly quotes",
        line if line.starts_with('\t') && fault.message.contains("YAML") => "; indent with spaces",
        line if line.trim_start().starts_with("//") => "; // starts no comment here",
        _ => "",
    };
    fault
}
