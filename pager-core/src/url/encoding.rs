//! Which bytes are percent-encoded where. Every set also covers controls and all that is not ASCII.

use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, utf8_percent_encode};

/// What no URL can hold. `%` is left alone, so text that is already encoded keeps its bytes.
pub(super) const QUERY: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'#').add(b'<').add(b'>');

/// Browsers read `\` in a path as `/`, which would make `/\host` another origin.
pub(super) const PATH: &AsciiSet = &QUERY.add(b'\\').add(b'`').add(b'{').add(b'}');

pub(super) const FRAGMENT: &AsciiSet = &QUERY.add(b'`');

/// For names and values that are plain text.
pub(super) const COMPONENT: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

pub(super) fn encode(text: &str, set: &'static AsciiSet) -> String {
    utf8_percent_encode(text, set).collect()
}
