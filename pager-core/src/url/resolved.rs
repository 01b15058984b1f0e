//! A checked URL scheme, which reads positions and writes links.

use std::borrow::Cow;
use std::fmt::{self, Write};

use percent_encoding::utf8_percent_encode;

use super::encoding::{COMPONENT, FRAGMENT, PATH, encode};
use super::path::Template;
use super::query::pairs;
use super::{RequestUrl, Separator, Unit, UrlScheme};
use crate::error::quoted;
use crate::strategy::Place;
use crate::{Error, Result};

#[derive(Debug, Clone)]
pub(crate) struct ResolvedScheme {
    /// Its `base` and `fragment` are encoded.
    scheme: UrlScheme,
    template: Option<Template>,
}

impl ResolvedScheme {
    pub(crate) fn new(mut scheme: UrlScheme) -> Result<Self> {
        let template = scheme.template.as_deref().map(Template::parse).transpose();
        let template = template.map_err(|reason| Error::config("template", reason))?;
        if scheme.base.contains(['?', '#']) {
            let reason = "cannot hold ? or #; use extra or fragment for those";
            return Err(Error::config("base", reason));
        }
        scheme.base = encode(scheme.base.trim_end_matches('/'), PATH);
        if let Some(fragment) = &mut scheme.fragment {
            *fragment = encode(fragment.strip_prefix('#').unwrap_or(fragment), FRAGMENT);
        }
        let resolved = Self { scheme, template };
        resolved.check_names()?;
        Ok(resolved)
    }

    /// Each parameter that the pager reads or sets needs a name of its own.
    fn check_names(&self) -> Result<()> {
        let extra = self.scheme.extra.iter();
        let names = (self.query_key().map(|key| ("key", key)).into_iter())
            .chain(self.size_key().map(|key| ("size_key", key)))
            .chain(extra.map(|(name, _)| ("extra", name.as_str())));
        let mut taken: Vec<(&str, &str)> = Vec::new();
        for (setting, name) in names {
            if name.is_empty() {
                return Err(Error::config(setting, "a parameter's name cannot be empty"));
            }
            if let Some((owner, _)) = taken.iter().find(|(_, taken)| *taken == name) {
                let reason = format!("{} is already the {owner}", quoted(name));
                return Err(Error::config(setting, reason));
            }
            taken.push((setting, name));
        }
        Ok(())
    }

    pub(crate) fn unit(&self) -> Unit {
        self.scheme.unit
    }

    pub(crate) fn key(&self) -> &str {
        self.scheme.key.as_deref().unwrap_or(self.unit().name())
    }

    pub(crate) fn size_key(&self) -> Option<&str> {
        self.scheme.size_key.as_deref()
    }

    pub(crate) fn separator(&self) -> Separator {
        self.scheme.separator
    }

    fn query_key(&self) -> Option<&str> {
        self.template.is_none().then(|| self.key())
    }

    pub(crate) fn param<'a>(&self, url: &'a RequestUrl, name: &str) -> Option<Cow<'a, str>> {
        let named = pairs(&url.query, self.separator()).filter(|pair| pair.name() == name);
        named.last().map(|pair| pair.value())
    }

    /// The text that stands for the position in `url`.
    pub(crate) fn position<'a>(&self, url: &'a RequestUrl) -> Option<Cow<'a, str>> {
        match &self.template {
            Some(template) => template.split(url.path()).map(|(_, digits)| digits.into()),
            None => self.param(url, self.key()),
        }
    }

    /// Writes the link from `url` to the page at `place`.
    pub(crate) fn write(&self, out: &mut dyn Write, url: &RequestUrl, place: Place) -> fmt::Result {
        let position = match self.unit() {
            Unit::Page => place.number(),
            unit => place.span.start().saturating_add(unit.first()),
        };
        let omitted = self.scheme.omit_first && position == self.unit().first();
        let position = (!omitted).then_some(position);

        out.write_str(&self.scheme.base)?;
        match &self.template {
            Some(template) => template.write(out, url.path(), position)?,
            None => out.write_str(url.path())?,
        }
        self.write_query(out, &url.query, position)?;
        match self.scheme.fragment.as_ref().or(url.fragment.as_ref()) {
            Some(fragment) if !fragment.is_empty() => write!(out, "#{fragment}"),
            _ => Ok(()),
        }
    }

    /// A parameter that we set takes the place of the request's first of that name, or goes last.
    fn write_query(&self, out: &mut dyn Write, query: &str, position: Option<u64>) -> fmt::Result {
        let extra = self.scheme.extra.iter();
        let ours = extra
            .map(|(name, value)| (name.as_str(), Some(Value::Text(value))))
            .chain(
                self.query_key()
                    .map(|key| (key, position.map(Value::Number))),
            );
        let theirs = pairs(query, self.separator());
        let first_named = |name: &str| theirs.clone().position(|pair| pair.name() == name);
        let mut query = QueryWriter {
            out,
            next_separator: '?',
            separator: self.separator().as_char(),
        };

        for (at, pair) in theirs.clone().enumerate() {
            let name = pair.name();
            match ours.clone().find(|(ours, _)| *ours == name) {
                Some((name, Some(value))) if first_named(name) == Some(at) => {
                    query.set(name, value)?;
                }
                None if self.carries(&name) => query.push(format_args!("{}", pair.0))?,
                _ => {}
            }
        }
        for (name, value) in ours {
            if let (Some(value), None) = (value, first_named(name)) {
                query.set(name, value)?;
            }
        }
        Ok(())
    }

    fn carries(&self, name: &str) -> bool {
        let lists = |names: &[String]| names.iter().any(|listed| listed == name);
        let kept = self.scheme.keep.as_deref().is_none_or(lists) || self.size_key() == Some(name);
        kept && !lists(&self.scheme.drop)
    }
}

#[derive(Clone, Copy)]
enum Value<'a> {
    Text(&'a str),
    Number(u64),
}

struct QueryWriter<'a> {
    out: &'a mut dyn Write,
    next_separator: char,
    separator: char,
}

impl QueryWriter<'_> {
    fn push(&mut self, pair: fmt::Arguments<'_>) -> fmt::Result {
        self.out.write_char(self.next_separator)?;
        self.next_separator = self.separator;
        self.out.write_fmt(pair)
    }

    fn set(&mut self, name: &str, value: Value<'_>) -> fmt::Result {
        let name = utf8_percent_encode(name, COMPONENT);
        match value {
            Value::Number(number) => self.push(format_args!("{name}={number}")),
            Value::Text(text) => {
                let text = utf8_percent_encode(text, COMPONENT);
                self.push(format_args!("{name}={text}"))
            }
        }
    }
}
