//! Stands in for the cache's session when its feature is off.

use crate::adapter::{AnyAdapter, OffsetCertainty};
use crate::sort::Order;
use crate::total::CountState;
use crate::{Count, Pager, Request, Result, Window};

#[derive(Debug)]
pub(super) struct NoCache {}

impl NoCache {
    pub(super) async fn open<S: AnyAdapter>(
        _: &Pager,
        _: &Request,
        _: Option<&Order>,
        _: Option<String>,
        _: &mut S,
    ) -> Result<Self> {
        Ok(Self {})
    }

    pub(super) async fn fetch_by_index<S: AnyAdapter>(
        &mut self,
        _: &mut S,
        _: Window,
    ) -> Result<Option<(Vec<S::Item>, OffsetCertainty)>> {
        Ok(None)
    }

    pub(super) async fn total<S: AnyAdapter>(
        &mut self,
        source: &mut S,
        kind: Count,
    ) -> Result<CountState> {
        Ok(CountState::new(source.total_for(kind).await?, kind))
    }
}
