//! Getting a total, at most once of each kind in a run.

use super::{Run, Source};
#[cfg(feature = "cursor")]
use crate::total::DatedTotal;
use crate::{Count, Result, Total};

/// The best count so far.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Counted {
    NotYet,
    Roughly(Option<Total>),
    Exactly(Option<u64>),
    /// Another request counted, and a cache or a bookmark kept the total.
    #[cfg(feature = "cursor")]
    Earlier(DatedTotal),
}

impl Counted {
    /// What a source gave for a count of this kind.
    pub(crate) fn new(total: Option<Total>, kind: Count) -> Self {
        match total {
            Some(Total::Exact(total)) => Self::Exactly(Some(total)),
            None if kind == Count::Exact => Self::Exactly(None),
            total => Self::Roughly(total),
        }
    }

    pub(super) fn total(self) -> Option<Total> {
        match self {
            Self::NotYet => None,
            Self::Roughly(total) => total,
            Self::Exactly(total) => total.map(Total::Exact),
            #[cfg(feature = "cursor")]
            Self::Earlier(dated) => Some(dated.today()),
        }
    }
}

impl Run {
    /// Gets the total that the count setting asks for, which a cache may have.
    pub(super) async fn count_as_set<S: Source>(&mut self, source: &mut S) -> Result<()> {
        if self.count == Count::None || !matches!(self.counted, Counted::NotYet) {
            return Ok(());
        }
        let count = self.count;
        self.counted = match source.exact_len() {
            Some(len) => Counted::Exactly(Some(len)),
            None => self.session(source).await?.total(source, count).await?,
        };
        Ok(())
    }

    pub(super) async fn count_exactly<S: Source>(&mut self, source: &mut S) -> Result<()> {
        self.counted = match (self.counted, source.exact_len()) {
            (Counted::Exactly(_), _) => return Ok(()),
            (_, Some(len)) => Counted::Exactly(Some(len)),
            _ => Counted::Exactly(source.total().await?),
        };
        Ok(())
    }

    /// A total that pages can be placed by. With bookmarks an earlier exact count will do, since
    /// no walk depends on a position.
    pub(super) fn placing_total(&self) -> Option<u64> {
        match self.counted {
            Counted::Exactly(total) => total,
            #[cfg(feature = "cursor")]
            Counted::Earlier(dated) if self.bookmarks.is_some() => dated.total.exact(),
            _ => None,
        }
    }
}
