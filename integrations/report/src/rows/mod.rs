//! The rows of a plan, from a database or from memory.

mod memory;
mod sql;

use pagerkit_core::sort::{Key, Seek};
use pagerkit_core::{Adapter, Result, Window};

use crate::sql::{BatchSize, KeyValue};
pub(crate) use memory::{InMemory, combine, exact};
pub(crate) use sql::InDatabase;

use crate::Value;
use crate::plan::{Aggregate, ReportPlan};

/// A fetched row: a value for each of a plan's terms, as the source holds it.
pub(crate) type RawRow = Vec<Value>;

/// The figures of a group, after the index of the first wanted key that is its own.
pub(crate) type GroupAggregates = (usize, Vec<Value>);

const BATCH: u64 = 10_000;

pub(crate) trait Rows: Adapter<Item = RawRow> {
    /// Gives every row, in order.
    fn scan(&mut self, each: &mut dyn FnMut(RawRow) -> Result<()>) -> Result<()>;

    /// The figures of the groups that have the `wanted` values for the order's first terms.
    ///
    /// They come from the source's own rows. One that cannot be computed for such groups is null.
    fn figures(
        &mut self,
        wanted: &[Vec<Value>],
        figures: &[&Aggregate],
    ) -> Result<Vec<GroupAggregates>>;

    /// How many rows each run has that agrees on the order's first `depth` terms.
    fn sizes(&mut self, depth: usize) -> Result<Vec<u64>>;
}

/// The rows that follow or precede one, the nearest first, or `None` if the source cannot seek. With no row, it starts at an end.
pub(crate) fn beside(
    rows: &mut dyn Rows,
    plan: &ReportPlan,
    row: Option<&RawRow>,
    window: Window,
    is_backward: bool,
) -> Result<Option<Vec<RawRow>>> {
    let Some(order) = rows.choose_order(None)? else {
        return Ok(None);
    };
    let key_of = |row: &RawRow| {
        let mut key = Key::new();
        let mut values = order
            .terms()
            .map(|term| KeyValue(row[plan.order[term.key()].at].clone()));
        values.try_for_each(|value| key.push(&value)).map(|()| key)
    };
    let seek = Seek::new(&order, row.map(key_of).transpose()?, window);
    let found = rows.seek(&if is_backward { seek.reversed() } else { seek })?;
    Ok(Some(
        found.into_items().into_iter().map(|(row, _)| row).collect(),
    ))
}

/// A scan for a source that would hold a whole result in memory.
fn in_batches(
    rows: &mut dyn Rows,
    plan: &ReportPlan,
    each: &mut dyn FnMut(RawRow) -> Result<()>,
) -> Result<()> {
    let (mut last, mut offset, mut size): (Option<RawRow>, u64, _) =
        (None, 0, BatchSize::up_to(BATCH));
    loop {
        let len = size.next();
        let sought = last.as_ref().and_then(|last| {
            beside(rows, plan, Some(last), Window::new(0, len), false).transpose()
        });
        let batch = match sought.unwrap_or_else(|| rows.fetch(Window::new(offset, len))) {
            Err(error) if size.shrinks_for(&error) => continue,
            batch => batch?,
        };
        last = batch.last().filter(|_| batch.len() as u64 == len).cloned();
        offset += len;
        batch
            .into_iter()
            .inspect(|row| size.see(row))
            .try_for_each(&mut *each)?;
        if last.is_none() {
            return Ok(());
        }
    }
}
