//! From a file's bytes to its text, however an editor saved it.

use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE};

use crate::ParseError;
use crate::format::FileFormat;

pub(crate) fn decode(bytes: &[u8]) -> Result<String, ParseError> {
    // A byte order mark overrides this. Without one, the first letter of UTF-16 has a zero byte.
    let mut decoder = match bytes {
        [_, 0, ..] => UTF_16LE.new_decoder(),
        [0, ..] => UTF_16BE.new_decoder(),
        _ => UTF_8.new_decoder(),
    };
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::with_capacity(room.unwrap_or_default());
    let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
    // UTF-32 reads as UTF-16 with a NUL beside each letter.
    if result == DecoderResult::InputEmpty && !text.chars().take(2).any(|c| c == '\0') {
        return Ok(text);
    }
    let good = text.split('\0').next();
    let line = normalise(good.unwrap_or_default()).matches('\n').count() + 1;
    let message = "this is neither UTF-8 nor UTF-16; save the file as UTF-8";
    Err(ParseError::new(Some(line), message))
}

/// Drops the byte order mark, and makes each line end in `\n`.
pub(crate) fn normalise(text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}');
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Adds to a syntax error the cause that is hard to see in an editor, if its line has one.
pub(crate) fn explain(mut fault: ParseError, text: &str, format: FileFormat) -> ParseError {
    let line = fault
        .line
        .and_then(|line| text.lines().nth(line.checked_sub(1)?));
    fault.message += match line.unwrap_or_default() {
        line if line.contains('\u{a0}') => "; the line has a no-break space",
        line if line.contains(['“', '”', '‘', '’']) => "; the line has curly quotes",
        line if line.starts_with('\t') && format == FileFormat::Yaml => "; indent with spaces",
        line if line.trim_start().starts_with("//") => "; // starts no comment here",
        _ => "",
    };
    fault
}
