//! Many visitors at the moment when a cached total has expired.

use std::sync::Barrier;
use std::time::Duration;

use anyhow::anyhow;
use pagerkit::Pager;
use pagerkit::cache::Cache;

use crate::ours;
use crate::table::Database;

pub(super) const VISITORS: usize = 64;

const MAX_AGE: Duration = Duration::from_secs(5);

/// How many counts they cause, each on a connection of its own.
pub(super) fn counts(database: Database, url: &str) -> anyhow::Result<usize> {
    let cache = Cache::new().scope("benchmark").max_age(MAX_AGE);
    let (pager, start) = (
        Pager::builder().bookmarks(true).with(cache).build()?,
        Barrier::new(VISITORS),
    );
    let connections = (0..VISITORS).map(|_| ours::connect(database, url));
    let mut connections = connections.collect::<anyhow::Result<Vec<_>>>()?;
    connections[0].counts_for_first_page(&pager)?;
    std::thread::sleep(MAX_AGE);
    std::thread::scope(|scope| {
        let visitors = Vec::from_iter(connections.iter_mut().map(|conn| {
            scope.spawn(|| {
                start.wait();
                conn.counts_for_first_page(&pager)
            })
        }));
        let counts = visitors.into_iter().map(|visitor| visitor.join());
        counts
            .map(|counts| counts.map_err(|_| anyhow!("a visitor panicked"))?)
            .sum()
    })
}
