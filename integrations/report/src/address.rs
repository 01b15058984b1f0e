//! A request's URL whose parameters a report reads and changes.

use std::fmt;

use pagerkit_core::url::{ResolvedScheme, Separator};
use pagerkit_core::{Error, ErrorKind, Pager, Request, Result};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::query::Keys;

/// A pager refuses a longer URL, but only after a report has planned it.
const LONGEST_URL: usize = 64 << 10;

const COMPONENT: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

/// Lists and figures, as in `show=count,sum:Total`, stay readable.
const VALUE: &AsciiSet = &COMPONENT.remove(b',').remove(b':');

/// It displays as a link. Parameters that are left alone keep their bytes and order.
#[derive(Debug, Clone)]
#[must_use]
pub(crate) struct Address {
    pager: Pager,
    path: String,
    pairs: Vec<String>,
    separator: &'static str,
}

impl Address {
    /// The pager gives the base and the separator.
    pub(crate) fn new(pager: &Pager, url: &str) -> Self {
        let (scheme, request) = (pager.url_scheme(), Request::from(url));
        let separator = if scheme.separator() == Separator::Semicolon {
            ";"
        } else {
            "&"
        };
        let pairs = request
            .query()
            .split('&')
            .flat_map(|part| part.split(separator));
        let mut address = Self {
            pager: pager.clone(),
            path: request.path().into(),
            pairs: pairs
                .filter(|pair| !pair.is_empty())
                .map(String::from)
                .collect(),
            separator,
        };
        address.rename_defaults(Keys::of(pager));
        address
    }

    /// Saved URLs say `page`, `cursor` and `sort` whatever the pager calls them. Ours never mix the two sets of names.
    fn rename_defaults(&mut self, keys: Keys<'_>) {
        let renamed = Vec::from_iter(
            keys.with_defaults()
                .into_iter()
                .filter(|(own, default)| own != default),
        );
        if renamed.is_empty()
            || self
                .pairs()
                .any(|(name, _)| renamed.iter().any(|(own, _)| *own == name))
        {
            return;
        }
        for pair in &mut self.pairs {
            let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
            if let Some((own, _)) = renamed.iter().find(|(_, default)| *default == name) {
                *pair = format!("{}={value}", url_component(own));
            }
        }
    }

    pub(crate) fn keys(&self) -> Keys<'_> {
        Keys::of(&self.pager)
    }

    pub(crate) fn without_position(&self) -> Self {
        let keys = self.keys();
        self.without(|name| keys.is_position(name))
    }

    pub(crate) fn scheme(&self) -> &ResolvedScheme {
        self.pager.url_scheme()
    }

    pub(crate) fn is_filter(&self, name: &str) -> bool {
        name.strip_prefix(self.scheme().filter_key())
            .is_some_and(|rest| rest.starts_with('['))
    }

    pub(crate) fn without_filters(&self) -> Self {
        self.without(|name| self.is_filter(name))
    }

    /// Each name and value, decoded.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (String, String)> {
        self.pairs.iter().map(|pair| decoded(pair))
    }

    /// Without the parameters that have such names.
    pub(crate) fn without(&self, is_dropped: impl Fn(&str) -> bool) -> Self {
        self.without_pairs(|name, _| is_dropped(name))
    }

    /// Without any parameter.
    pub(crate) fn bare(&self) -> Self {
        self.without(|_| true)
    }

    /// Without the blank filters that a form has sent.
    pub(crate) fn without_blank_filters(&self) -> Self {
        self.without_pairs(|name, value| self.is_filter(name) && value.trim().is_empty())
    }

    /// Without the parameters that have such names and values.
    pub(crate) fn without_pairs(&self, is_dropped: impl Fn(&str, &str) -> bool) -> Self {
        let mut address = self.clone();
        address.pairs.retain(|pair| {
            let (name, value) = decoded(pair);
            !is_dropped(&name, &value)
        });
        address
    }

    /// With one more parameter, at the end.
    pub(crate) fn and(mut self, name: &str, value: &str) -> Self {
        let [name, value] = [name, value].map(|text| utf8_percent_encode(text, VALUE));
        self.pairs.push(format!("{name}={value}"));
        self
    }

    pub(crate) fn check_len(&self) -> Result<()> {
        let query_len = self
            .pairs
            .iter()
            .map(|pair| pair.len() + 1)
            .sum::<usize>()
            .saturating_sub(1);
        match self.path.len() + query_len {
            ..=LONGEST_URL => Ok(()),
            _ => Err(Error::new(
                ErrorKind::InvalidRequest,
                "the URL is longer than 64 KiB",
            )),
        }
    }

    /// The first page, by the same kind of paging.
    pub(crate) fn at_start(&self) -> Self {
        let (start, cursor) = (self.without_position(), self.keys().cursor);
        match self.pairs().any(|(name, _)| name == cursor) {
            true => start.and(cursor, ""),
            false => start,
        }
    }

    /// The request that a client makes when it follows the link.
    pub(crate) fn request(&self) -> Request {
        self.to_string()[self.scheme().base().len()..].into()
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mark = if self.pairs.is_empty() { "" } else { "?" };
        let query = self.pairs.join(self.separator);
        write!(f, "{}{}{mark}{query}", self.scheme().base(), self.path)
    }
}

fn decoded(pair: &str) -> (String, String) {
    form_urlencoded::parse(pair.as_bytes())
        .into_owned()
        .next()
        .unwrap_or_default()
}

/// Any text as one segment of a path, or one value of a query.
pub(crate) fn url_component(text: &str) -> String {
    utf8_percent_encode(text, COMPONENT).to_string()
}
