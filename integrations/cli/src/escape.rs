//! Keeps text as text in the command's HTML and links.

use std::fmt;

use pagerkit::html::Content;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

/// The templates' escaper. It spells entities as the library does, so that a page has one spelling.
#[derive(Clone, Copy)]
pub struct AsContent;

impl askama::filters::Escaper for AsContent {
    fn write_escaped_str<W: fmt::Write>(&self, mut page: W, text: &str) -> fmt::Result {
        page.write_str(Content::from(text).html())
    }
}

pub fn path_segment(text: &str) -> String {
    utf8_percent_encode(text, RESERVED).collect()
}
