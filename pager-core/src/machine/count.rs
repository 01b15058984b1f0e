//! Getting a total, at most once of each kind in a run.

use super::Run;
use crate::adapter::AnyAdapter;
use crate::total::CountState;
use crate::{Count, Result};

impl Run {
    /// Gets the total that the count setting asks for, which a cache may have.
    pub(super) async fn count_as_set<S: AnyAdapter>(&mut self, source: &mut S) -> Result<()> {
        if self.count == Count::None || !matches!(self.counted, CountState::NotYet) {
            return Ok(());
        }
        let count = self.count;
        self.counted = match source.exact_len() {
            Some(len) => CountState::Exactly(Some(len)),
            None => self.session(source).await?.total(source, count).await?,
        };
        Ok(())
    }

    pub(super) async fn count_exactly<S: AnyAdapter>(&mut self, source: &mut S) -> Result<()> {
        self.counted = match (self.counted, source.exact_len()) {
            (CountState::Exactly(_), _) => return Ok(()),
            (_, Some(len)) => CountState::Exactly(Some(len)),
            _ => CountState::Exactly(source.total().await?),
        };
        Ok(())
    }

    /// A total that pages can be placed by. With bookmarks an earlier exact count will do, since
    /// no walk depends on a position.
    pub(super) fn placing_total(&self) -> Option<u64> {
        match self.counted {
            CountState::Exactly(total) => total,
            #[cfg(feature = "cursor")]
            CountState::Earlier(dated) if self.bookmarks.is_some() => dated.total.exact(),
            _ => None,
        }
    }
}
