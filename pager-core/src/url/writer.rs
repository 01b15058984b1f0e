//! Writes a link: the request's URL, with the pager's parameters changed.

use std::fmt::{self, Write};

use percent_encoding::utf8_percent_encode;

use super::encoding::COMPONENT;
use super::query::pairs;
use super::{RequestUrl, ResolvedScheme};

/// A parameter that a link sets or, with `None`, leaves out.
pub(crate) type ParamChange<'a> = (&'a str, Option<ParamValue<'a>>);

#[derive(Debug, Clone, Copy)]
pub(crate) enum ParamValue<'a> {
    Text(&'a str),
    Number(u64),
    /// A NUL, which no URL holds, to mark where a number goes.
    Hole,
    Sort {
        name: &'a str,
        descends: bool,
    },
}

/// The value as it stands in a URL.
impl fmt::Display for ParamValue<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => utf8_percent_encode(text, COMPONENT).fmt(f),
            Self::Sort { name, descends } => {
                write!(f, "{}{}", if descends { "-" } else { "" }, Self::Text(name))
            }
            Self::Hole => f.write_char('\0'),
        }
    }
}

impl ResolvedScheme {
    /// Writes the link from `url` to `position`. There may be up to 62 `changes`.
    /// `bookmark` is a key and a token, which go after the position.
    pub(crate) fn write<'a>(
        &'a self,
        out: &mut dyn Write,
        url: &RequestUrl,
        position: Option<ParamValue<'a>>,
        changes: impl Iterator<Item = ParamChange<'a>> + Clone,
        bookmark: Option<(&'a str, &'a str)>,
    ) -> fmt::Result {
        out.write_str(&self.scheme.base)?;
        match &self.template {
            Some(template) => {
                // With no position, `/page/5/page/9` would lead to page 5.
                let first = || {
                    template
                        .is_doubled(url.path())
                        .then(|| ParamValue::Number(self.unit().first()))
                };
                template.write(out, url.path(), position.or_else(first))?;
            }
            None => out.write_str(url.path())?,
        }
        let position = self.query_key().map(|key| (key, position));
        let bookmark = bookmark.map(|(key, token)| (key, Some(ParamValue::Text(token))));
        self.write_query(out, url, changes.chain(position).chain(bookmark))?;
        match self.scheme.fragment.as_ref().or(url.fragment.as_ref()) {
            Some(fragment) if !fragment.is_empty() => write!(out, "#{fragment}"),
            _ => Ok(()),
        }
    }

    /// Writes the link to another path, with `url`'s parameters but for its position.
    pub(crate) fn write_elsewhere(
        &self,
        out: &mut dyn Write,
        path: &str,
        url: &RequestUrl,
        has_cursors: bool,
    ) -> fmt::Result {
        let to = RequestUrl::parse(path);
        let first = (has_cursors && self.empty_first_cursor()).then_some(ParamValue::Text(""));
        let position = [
            self.query_key().map(|key| (key, first)),
            self.before_key().map(|key| (key, None)),
        ];
        let mut query = String::new();
        self.write_query(&mut query, url, position.into_iter().flatten())?;
        write!(out, "{}{}{query}", self.scheme.base, to.path())?;
        if !to.query.is_empty() {
            let mark = if query.is_empty() {
                '?'
            } else {
                self.separator().as_char()
            };
            write!(out, "{mark}{}", to.query)?;
        }
        to.fragment
            .map_or(Ok(()), |fragment| write!(out, "#{fragment}"))
    }

    /// A parameter that we set takes the place of the request's first of that name, or goes last.
    fn write_query<'a>(
        &'a self,
        out: &mut dyn Write,
        url: &RequestUrl,
        changes: impl Iterator<Item = ParamChange<'a>> + Clone,
    ) -> fmt::Result {
        let extra = self.scheme.extra.iter();
        let extra = extra.map(|(name, value)| (name.as_str(), Some(ParamValue::Text(value))));
        let ours = extra.chain(changes).enumerate();
        let mut out = QueryWriter {
            out,
            next_separator: '?',
            separator: self.separator().as_char(),
            done: 0,
        };
        for pair in pairs(&url.query, self.separator()) {
            let name = pair.name();
            match ours.clone().find(|(_, (ours, _))| *ours == name) {
                Some((at, change)) => out.set_once(at, change)?,
                None if self.carries(url, &name) => out.push(pair.0)?,
                None => {}
            }
        }
        ours.into_iter()
            .try_for_each(|(at, change)| out.set_once(at, change))
    }

    fn carries(&self, url: &RequestUrl, name: &str) -> bool {
        let lists = |names: &[String]| names.iter().any(|listed| listed == name);
        let is_ours =
            || [self.size_key(), self.sort_key()].contains(&Some(name)) || lists(&url.kept);
        let kept = self.scheme.keep.as_deref().is_none_or(lists) || is_ours();
        // Without one of these, a link would lead into other pages. A facet changes no page.
        let is_needed = || lists(&url.kept) && name != self.facet_key();
        let is_spent = [self.go_to_key(), self.bookmark_key()].contains(&Some(name));
        kept && (!lists(&self.scheme.drop) || is_needed()) && !is_spent
    }
}

struct QueryWriter<'a> {
    out: &'a mut dyn Write,
    next_separator: char,
    separator: char,
    /// A bit for each of our parameters that is written, so that a link needs no allocation.
    done: u128,
}

impl QueryWriter<'_> {
    fn push(&mut self, text: &str) -> fmt::Result {
        self.out.write_char(self.next_separator)?;
        self.next_separator = self.separator;
        self.out.write_str(text)
    }

    fn set_once(&mut self, at: usize, (name, value): ParamChange<'_>) -> fmt::Result {
        let Some(value) = value.filter(|_| self.done & (1 << at) == 0) else {
            return Ok(());
        };
        self.done |= 1 << at;
        self.push("")?;
        utf8_percent_encode(name, COMPONENT).try_for_each(|part| self.out.write_str(part))?;
        self.out.write_char('=')?;
        write!(self.out, "{value}")
    }
}
