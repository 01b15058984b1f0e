//! Stands in for the cache's session when its feature is off.

use super::{Counted, Position, Source};
use crate::sort::Order;
use crate::{Count, Pager, Request, Result, Window};

#[derive(Debug)]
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

    pub(super) async fn fetch_by_index<S: Source>(
        &mut self,
        _: &mut S,
        _: Window,
    ) -> Result<Option<(Vec<S::Item>, Position)>> {
        Ok(None)
    }

    pub(super) async fn total<S: Source>(
        &mut self,
        source: &mut S,
        kind: Count,
    ) -> Result<Counted> {
        Ok(Counted::new(source.total_for(kind).await?, kind))
    }
}
