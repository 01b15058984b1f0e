//! Fetching, seeking and counting a query, written once for sync and async drivers.

use pagerkit_core::sort::{Found, Key, Order, Seek};
use pagerkit_core::{Count, Error, ErrorKind, Result, Total, Window};

use super::select::Form;
use super::sorted::Writer;
use super::{KeyColumns, Narrowing, OrderedSelect, Select, StatementPlan};

/// A guess at fewer rows than this is replaced by a count, which is then cheap.
const SMALLEST_ESTIMATE: u64 = 10_000;

/// Skipping this many whole rows takes long enough for a reader to notice.
const DEEP_OFFSET: u64 = 10_000;

/// Runs plans. A sync driver's futures are ready at once.
pub(crate) trait Executor {
    type Row;

    /// `key` has the values that the plan binds.
    fn rows(
        &mut self,
        plan: StatementPlan,
        key: Option<&Key>,
    ) -> impl Future<Output = Result<Vec<Self::Row>>>;
    fn numbers(
        &mut self,
        plan: StatementPlan,
        key: Option<&Key>,
    ) -> impl Future<Output = Result<Vec<i64>>>;
    fn texts(&mut self, plan: StatementPlan) -> impl Future<Output = Result<Vec<String>>>;
    fn key_of(&self, row: &Self::Row) -> Result<Key>;
}

/// A query, and its order if it has sort keys.
#[derive(Clone, Copy)]
pub(crate) struct PlannedQuery<'a> {
    pub(crate) select: &'a Select,
    pub(crate) order: Option<&'a Order>,
    pub(crate) keys: &'a dyn KeyColumns,
    /// The user's own statement for the total.
    pub(crate) count: Option<&'a StatementPlan>,
    pub(crate) narrowing: Option<&'a Narrowing>,
}

impl<'a> PlannedQuery<'a> {
    pub(crate) async fn fetch<D: Executor>(
        self,
        executor: &mut D,
        window: Window,
    ) -> Result<Vec<D::Row>> {
        let sorted = |order: &'a Order| {
            let form = match self.narrowing {
                Some(_) => self.seeking_form(order),
                None => self.select.form(order),
            };
            form.map(|form| self.sorted(order, form))
        };
        let sorted = self.order.map(sorted).transpose()?;
        log_offset(sorted, window);
        match sorted {
            Some(sorted) => sorted.rows(executor, window).await,
            None => executor.rows(self.select.window(window), None).await,
        }
    }

    pub(crate) async fn seek<D: Executor>(
        self,
        executor: &mut D,
        seek: &'a Seek,
    ) -> Result<Found<D::Row>> {
        let sorted = self.seeking(seek)?;
        let (key, window) = (seek.after(), seek.window());
        if let Some(key) = key.filter(|_| seek.is_lookup()) {
            return sorted.look_up(executor, key, window).await;
        }
        if seek.is_by_value() {
            return sorted.seek_by_value(executor, seek).await;
        }
        if seek.hops() > 1 {
            let rows = sorted
                .hops(executor, key, window.end(), seek.hops())
                .await?;
            if !rows.is_empty() {
                return Ok(Found::new(rows));
            }
        } else if key.is_none() && window.offset() > 0 {
            log_offset(Some(sorted), window);
        }
        sorted.seek(executor, key, window).await
    }

    pub(crate) async fn count_seek<D: Executor>(
        self,
        executor: &mut D,
        seek: &'a Seek,
    ) -> Result<Option<u64>> {
        self.seeking(seek)?
            .count_seek(executor, seek)
            .await
            .map(Some)
    }

    fn seeking(self, seek: &'a Seek) -> Result<OrderedSelect<'a>> {
        if self.order.is_none() {
            return Err(Error::new(
                ErrorKind::Config,
                "the query has no sort keys, so it cannot seek",
            ));
        }
        // The first page has the same form as the others, so that it fails if they would.
        Ok(OrderedSelect {
            needs_exact_key: seek.needs_exact_key(),
            ..self.sorted(seek.order(), self.seeking_form(seek.order())?)
        })
    }

    pub(crate) async fn total<D: Executor>(self, executor: &mut D, count: Count) -> Result<Total> {
        // The user's own count knows nothing of a list's filters.
        if let Some(own) = self.count.filter(|_| self.narrowing.is_none()) {
            return only_count(executor.numbers(own.clone(), None).await?).map(Total::Exact);
        }
        let filtered = self
            .narrowing
            .map(|_| self.unordered_writer(None))
            .transpose()?;
        let counting = |cap: Option<u64>| match &filtered {
            Some(writer) => writer.total(cap),
            None => self.select.count(cap),
        };
        if let Count::Capped(cap) = count {
            let total = only_count(
                executor
                    .numbers(counting(Some(cap.saturating_add(1))), None)
                    .await?,
            )?;
            return Ok(if total > cap {
                Total::AtLeast(cap)
            } else {
                Total::Exact(total)
            });
        }
        if let Some(explain) = self
            .select
            .explain(filtered.as_ref())
            .filter(|_| count == Count::Estimated)
            && let Some(rows @ SMALLEST_ESTIMATE..) = self
                .select
                .read_estimate(&executor.texts(explain).await?.concat())
        {
            return Ok(Total::Estimated(rows));
        }
        only_count(executor.numbers(counting(None), None).await?).map(Total::Exact)
    }

    pub(super) fn narrowing_keys(self) -> impl Iterator<Item = usize> + Clone {
        self.narrowing
            .into_iter()
            .flat_map(|narrowing| narrowing.keys.iter().copied())
    }

    fn seeking_form(self, order: &Order) -> Result<Form> {
        let keys = order.terms().map(|term| term.key());
        self.select.form_of(keys.chain(self.narrowing_keys()))
    }

    /// A writer for a list's statement that has no order, and may have one more key.
    pub(super) fn unordered_writer(self, key: Option<usize>) -> Result<Writer<'a>> {
        let form = self.select.form_of(self.narrowing_keys().chain(key))?;
        Ok(self
            .sorted(self.order.expect("a list has an order"), form)
            .writer(None))
    }

    pub(super) fn sorted(self, order: &'a Order, form: Form) -> OrderedSelect<'a> {
        OrderedSelect {
            select: self.select,
            order,
            keys: self.keys,
            form,
            narrowing: self.narrowing,
            needs_exact_key: false,
        }
    }
}

fn log_offset(sorted: Option<OrderedSelect<'_>>, window: Window) {
    let offset = window.offset();
    if sorted.is_some_and(|sorted| sorted.defers(window)) {
        tracing::debug!(target: "pagerkit", path = "deferred_join", offset, "fetching rows");
    } else if offset >= DEEP_OFFSET {
        let advice = "a deep offset reads every row before it; declare sort keys, and use bookmarks, landmarks or cursors";
        tracing::warn!(target: "pagerkit", path = "offset", offset, "{advice}");
    } else {
        tracing::debug!(target: "pagerkit", path = "offset", offset, "fetching rows");
    }
}

/// A grouped count query gives a row for each group, and its first would pass for the total.
pub(crate) fn only_count(rows: Vec<i64>) -> Result<u64> {
    match rows[..] {
        [count] => count
            .try_into()
            .map_err(|_| Error::adapter(format!("the count query gave {count}"))),
        _ => Err(Error::adapter(format!(
            "the count query gave {} rows, not one",
            rows.len()
        ))),
    }
}
