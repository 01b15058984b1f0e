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

/// A total as a count gave it, kept in a cache or a bookmark.
#[cfg(feature = "cursor")]
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct DatedTotal {
    pub(crate) total: Total,
    /// The Unix time of the count.
    pub(crate) at: u64,
}

#[cfg(feature = "cursor")]
impl DatedTotal {
    /// How long one is used, unless `cache.max_age` says otherwise.
    pub(crate) const MAX_AGE: std::time::Duration = std::time::Duration::from_secs(300);

    /// With bookmarks, a smaller total is counted for each page, and so stays exact.
    pub(crate) const SMALLEST_CARRIED: u64 = 10_000;

    /// What was exact when it was counted is an estimate now.
    pub(crate) fn today(self) -> Total {
        match self.total {
            Total::Exact(total) => Total::Estimated(total),
            total => total,
        }
    }

    /// The kind of total, as it is stored.
    pub(crate) fn kind_code(self) -> u8 {
        match self.total {
            Total::Exact(_) => 1,
            Total::Estimated(_) => 2,
            Total::AtLeast(_) => 3,
        }
    }

    pub(crate) fn from_code(kind: u8, value: u64, at: u64) -> Option<Self> {
        let total = match kind {
            _ if value > crate::window::LAST_OFFSET => return None,
            1 => Total::Exact(value),
            2 => Total::Estimated(value),
            3 => Total::AtLeast(value),
            _ => return None,
        };
        Some(Self { total, at })
    }
}

/// The best count so far.
#[derive(Debug, Clone, Copy)]
pub(crate) enum CountState {
    NotYet,
    Roughly(Option<Total>),
    Exactly(Option<u64>),
    /// Another request counted, and a cache or a bookmark kept the total.
    #[cfg(feature = "cursor")]
    Earlier(DatedTotal),
}

impl CountState {
    /// What a source gave for a count of this kind.
    pub(crate) fn new(total: Option<Total>, kind: Count) -> Self {
        match total {
            Some(Total::Exact(total)) => Self::Exactly(Some(total)),
            None if kind == Count::Exact => Self::Exactly(None),
            total => Self::Roughly(total),
        }
    }

    pub(crate) fn total(self) -> Option<Total> {
        match self {
            Self::NotYet => None,
            Self::Roughly(total) => total,
            Self::Exactly(total) => total.map(Total::Exact),
            #[cfg(feature = "cursor")]
            Self::Earlier(dated) => Some(dated.today()),
        }
    }
}
