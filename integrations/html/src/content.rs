//! What a user gives us to show: text, or markup that they vouch for.

use std::borrow::Cow;

use serde::{Deserialize, Deserializer};
use serde_untagged::UntaggedEnumVisitor;

use crate::escape::Escaped;

/// HTML that is written as it is, such as an SVG icon. Never make one from a request's text.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Markup(pub(crate) Cow<'static, str>);

impl Markup {
    /// Vouches for `html`.
    pub fn trusted(html: impl Into<Cow<'static, str>>) -> Self {
        Self(html.into())
    }
}

/// A label, an icon or a delimiter: a string, which is escaped, or [`Markup`], which is not.
///
/// In config it is a string, or `{ markup = "…" }`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Content(Cow<'static, str>);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Trusted {
    markup: String,
}

impl Content {
    /// Its HTML: the text escaped, or the markup as it is.
    pub fn html(&self) -> &str {
        &self.0
    }
}

impl From<&str> for Content {
    fn from(text: &str) -> Self {
        Self(Escaped(text).to_string().into())
    }
}

impl From<String> for Content {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl From<Markup> for Content {
    fn from(markup: Markup) -> Self {
        Self(markup.0)
    }
}

impl<'de> Deserialize<'de> for Content {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        (UntaggedEnumVisitor::new().expecting("text or a table"))
            .string(|text| Ok(text.into()))
            .map(|table| Ok(Markup::trusted(table.deserialize::<Trusted>()?.markup).into()))
            .deserialize(deserializer)
    }
}
