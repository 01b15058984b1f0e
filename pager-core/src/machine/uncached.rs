//! Stands in for the cache's session when its feature is off.

use super::{Source, fetch};
use crate::sort::Order;
use crate::{Count, Pager, Request, Result, Total, Window};

#[derive(Debug, Default)]
pub(super) struct Session {}

impl Session {
    pub(super) async fn open<S: Source>(
        _: &Pager,
        _: &Request,
        _: Option<&Order>,
        _: &mut S,
    ) -> Result<Self> {
        Ok(Self {})
    }

    pub(super) fn is_by_landmark(&self) -> bool {
        false
    }

    pub(super) async fn fetch<S: Source>(
        &mut self,
        source: &mut S,
        window: Window,
    ) -> Result<Vec<S::Item>> {
        fetch(source, window).await
    }

    pub(super) async fn total<S: Source>(
        &mut self,
        source: &mut S,
        kind: Count,
    ) -> Result<Option<Total>> {
        source.total_for(kind).await
    }
}
