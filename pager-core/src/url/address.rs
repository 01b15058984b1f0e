//! A request's URL whose parameters a report reads and changes.

use std::fmt;

use percent_encoding::{AsciiSet, utf8_percent_encode};

use super::encoding::COMPONENT;
use super::query::{Pair, pairs};
use super::{RequestUrl, Separator};
use crate::{Pager, Request};

/// Lists and figures, as in `show=count,sum:Total`, stay readable.
const VALUE: &AsciiSet = &COMPONENT.remove(b',').remove(b':');

/// It displays as a link. Parameters that are left alone keep their bytes and order.
#[derive(Debug, Clone)]
#[must_use]
pub struct Address {
    base: String,
    path: String,
    pairs: Vec<String>,
    separator: Separator,
}

impl Address {
    /// The pager gives the base and the separator.
    pub fn new(pager: &Pager, url: &str) -> Self {
        let (scheme, url) = (&pager.settings.url.scheme, RequestUrl::parse(url));
        Self {
            base: scheme.base.clone(),
            path: url.path().to_owned(),
            pairs: pairs(&url.query, scheme.separator)
                .map(|pair| pair.0.to_owned())
                .collect(),
            separator: scheme.separator,
        }
    }

    /// Each name and value, decoded.
    pub fn pairs(&self) -> impl Iterator<Item = (String, String)> {
        self.pairs
            .iter()
            .map(|pair| (Pair(pair).name().into(), Pair(pair).value().into()))
    }

    /// Without the parameters that have such names.
    pub fn without(&self, is_dropped: impl Fn(&str) -> bool) -> Self {
        let mut address = self.clone();
        address.pairs.retain(|pair| !is_dropped(&Pair(pair).name()));
        address
    }

    /// Without the blank fields that a form has sent.
    pub fn without_blank(mut self, is_field: impl Fn(&str) -> bool) -> Self {
        self.pairs
            .retain(|pair| !is_field(&Pair(pair).name()) || !Pair(pair).value().trim().is_empty());
        self
    }

    /// With one more parameter, at the end.
    pub fn and(mut self, name: &str, value: &str) -> Self {
        let [name, value] = [name, value].map(|text| utf8_percent_encode(text, VALUE));
        self.pairs.push(format!("{name}={value}"));
        self
    }

    /// Refuses a URL that a pager would refuse for its length.
    pub fn check_len(&self) -> crate::Result<()> {
        self.request().url().check_len()
    }

    /// The request that a client makes when it follows the link.
    pub fn request(&self) -> Request {
        self.to_string()[self.base.len()..].into()
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mark = if self.pairs.is_empty() { "" } else { "?" };
        let query = self.pairs.join(&self.separator.as_char().to_string());
        write!(f, "{}{}{mark}{query}", self.base, self.path)
    }
}

/// Any text as one segment of a path, or one value of a query.
pub fn url_component(text: &str) -> String {
    utf8_percent_encode(text, COMPONENT).to_string()
}
