//! The templates of a page's frame and of its small blocks. Each escapes all but what it marks `safe`.

use std::fmt;

use askama::Template;
use pagerkit_html::Content;

use super::{LAYOUT, View};
use crate::address::Address;
use crate::words::ReportWords;

/// Escapes as the navigation does: `&amp;`, where askama would write `&#38;`.
#[derive(Clone, Copy)]
pub(crate) struct HtmlEscaper;

impl askama::filters::Escaper for HtmlEscaper {
    fn write_escaped_str<W: fmt::Write>(&self, mut out: W, text: &str) -> fmt::Result {
        out.write_str(Content::from(text).html())
    }
}

/// All the styles that a document needs.
pub(crate) fn stylesheet() -> String {
    [pagerkit_html::STYLESHEET, crate::STYLESHEET].concat()
}

#[derive(Template)]
#[template(path = "document.html")]
pub(crate) struct HtmlDocument<'a> {
    pub(crate) view: &'a View,
    /// Without this link, the styles are inline.
    pub(crate) styles_at: Option<Address>,
}

#[derive(Template)]
#[template(path = "fragment.html")]
pub(super) struct HtmlFragment<'a> {
    pub(super) view: &'a View,
}

impl HtmlFragment<'_> {
    /// The HTML of each row of the layout that has any, after whether that row is a bar.
    fn rows(&self) -> impl Iterator<Item = (bool, String)> {
        let html =
            |blocks: &[_]| String::from_iter(blocks.iter().map(|block| self.view.block(*block)));
        let rows = LAYOUT
            .into_iter()
            .map(move |blocks| (blocks.len() > 1, html(blocks)));
        rows.filter(|(_, html)| !html.is_empty())
    }
}

#[derive(Template)]
#[template(path = "blocks.html")]
pub(super) enum Snippet<'a> {
    #[template(block = "title")]
    Title { title: &'a str },
    #[template(block = "boxed")]
    Boxed {
        class: &'a str,
        content: &'a Content,
    },
    #[template(block = "error")]
    Error {
        reason: &'a str,
        label: &'a str,
        url: &'a str,
    },
    #[template(block = "sorted")]
    Sorted {
        words: ReportWords<'a>,
        terms: &'a [(String, bool)],
    },
    #[template(block = "links")]
    Links {
        words: ReportWords<'a>,
        builder: Option<Address>,
        permalink: Option<Address>,
        exports: Vec<(&'a str, Address)>,
    },
    #[template(block = "notice")]
    Notice { text: &'a str },
    #[template(block = "empty")]
    Empty { words: ReportWords<'a> },
    #[template(block = "sql")]
    Sql { statements: String },
}
