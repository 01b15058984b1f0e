//! The query-string parser. It splits and compares, but never re-encodes.

use std::borrow::Cow;

use percent_encoding::percent_decode_str;

use super::Separator;

/// One `name=value`, as the request spelled it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pair<'a>(pub(crate) &'a str);

pub(crate) fn pairs(query: &str, separator: Separator) -> impl Iterator<Item = Pair<'_>> + Clone {
    let (separator, mut rest) = (separator.as_char() as u8, Some(query));
    // By bytes, since a token is long and each parameter that is read passes over it.
    let pairs = std::iter::from_fn(move || {
        let text = rest?;
        let end = text
            .bytes()
            .position(|byte| byte == b'&' || byte == separator);
        rest = end.map(|end| &text[end + 1..]);
        Some(&text[..end.unwrap_or(text.len())])
    });
    pairs.filter(|pair| !pair.is_empty()).map(Pair)
}

impl<'a> Pair<'a> {
    pub(crate) fn name(self) -> Cow<'a, str> {
        decode(self.split().0)
    }

    pub(crate) fn value(self) -> Cow<'a, str> {
        decode(self.split().1)
    }

    fn split(self) -> (&'a str, &'a str) {
        self.0.split_once('=').unwrap_or((self.0, ""))
    }
}

fn decode(text: &str) -> Cow<'_, str> {
    if !text.bytes().any(|byte| matches!(byte, b'+' | b'%')) {
        return Cow::Borrowed(text);
    }
    let spaced = text.replace('+', " ");
    let decoded = percent_decode_str(&spaced).decode_utf8_lossy();
    Cow::Owned(decoded.into_owned())
}
