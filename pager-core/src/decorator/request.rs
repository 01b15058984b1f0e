//! The decorator that turns a URL's parameters into a selection. It runs before the others.

use std::fmt;

use serde::Deserialize;

use super::typed_number::plain_digits;
use super::{Decorator, Selection, WantedSection};
use crate::message::quoted;
use crate::request::RequestedCursor;
use crate::url::Unit;
use crate::{Error, PagingKind, Result};

/// Reads the position, the size and the sort from the request's URL. Every pager has it, unless
/// `read_request` is off.
///
/// By default a bad position gives the first page, a bad size the configured one, and a size over
/// the maximum is reduced.
///
/// ```
/// # use pagerkit_core::{Pager, decorator::ReadRequest};
/// let pager = Pager::builder().decorator(ReadRequest::strict()).build()?;
/// assert_eq!(pager.window("/items?page=abc").unwrap_err().parameter(), Some("page"));
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ReadRequest {
    strict: bool,
    #[serde(skip)]
    reads_ranges: bool,
}

impl ReadRequest {
    /// Makes each bad value an error that names its parameter, a 400 over HTTP.
    pub fn strict() -> Self {
        Self {
            strict: true,
            reads_ranges: false,
        }
    }

    /// Takes a cursor together with one under `url.before_key` for the items between the two, where otherwise it is an error.
    ///
    /// The page starts after the first. If the range is [too long](crate::PageInfo::range_is_truncated) for it, that costs two counts.
    #[must_use]
    pub fn with_ranges(mut self) -> Self {
        self.reads_ranges = true;
        self
    }

    fn read_position(&self, selection: &mut Selection<'_>) -> Result<()> {
        let scheme = &selection.settings.url;
        let typed = scheme
            .go_to_key()
            .and_then(|key| Some((key, selection.param(key)?)));
        let (key, unit, text) = match (typed, scheme.position(selection.request.url())) {
            (Some((key, text)), _) => (key, Unit::Page, text),
            (None, Some(text)) => (scheme.key(), scheme.unit(), text),
            (None, None) => return Ok(()),
        };
        let first = unit.first();
        // To a strict API's client, `1.000` may be a float. Only a person uses the go-to key.
        let may_be_typed = unit == Unit::Page && (!self.strict || Some(key) == scheme.go_to_key());
        let typed = || whole_number(&plain_digits(&text).filter(|_| may_be_typed)?);
        match whole_number(&text).or_else(typed) {
            Some(ParsedInteger::Positive(value)) if value >= first => {
                match unit {
                    Unit::Page => selection.set_page(value),
                    Unit::Offset | Unit::Start => selection.set_offset(value - first),
                }
                return Ok(());
            }
            Some(_) => selection.set_page(0),
            None => {}
        }
        self.refuse(key, &text, format_args!("{first} or more"))
    }

    fn read_cursor(&self, selection: &mut Selection<'_>) -> Result<()> {
        let scheme = &selection.settings.url;
        let before = scheme
            .before_key()
            .and_then(|key| Some((key, selection.param(key)?)));
        selection.cursor = match (selection.param(scheme.key()), before) {
            (Some(token), Some((_, until))) if self.reads_ranges => Some(RequestedCursor {
                until: Some(until.into()),
                ..RequestedCursor::new(&token, Some(false))
            }),
            (Some(_), Some((key, _))) => {
                return Err(Error::invalid_parameter(
                    key,
                    format!("cannot be used with {}", scheme.key()),
                ));
            }
            (Some(token), None) => Some(RequestedCursor::new(
                &token,
                scheme.before_key().map(|_| false),
            )),
            (None, before) => before.map(|(_, token)| RequestedCursor::new(&token, Some(true))),
        };
        Ok(())
    }

    fn read_size(&self, selection: &mut Selection<'_>) -> Result<()> {
        let Some(key) = selection.settings.url.size_key() else {
            return Ok(());
        };
        let Some(text) = selection.param(key) else {
            return Ok(());
        };
        let max = selection.max_per_page();
        if let Some(ParsedInteger::Positive(size @ 1..)) = whole_number(&text) {
            selection.set_per_page(size.min(max));
            if size <= max {
                return Ok(());
            }
        }
        self.refuse(key, &text, format_args!("from 1 to {max}"))
    }

    fn refuse(&self, key: &str, text: &str, range: fmt::Arguments<'_>) -> Result<()> {
        if !self.strict {
            return Ok(());
        }
        let reason = format!("expected a whole number, {range}, not {}", quoted(text));
        Err(Error::invalid_parameter(key, reason))
    }
}

impl Decorator for ReadRequest {
    fn before(&self, selection: &mut Selection<'_>) -> Result<()> {
        // What the call overrides is not used, so it cannot be wrong either.
        if selection.request.page.is_none() && selection.settings.paging == PagingKind::Cursor {
            self.read_cursor(selection)?;
        } else if !selection.request.has_position() {
            self.read_position(selection)?;
            let label = selection
                .settings
                .url
                .section_key()
                .and_then(|key| selection.param(key));
            selection.section = label.map(|label| WantedSection {
                label: label.into_owned(),
                strict: self.strict,
                is_bookmarked: false,
            });
        }
        if selection.request.per_page.is_none() {
            self.read_size(selection)?;
        }
        if let Some(order) = selection
            .settings
            .url
            .sort_key()
            .and_then(|key| selection.param(key))
        {
            selection.set_sort(&order);
        }
        Ok(())
    }

    fn reads_request(&self) -> bool {
        true
    }
}

enum ParsedInteger {
    Negative,
    /// Zero or more. A number too large for `u64` saturates, which is past any end.
    Positive(u64),
}

fn whole_number(text: &str) -> Option<ParsedInteger> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    Some(match digits.parse().unwrap_or(u64::MAX) {
        1.. if text.starts_with('-') => ParsedInteger::Negative,
        value => ParsedInteger::Positive(value),
    })
}
