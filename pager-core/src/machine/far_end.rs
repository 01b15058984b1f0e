//! Without bookmarks: reading a deep page backwards from the end, when that is nearer.
//!
//! The count places the page, so the end must not move between the count and the read. It does move
//! in a log, where offsets are stable. The last item's key is therefore compared before and after.

use super::Run;
use super::jump::{COUNT_FIRST_FROM, SeekPlan};
use crate::adapter::{AnyAdapter, fetch};
use crate::sort::{Key, Order, Seek};
use crate::strategy::RequestedPosition;
use crate::{Count, Result, Window};

impl Run {
    /// Notes the last item's key, before any count, if the page may be read from there.
    pub(super) async fn mark_far_end<S: AnyAdapter>(&mut self, source: &mut S) {
        let depth = match self.target {
            RequestedPosition::Index(index) => index.saturating_mul(self.per_page),
            RequestedPosition::Offset(offset) => offset,
        };
        // A cached total is not exact, and a walk counts only once.
        #[cfg(feature = "landmarks")]
        let is_cached = crate::cache::Cache::of(&self.pager).is_some();
        #[cfg(not(feature = "landmarks"))]
        let is_cached = false;
        let is_counted = self.count == Count::Exact && !is_cached && !self.walking;
        let is_wanted = depth >= COUNT_FIRST_FROM
            && is_counted
            && self.bookmarks.is_none()
            && self.held.is_none()
            && source.exact_len().is_none();
        self.far_end = match &self.order {
            Some(order) if is_wanted && order.allows_far_end && order.goes_backward() => {
                last_key(source, order).await
            }
            _ => None,
        };
    }

    /// The window's items, if the far end is nearer and has stayed where it was.
    pub(super) async fn read_from_far_end<S: AnyAdapter>(
        &mut self,
        source: &mut S,
        window: Window,
    ) -> Result<Option<Vec<S::Item>>> {
        if self.far_end.is_none() {
            return Ok(None);
        }
        self.count_as_set(source).await?;
        let plan = (self.placing_total())
            .and_then(|total| SeekPlan::from_end(total, window))
            .filter(|plan| plan.skip() < window.offset());
        let Some((plan, order)) = plan.zip(self.order.as_ref()) else {
            return Ok(None);
        };
        // A long skip is not begun if the end has moved already.
        if plan.skip() >= COUNT_FIRST_FROM && last_key(source, order).await != self.far_end {
            return Ok(None);
        }
        plan.log();
        // An offset asks less of a source than a seek does, so keys that tie are no error here.
        let found = source.seek(&plan.seek(order, plan.window, None)).await;
        let found = match found.and_then(|found| plan.window.check_fetched(found.items)) {
            Ok(found) => found,
            // In a transaction, the second failure says only that the first one spoilt it.
            Err(first) => return fetch(source, window).await.map(Some).map_err(|_| first),
        };
        let end = match plan.skip() {
            0 => found.first().map(|(_, key)| key.clone()),
            _ => last_key(source, order).await,
        };
        let is_right = end == self.far_end && found.len() as u64 == plan.window.len();
        Ok(is_right.then(|| found.into_iter().rev().map(|(item, _)| item).collect()))
    }
}

/// `None` if the source is empty or cannot seek. It may still be able to fetch.
async fn last_key<S: AnyAdapter>(source: &mut S, order: &Order) -> Option<Key> {
    let last = Seek::new(order, None, Window::new(0, 1)).reversed();
    let (_, key) = source.seek(&last).await.ok()?.items.pop()?;
    Some(key)
}
