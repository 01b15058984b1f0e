//! One call to a merge, written once for sync and async sources.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::future::poll_fn;
use std::task::Poll;

#[cfg(feature = "list")]
use pagerkit_core::list::{Condition, FacetQuery, Value};
use pagerkit_core::sort::{Found, Key, KeyError, Order, Seek};
use pagerkit_core::{Count, Error, ErrorKind, Result, Total, Window};

use super::Orders;
use super::key::MergedKey;
use crate::adapter::Sort;
use crate::adapter::wrap::chain::sum;
use crate::adapter::wrap::inner::WrappedAdapter;

/// Items that are skipped must be read to be compared. This many are held at a time.
const SKIPPED_AT_ONCE: u64 = 1000;

pub(super) struct MergeCall<'a, S, T> {
    pub(super) sources: Vec<S>,
    pub(super) sort: &'a Sort<T>,
    pub(super) orders: &'a mut Option<Orders>,
}

/// Waits for all the futures at the same time. One that fails, fails them all.
async fn all<T>(futures: Vec<impl Future<Output = Result<T>>>) -> Result<Vec<T>> {
    let mut each = Vec::from_iter(futures.into_iter().map(|future| (Box::pin(future), None)));
    poll_fn(|context| {
        for (future, output) in each.iter_mut().filter(|(_, output)| output.is_none()) {
            if let Poll::Ready(result) = future.as_mut().poll(context) {
                *output = Some(result);
            }
        }
        match each.iter().all(|(_, output)| output.is_some()) {
            true => Poll::Ready(each.drain(..).filter_map(|(_, output)| output).collect()),
            false => Poll::Pending,
        }
    })
    .await
}

fn misdefined(source: usize, fault: String) -> Error {
    Error::new(
        ErrorKind::Config,
        format!("the merged source at index {source} {fault}"),
    )
}

