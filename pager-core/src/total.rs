//! How a source is counted, and what comes of it.

use std::fmt;

/// How a pager counts its source.
///
/// An adapter that cannot cap or estimate its count gives the exact one.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Count {
    /// Count every item.
    #[default]
    Exact,
    /// Never count. The total is known only on the last page, which reveals it.
    None,
    /// Take a quick guess, such as a query planner's.
    Estimated,
    /// Stop counting at this many items.
    Capped(u64),
}

/// How many items a source has, and how sure that is.
///
/// It displays as `65`, `about 65` or `at least 65`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Total {
    /// Exactly this many.
    Exact(u64),
    /// About this many. It gives a page count and a last link, but never bounds a page.
    Estimated(u64),
    /// This many or more. It gives neither a page count nor a last link.
    AtLeast(u64),
}

impl Total {
    /// The figure, however sure it is.
    pub fn value(self) -> u64 {
        match self {
            Self::Exact(value) | Self::Estimated(value) | Self::AtLeast(value) => value,
        }
    }

    /// How sure it is, as the page JSON says it: `exact`, `estimated` or `at_least`.
    pub fn kind(self) -> &'static str {
        match self {
            Self::Exact(_) => "exact",
            Self::Estimated(_) => "estimated",
            Self::AtLeast(_) => "at_least",
        }
    }

    /// The figure, if it is exact.
    pub fn exact(self) -> Option<u64> {
        matches!(self, Self::Exact(_)).then(|| self.value())
    }
}

impl fmt::Display for Total {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact(value) => write!(f, "{value}"),
            Self::Estimated(value) => write!(f, "about {value}"),
            Self::AtLeast(value) => write!(f, "at least {value}"),
        }
    }
}

/// An exact total.
impl From<u64> for Total {
    fn from(total: u64) -> Self {
        Self::Exact(total)
    }
}
