//! The adapter of every SQL driver. It joins a driver and a sort to the planner.

use std::future::ready;
use std::sync::Arc;

use pagerkit_core::checkup::Finding;
#[cfg(feature = "list")]
use pagerkit_core::list::{self, Condition, FacetQuery, List, Listed, SeekBatch};
use pagerkit_core::sort::{Found, Order, Seek};
use pagerkit_core::{Adapter, AsyncAdapter, BoxFuture, Count, Result, Total, Window};

use super::runner::{AsyncRunner, Planning, SyncRunner};
use super::{AddBind, AsyncDriver, Driver, MaybeSort, QueryText};
use crate::poll::poll_once;
use crate::sql::planner::{BindIdentity, RecentSelects, Select, StatementPlan};

/// A driver as a source for a pager: an `Adapter` for a [`Driver`], and an `AsyncAdapter` for an [`AsyncDriver`].
///
/// The query must have [sort keys](Self::sorted) or an order, which should end with a unique column.
/// One with neither, or with its own limit, offset or lock, is refused when it is paged.
#[must_use = "a query runs only when a pager is given it"]
pub struct Query<D, S = ()> {
    driver: D,
    sort: S,
    count: Option<String>,
    read: Option<ReadQuery>,
    order: Option<Order>,
    #[cfg(feature = "list")]
    condition: Option<Condition>,
}

crate::adapter::opaque_debug!(Query<D, S>);

struct ReadQuery {
    select: Arc<Select>,
    binds: BindIdentity,
    bind_count: usize,
    count: Option<StatementPlan>,
}

impl<D> Query<D> {
    /// The driver's query, with no sort keys.
    pub fn new(driver: D) -> Self {
        Self {
            driver,
            sort: (),
            count: None,
            read: None,
            order: None,
            #[cfg(feature = "list")]
            condition: None,
        }
    }
}

impl<D, S> Query<D, S> {
    /// Binds the next placeholder.
    pub fn bind<T>(mut self, value: T) -> Self
    where
        D: AddBind<T>,
    {
        self.driver_mut().add_bind(value);
        self
    }

    /// Orders the query by the keys of a [`Sort`](super::Sort), or of an `Option` of one, as the
    /// request asks. It can then seek, for cursors, bookmarks and landmarks.
    pub fn sorted<T: MaybeSort<Row, Value> + Clone, Row, Value>(self, sort: &T) -> Query<D, T> {
        Query {
            driver: self.driver,
            sort: sort.clone(),
            count: self.count,
            read: None,
            order: None,
            #[cfg(feature = "list")]
            condition: None,
        }
    }

    /// [`sorted`](Self::sorted) by the list that its rows' type declares, and so filtered and searched too.
    #[cfg(feature = "list")]
    pub fn listed<Row: Listed<super::Sort<Row, Value>>, Value>(
        self,
    ) -> Query<D, super::Sort<Row, Value>>
    where
        super::Sort<Row, Value>: list::FromList<Row> + MaybeSort<Row, Value>,
    {
        self.sorted(&List::<Row, super::Sort<Row, Value>>::shared())
    }

    /// Whether a list's condition holds, which a count of the user's own knows nothing of.
    #[allow(dead_code, reason = "only some drivers count by themselves")]
    pub(crate) fn is_narrowed(&self) -> bool {
        #[cfg(feature = "list")]
        return self.condition.is_some();
        #[cfg(not(feature = "list"))]
        false
    }

    /// Counts with a cheaper statement of your own, such as one without the joins. It is taken as exact.
    ///
    /// Its placeholders take the query's binds: `$2` is the second, and a row of `?` must take them all.
    /// A list that is filtered is counted without it.
    pub fn count_with(mut self, count: impl Into<String>) -> Self {
        (self.count, self.read) = (Some(count.into()), None);
        self
    }

    /// The driver alone, as `testing::check_driver` takes it.
    pub fn into_driver(self) -> D {
        self.driver
    }

    /// The driver. Its query is read again afterwards.
    pub fn driver_mut(&mut self) -> &mut D {
        self.read = None;
        &mut self.driver
    }

