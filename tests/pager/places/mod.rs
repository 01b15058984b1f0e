//! Keeping a place: an item's page and neighbours, checkpoints, ranges, merges, children and calendars.

mod around;
mod calendar;
mod checkpoints;
mod children;
mod merges;
mod ranges;

use pagerkit::sort::{Found, Order, Seek, SortKeys};
use pagerkit::{Adapter, Result, Window, adapter};

use crate::fixture::{Row, sort};

/// Rows that can only be sought among, as in a source of a user's own. `read` gives them anew for each seek.
struct OnlySeeks<F>(F, Option<String>);

fn only_seeks<F: FnMut() -> Vec<Row>>(read: F) -> OnlySeeks<F> {
    OnlySeeks(read, None)
}

impl<F: FnMut() -> Vec<Row>> Adapter for OnlySeeks<F> {
    type Item = u32;

    fn fetch(&mut self, _: Window) -> Result<Vec<u32>> {
        unreachable!("these tests seek")
    }

    fn choose_order(&mut self, requested: Option<&str>) -> Result<Option<Order>> {
        self.1 = requested.map(String::from);
        let keys = SortKeys::new()
            .key("rank")
            .nulls(pagerkit::sort::Nulls::Last)
            .key("score")
            .unique("id");
        keys.order(requested).map(Some)
    }

    fn seek(&mut self, seek: &Seek) -> Result<Found<u32>> {
        let rows = self.0();
        let mut sorted = adapter::sorted(&rows, &sort());
        sorted.choose_order(self.1.as_deref())?;
        Ok(Found::new(sorted.seek(seek)?.map(|row| row.0).into_items()))
    }
}