impl<S: WrappedAdapter<Item: Borrow<T>>, T> MergeCall<'_, S, T> {
    pub(super) async fn choose_order(&mut self, requested: Option<&str>) -> Result<Order> {
        let mut merged = self.sort.0.order(requested)?.without_far_end();
        // Databases differ on where nulls go, and to guess wrong would lose items.
        if let Some(term) = merged
            .terms()
            .find(|term| term.nulls().is_none() && self.sort.0.column(*term).is_nullable())
        {
            let message = format!(
                "a merge must be told where the nulls of {:?} go, by nulls_first or nulls_last",
                term.name()
            );
            return Err(Error::new(ErrorKind::Config, message));
        }
        let (text, mut own) = (merged.to_string(), Vec::new());
        for (at, source) in self.sources.iter_mut().enumerate() {
            let order = match source.choose_order(Some(&text)).await {
                Err(error) if error.kind() == ErrorKind::InvalidRequest => None,
                chosen => chosen?,
            };
            let nulls = |order: &Order| Vec::from_iter(order.terms().map(|term| term.nulls()));
            let order =
                order.filter(|order| order.to_string() == text && nulls(order) == nulls(&merged));
            own.push(order.ok_or_else(|| {
                misdefined(
                    at,
                    format!("cannot be sorted by just {text}, with nulls placed as the merge does"),
                )
            })?);
        }
        if own.iter().all(Order::has_lookup) {
            merged = merged.with_lookup();
        }
        *self.orders = Some(Orders {
            merged: merged.clone(),
            own,
        });
        Ok(merged)
    }

    async fn order(&mut self) -> Result<Order> {
        match &self.orders {
            Some(orders) => Ok(orders.merged.clone()),
            None => self.choose_order(None).await,
        }
    }

    pub(super) async fn fetch(mut self, window: Window) -> Result<Vec<S::Item>> {
        let seek = Seek::new(&self.order().await?, None, window);
        Ok(self
            .seek(&seek)
            .await?
            .into_items()
            .into_iter()
            .map(|(item, _)| item)
            .collect())
    }

    pub(super) async fn seek(mut self, seek: &Seek) -> Result<Found<S::Item>> {
        self.order().await?;
        let (mut after, mut skip) = (seek.after().cloned(), seek.window().offset());
        while skip > 0 {
            let len = skip.min(SKIPPED_AT_ONCE);
            after = self
                .read(seek, after, len)
                .await?
                .into_items()
                .into_iter()
                .nth(len as usize - 1)
                .map(|(_, key)| key);
            if after.is_none() {
                return Ok(Found::new(Vec::new()));
            }
            skip -= len;
        }
        let len = if seek.is_lookup() {
            1
        } else {
            seek.window().len()
        };
        self.read(seek, after, len).await
    }

    /// Each source's seek for `len` items, and the key as a merge's, unless it is text.
    async fn own_seeks(
        &mut self,
        seek: &Seek,
        after: Option<Key>,
        len: u64,
    ) -> Result<(Vec<Seek>, Option<MergedKey>)> {
        let is_text =
            |key: &Key| (0..seek.order().terms().len()).any(|term| key.text(term).is_some());
        let merged = after
            .as_ref()
            .filter(|key| !is_text(key))
            .map(|key| MergedKey::read(key, seek.order()))
            .transpose()?;
        let (orders, mut seeks) = (
            &self.orders.as_ref().expect("an order has been chosen").own,
            Vec::new(),
        );
        for (at, (source, order)) in self.sources.iter_mut().zip(orders).enumerate() {
            let from = |key: Option<Key>, len: u64| {
                seek.for_merged_source(order, key, Window::new(0, len))
            };
            seeks.push(match &merged {
                None => from(after.clone(), len),
                Some(key) if key.source == at => from(Some(key.own.clone()), len),
                // Its own item with that key, if it has one, is still to come.
                Some(key) if (at > key.source) != seek.is_backward() => {
                    match from(Some(key.own.clone()), len).inclusive() {
                        Some(inclusive) => inclusive,
                        None => {
                            let back = from(Some(key.own.clone()), 1).by_value().reversed();
                            from(
                                source
                                    .seek(&back)
                                    .await?
                                    .into_items()
                                    .pop()
                                    .map(|(_, key)| key),
                                len,
                            )
                        }
                    }
                }
                Some(key) => from(Some(key.own.clone()), len).by_value(),
            });
        }
        Ok((seeks, merged))
    }

    async fn read(&mut self, seek: &Seek, after: Option<Key>, len: u64) -> Result<Found<S::Item>> {
        let (seeks, from) = self.own_seeks(seek, after, len).await?;
        let mut reads = Vec::new();
        for (source, own) in self.sources.iter_mut().zip(&seeks) {
            reads.push(source.seek(own));
        }
        let found = all(reads).await?;
        let has_earlier = from
            .as_ref()
            .and_then(|key| found.get(key.source)?.has_earlier())
            == Some(true);

        let (sort, order) = (self.sort, seek.order());
        let compare = |one: &S::Item, other: &S::Item| {
            let mut terms = order.terms().map(|term| {
                sort.0
                    .column(term)
                    .compare(one.borrow(), other.borrow(), term)
            });
            terms
                .find(|ordering| ordering.is_ne())
                .unwrap_or(Ordering::Equal)
        };
        let mut runs = Vec::new();
        for (at, found) in found.into_iter().enumerate() {
            let run = Window::new(0, len).check_fetched(found.into_items())?;
            // What no page could show must not pass as a gap.
            if !run.is_sorted_by(|(one, _), (next, _)| compare(one, next).is_lt()) {
                return Err(misdefined(
                    at,
                    format!(
                        "does not order its items by {order} as the merge does; a text key needs a binary collation"
                    ),
                ));
            }
            runs.push((at, run.into_iter().peekable()));
        }
        if seek.is_lookup() && runs.iter().filter(|(_, run)| run.len() > 0).count() > 1 {
            let message =
                "several merged sources have an item with that unique key, so it names no one item";
            return Err(Error::new(ErrorKind::Adapter, message).with_source(KeyError::NotUnique));
        }
        if seek.is_backward() {
            runs.reverse();
        }

        let mut items = Vec::new();
        while (items.len() as u64) < len {
            let heads = runs
                .iter_mut()
                .enumerate()
                .filter_map(|(place, (_, run))| Some((place, &run.peek()?.0)));
            // Of several that are least, this gives the first.
            let Some((place, _)) = heads.min_by(|(_, one), (_, other)| compare(one, other)) else {
                break;
            };
            let (source, (item, own)) =
                (runs[place].0, runs[place].1.next().expect("it has a head"));
            items.push((item, MergedKey { own, source }.write(order)?));
        }
        Ok(if has_earlier {
            Found::new(items).with_earlier(true)
        } else {
            Found::new(items)
        })
    }

    pub(super) async fn count_seek(mut self, seek: &Seek) -> Result<Option<u64>> {
        self.order().await?;
        let (seeks, _) = self
            .own_seeks(seek, seek.after().cloned(), seek.window().len())
            .await?;
        let mut counts = Vec::new();
        for (source, own) in self.sources.iter_mut().zip(&seeks) {
            counts.push(source.count_seek(own));
        }
        Ok(all(counts)
            .await?
            .into_iter()
            .sum::<Option<u64>>()
            .map(|count| count.min(seek.window().len())))
    }

    pub(super) async fn total(mut self) -> Result<Option<u64>> {
        let totals = Vec::from_iter(self.sources.iter_mut().map(S::total));
        Ok(all(totals).await?.into_iter().sum())
    }

    pub(super) async fn total_for(mut self, count: Count) -> Result<Option<Total>> {
        let mut totals = Vec::new();
        for source in &mut self.sources {
            totals.push(source.total_for(count));
        }
        Ok(all(totals)
            .await?
            .into_iter()
            .try_fold(Total::Exact(0), |so_far, own| Some(sum(so_far, own?))))
    }

    pub(super) async fn identity(mut self) -> Result<Option<String>> {
        let mut whole = Some(String::new());
        for source in &mut self.sources {
            whole = whole
                .zip(source.identity().await?)
                .map(|(whole, own)| format!("{whole}{}:{own}", own.len()));
        }
        Ok(whole)
    }

    #[cfg(feature = "list")]
    pub(super) async fn narrow(mut self, condition: &Condition) -> Result<()> {
        for source in &mut self.sources {
            source.narrow(condition).await?;
        }
        Ok(())
    }

    #[cfg(feature = "list")]
    pub(super) async fn count_facet(mut self, query: &FacetQuery) -> Result<Vec<(Value, u64)>> {
        let mut counts: Vec<(Value, u64)> = Vec::new();
        for (at, source) in self.sources.iter_mut().enumerate() {
            let own = source.count_facet(query).await?;
            // A value that one source leaves out could be the commonest of all.
            if own.len() as u64 >= query.limit() {
                return Err(misdefined(
                    at,
                    format!(
                        "has too many values of {:?} for a merged facet to be right",
                        query.field().name()
                    ),
                ));
            }
            for (value, count) in own {
                match counts.iter_mut().find(|(known, _)| *known == value) {
                    Some((_, sum)) => *sum += count,
                    None => counts.push((value, count)),
                }
            }
        }
        counts.sort_by(|(one, its), (other, others)| {
            others
                .cmp(its)
                .then_with(|| query.field().compare(one, other))
        });
        counts.truncate(query.limit() as usize);
        Ok(counts)
    }
}
