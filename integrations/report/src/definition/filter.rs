//! The operators of filters.

use serde::Deserialize;

/// What a request may ask of a column. In config and in URLs its name is in lower case.
///
/// As in SQL, a null value passes none of them but [`Null`](Self::Null).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Filter {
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
}

impl Filter {
    /// Those that a URL names.
    pub(crate) const OPERATORS: [Self; 10] = [
        Self::Eq,
        Self::Ne,
        Self::Lt,
        Self::Le,
        Self::Gt,
        Self::Ge,
        Self::Contains,
        Self::Glob,
        Self::In,
        Self::Null,
    ];

    pub(crate) fn name(self) -> &'static str {
        [
            "eq", "ne", "lt", "le", "gt", "ge", "contains", "glob", "in", "null", "range",
        ][self as usize]
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::OPERATORS
            .into_iter()
            .find(|operator| operator.name() == name)
    }

    pub(crate) fn operators(self) -> Vec<Self> {
        if self == Self::Range {
            vec![Self::Ge, Self::Le]
        } else {
            vec![self]
        }
    }
}