    /// Reads and checks the query if that is still to do, and gives what a call plans from.
    fn prepare<'a, Row: 'a, Value: 'a>(
        &'a mut self,
        query: fn(&mut D) -> Result<QueryText>,
    ) -> Result<(&'a mut D, Planning<'a, Row, Value>)>
    where
        S: MaybeSort<Row, Value>,
    {
        let sort = self.sort.get();
        if self.order.is_none() {
            self.order = sort.map(|sort| sort.0.order(None)).transpose()?;
        }
        let read = match self.read.take() {
            Some(read) => read,
            None => {
                let text = query(&mut self.driver)?;
                let keys = sort
                    .into_iter()
                    .flat_map(|sort| sort.all_columns().map(|key| &key.planned));
                let recent = sort.map(|sort| &*sort.0.memo);
                let select = RecentSelects::read(
                    recent,
                    &text.sql,
                    text.dialect,
                    text.has_opaque_binds,
                    keys,
                )?;
                let bind_count = if text.has_opaque_binds {
                    0
                } else {
                    text.binds.len()
                };
                if !text.has_opaque_binds {
                    select.check_bind_count(bind_count)?;
                }
                let count = self
                    .count
                    .as_deref()
                    .map(|sql| select.own_count(sql, bind_count));
                ReadQuery {
                    count: count.transpose()?,
                    binds: select.bind_identity(text.binds, text.released_binds),
                    select,
                    bind_count,
                }
            }
        };
        let ReadQuery {
            select,
            binds,
            bind_count,
            count,
        } = &*self.read.insert(read);
        let (order, bind_count) = (self.order.as_ref(), *bind_count);
        let planning = Planning {
            select,
            binds,
            bind_count,
            count: count.as_ref(),
            sort,
            order,
            narrowing: None,
            list_operands: Vec::new(),
        };
        #[cfg(feature = "list")]
        let planning = planning.narrowed(self.condition.as_ref(), None)?;
        Ok((&mut self.driver, planning))
    }

    fn choose<Row, Value>(
        &mut self,
        requested: Option<&str>,
        query: fn(&mut D) -> Result<QueryText>,
    ) -> Result<Option<Order>>
    where
        S: MaybeSort<Row, Value>,
        Value: Send + Sync,
    {
        #[cfg(feature = "list")]
        self.condition.take();
        self.order = self
            .sort
            .get()
            .map(|sort| sort.0.order(requested))
            .transpose()?;
        let Some(order) = self.order.clone() else {
            return Ok(None);
        };
        // A query that cannot be paged is refused by the next call.
        Ok(Some(match self.prepare(query) {
            Ok((_, planning)) => {
                let order = planning
                    .query()
                    .bind_cursors(order, planning.binds)
                    .with_lookup()
                    .with_inclusive_seeks();
                // A subquery is no quicker from its end, and a count of the user's own may be only near the truth.
                if planning.select.is_spliced(&order) && planning.count.is_none() {
                    order
                } else {
                    order.without_far_end()
                }
            }
            Err(_) => order,
        }))
    }
}

impl<D: Driver, S: MaybeSort<D::Row, D::Value>> Adapter for Query<D, S> {
    type Item = D::Row;

    fn fetch(&mut self, window: Window) -> Result<Vec<D::Row>> {
        let (driver, planning) = &mut self.prepare(D::query)?;
        poll_once(
            planning
                .query()
                .fetch(&mut SyncRunner(*driver, planning), window),
        )
    }

    fn total(&mut self) -> Result<Option<u64>> {
        Ok(Adapter::total_for(self, Count::Exact)?.map(Total::value))
    }

    fn total_for(&mut self, count: Count) -> Result<Option<Total>> {
        let (driver, planning) = &mut self.prepare(D::query)?;
        poll_once(
            planning
                .query()
                .total(&mut SyncRunner(*driver, planning), count),
        )
        .map(Some)
    }

    fn choose_order(&mut self, requested: Option<&str>) -> Result<Option<Order>> {
        self.choose(requested, D::query)
    }

    fn seek(&mut self, seek: &Seek) -> Result<Found<D::Row>> {
        let (driver, planning) = &mut self.prepare(D::query)?;
        poll_once(
            planning
                .query()
                .seek(&mut SyncRunner(*driver, planning), seek),
        )
    }

    #[cfg(feature = "list")]
    fn narrow(&mut self, condition: &Condition) -> Result<()> {
        self.condition = Some(condition.clone());
        Ok(())
    }

    #[cfg(feature = "list")]
    fn count_facet(&mut self, query: &FacetQuery) -> Result<Vec<(list::Value, u64)>> {
        let (driver, planning) = self.prepare(D::query)?;
        let planning = &planning.narrowed(query.condition(), Some(query.field()))?;
        poll_once(planning.facet(&mut SyncRunner(driver, planning), query))
    }

    fn count_seek(&mut self, seek: &Seek) -> Result<Option<u64>> {
        let (driver, planning) = &mut self.prepare(D::query)?;
        poll_once(
            planning
                .query()
                .count_seek(&mut SyncRunner(*driver, planning), seek),
        )
    }

