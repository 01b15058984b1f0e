//! Ranges of a source, for several workers to walk.

use serde::{Deserialize, Serialize};

use crate::adapter::{Asynchronous, Synchronous, poll_once};
use crate::machine::Run;
use crate::{Adapter, AsyncAdapter, Pager, Request, Result};

impl Pager {
    /// Cuts the request's items into `ranges` of about equal size, or one for each item if those are fewer.
    /// The pager must have cursors.
    ///
    /// Together they give each item once, whatever is added or deleted, as long as no item's sort keys change.
    pub fn split<A: Adapter>(
        &self,
        source: A,
        request: impl Into<Request>,
        ranges: u64,
    ) -> Result<Vec<KeyRange>> {
        poll_once(Run::start(self, request.into())?.split(&mut Synchronous(source), ranges))
    }

    /// [`split`](Self::split), for an async source.
    pub fn split_async<A: AsyncAdapter, R: Into<Request>>(
        &self,
        source: A,
        request: R,
        ranges: u64,
    ) -> impl Future<Output = Result<Vec<KeyRange>>> + Send + use<A, R> {
        let run = Run::start(self, request.into());
        async move { run?.split(&mut Asynchronous(source), ranges).await }
    }
}

/// One range from [`Pager::split`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct KeyRange {
    pub(crate) token: String,
    pub(crate) size: u64,
}

impl KeyRange {
    /// The cursor of the range's first page, for [`Request::cursor`]. A walk from it stops at the range's end, and so does
    /// one that resumes from the `end_cursor` of any of its pages.
    pub fn cursor(&self) -> &str {
        &self.token
    }

    /// How many items it had when it was cut, as for a progress bar.
    pub fn item_count(&self) -> u64 {
        self.size
    }
}
