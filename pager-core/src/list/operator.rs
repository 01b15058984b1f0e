//! The operators of filters.

use serde::Deserialize;

use crate::message::unknown;

/// What a request may ask of a field. In config and in URLs its name is in snake case.
///
/// As in SQL, a null value passes none of them but [`Null`](Self::Null).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Operator {
    /// Equal. A day matches all its times.
    Eq,
    /// Not equal.
    Ne,
    /// Less than.
    Lt,
    /// At most. A day includes all its times.
    Le,
    /// Greater than.
    Gt,
    /// At least.
    Ge,
    /// Contains some text, in any case.
    Contains,
    /// Matches a pattern, in which `*` is any text and `?` any one character.
    Glob,
    /// Is one of several values.
    In,
    /// Is null, or is not.
    Null,
    /// [`Ge`](Self::Ge) and [`Le`](Self::Le), side by side in the form.
    Range,
    /// Is none of several values.
    NotIn,
    /// Starts with some text, in any case.
    StartsWith,
    /// Ends with some text, in any case.
    EndsWith,
}

impl Operator {
    /// Those that a URL can name, which is all but [`Range`](Self::Range).
    pub const ALL: &[Self] = &[
        Self::Eq,
        Self::Ne,
        Self::Lt,
        Self::Le,
        Self::Gt,
        Self::Ge,
        Self::Contains,
        Self::StartsWith,
        Self::EndsWith,
        Self::Glob,
        Self::In,
        Self::NotIn,
        Self::Null,
    ];

    /// Its name in a URL, such as `not_in`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Eq => "eq",
            Self::Ne => "ne",
            Self::Lt => "lt",
            Self::Le => "le",
            Self::Gt => "gt",
            Self::Ge => "ge",
            Self::Contains => "contains",
            Self::Glob => "glob",
            Self::In => "in",
            Self::Null => "null",
            Self::Range => "range",
            Self::NotIn => "not_in",
            Self::StartsWith => "starts_with",
            Self::EndsWith => "ends_with",
        }
    }

    /// Reads an operator's name. One that is not among `allowed` gives a message for the client.
    pub fn parse(name: &str, allowed: &[Self]) -> Result<Self, String> {
        let found = allowed.iter().find(|operator| operator.name() == name);
        found.copied().ok_or_else(|| match allowed {
            [] => "this field cannot be filtered".into(),
            _ => unknown(
                "operator",
                name,
                allowed.iter().map(|operator| operator.name()),
            ),
        })
    }

    /// The operators that a URL may name if a field declares this one: itself, or for a range, its two ends.
    pub fn expanded(self) -> Vec<Self> {
        match self {
            Self::Range => vec![Self::Ge, Self::Le],
            _ => vec![self],
        }
    }

    /// Whether it takes several values.
    pub fn takes_list(self) -> bool {
        matches!(self, Self::In | Self::NotIn)
    }

    /// Whether it looks inside a text.
    pub fn is_textual(self) -> bool {
        matches!(
            self,
            Self::Contains | Self::StartsWith | Self::EndsWith | Self::Glob
        )
    }
}