    #[cfg(feature = "list")]
    fn seek_batch(&mut self, batch: &SeekBatch) -> Result<Vec<Option<Found<D::Row>>>> {
        let (driver, mut planning) = self.prepare(D::query)?;
        let branches = planning.batched(batch)?;
        poll_once(planning.seek_batch(&mut SyncRunner(driver, &planning), batch, branches))
    }

    fn identity(&mut self) -> Result<Option<String>> {
        Ok(Some(self.prepare(D::query)?.1.identity()))
    }

    fn diagnose(&mut self) -> Result<Vec<Finding>> {
        let (driver, planning) = &mut self.prepare(D::query)?;
        poll_once(
            planning
                .query()
                .diagnose(&mut SyncRunner(*driver, planning)),
        )
    }
}

impl<D: AsyncDriver, S: MaybeSort<D::Row, D::Value>> AsyncAdapter for Query<D, S> {
    type Item = D::Row;

    fn fetch(&mut self, window: Window) -> BoxFuture<'_, Result<Vec<D::Row>>> {
        Box::pin(async move {
            let (driver, planning) = &mut self.prepare(D::query)?;
            planning
                .query()
                .fetch(&mut AsyncRunner(*driver, planning), window)
                .await
        })
    }

    fn total(&mut self) -> BoxFuture<'_, Result<Option<u64>>> {
        let total = AsyncAdapter::total_for(self, Count::Exact);
        Box::pin(async move { Ok(total.await?.map(Total::value)) })
    }

    fn total_for(&mut self, count: Count) -> BoxFuture<'_, Result<Option<Total>>> {
        Box::pin(async move {
            let (driver, planning) = &mut self.prepare(D::query)?;
            planning
                .query()
                .total(&mut AsyncRunner(*driver, planning), count)
                .await
                .map(Some)
        })
    }

    fn choose_order<'a>(
        &'a mut self,
        requested: Option<&'a str>,
    ) -> BoxFuture<'a, Result<Option<Order>>> {
        Box::pin(ready(self.choose(requested, D::query)))
    }

    fn seek<'a>(&'a mut self, seek: &'a Seek) -> BoxFuture<'a, Result<Found<D::Row>>> {
        Box::pin(async move {
            let (driver, planning) = &mut self.prepare(D::query)?;
            planning
                .query()
                .seek(&mut AsyncRunner(*driver, planning), seek)
                .await
        })
    }

    #[cfg(feature = "list")]
    fn narrow<'a>(&'a mut self, condition: &'a Condition) -> BoxFuture<'a, Result<()>> {
        self.condition = Some(condition.clone());
        Box::pin(ready(Ok(())))
    }

    #[cfg(feature = "list")]
    fn count_facet<'a>(
        &'a mut self,
        query: &'a FacetQuery,
    ) -> BoxFuture<'a, Result<Vec<(list::Value, u64)>>> {
        Box::pin(async move {
            let (driver, planning) = self.prepare(D::query)?;
            let planning = &planning.narrowed(query.condition(), Some(query.field()))?;
            planning
                .facet(&mut AsyncRunner(driver, planning), query)
                .await
        })
    }

    fn count_seek<'a>(&'a mut self, seek: &'a Seek) -> BoxFuture<'a, Result<Option<u64>>> {
        Box::pin(async move {
            let (driver, planning) = &mut self.prepare(D::query)?;
            planning
                .query()
                .count_seek(&mut AsyncRunner(*driver, planning), seek)
                .await
        })
    }

    #[cfg(feature = "list")]
    fn seek_batch<'a>(
        &'a mut self,
        batch: &'a SeekBatch,
    ) -> BoxFuture<'a, Result<Vec<Option<Found<D::Row>>>>> {
        Box::pin(async move {
            let (driver, mut planning) = self.prepare(D::query)?;
            let branches = planning.batched(batch)?;
            planning
                .seek_batch(&mut AsyncRunner(driver, &planning), batch, branches)
                .await
        })
    }

    fn identity(&mut self) -> BoxFuture<'_, Result<Option<String>>> {
        let prepared = self.prepare(D::query);
        Box::pin(ready(
            prepared.map(|(_, planning)| Some(planning.identity())),
        ))
    }

    fn diagnose(&mut self) -> BoxFuture<'_, Result<Vec<Finding>>> {
        Box::pin(async move {
            let (driver, planning) = &mut self.prepare(D::query)?;
            planning
                .query()
                .diagnose(&mut AsyncRunner(*driver, planning))
                .await
        })
    }
}
