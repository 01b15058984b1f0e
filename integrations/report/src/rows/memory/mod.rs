//! A plan over an adapter's items.

mod evaluate;

use std::cmp::Ordering;

use crate::sql::KeyValue;
use pagerkit_core::sort::{Found, Key, Order, Seek, SortKeys};
use pagerkit_core::{Adapter, Count, Error, ErrorKind, Result, Total, Window};

use evaluate::{aggregate, aspect_of};
pub(crate) use evaluate::{combine, exact};

use super::{BATCH, GroupAggregates, RawRow, Rows, in_batches};
use crate::Value;
use crate::definition::Definition;
use crate::plan::{Aggregate, FieldTerm, Reducer, ReportPlan, SortTerm};
use crate::shape::record_value;
use crate::source::{Record, Records};

const MOST_ROWS: usize = 1_000_000;

pub(crate) struct InMemory<'a> {
    definition: &'a Definition,
    plan: &'a ReportPlan,
    records: &'a Records,
    /// It serves the pages until something needs all the rows.
    adapter: Box<dyn Adapter<Item = Record>>,
    /// Each row of the result, with the records that it stands for.
    loaded: Option<Vec<(RawRow, Vec<Record>)>>,
}

impl<'a> InMemory<'a> {
    pub(crate) fn new(
        definition: &'a Definition,
        records: &'a Records,
        plan: &'a ReportPlan,
    ) -> Result<Self> {
        let mut rows = Self {
            definition,
            plan,
            records,
            adapter: records.open()?,
            loaded: None,
        };
        if plan.is_summary
            || plan.among.is_some()
            || plan.limit.is_some()
            || plan.filters.len() + plan.search.tests.len() + plan.order.len() > 0
        {
            rows.load()?;
        }
        Ok(rows)
    }

    fn load(&mut self) -> Result<()> {
        if self.loaded.is_some() {
            return Ok(());
        }
        let plan = self.plan;
        let mut rows = Vec::from_iter(
            self.passing()?
                .into_iter()
                .map(|record| (self.raw(&record), vec![record])),
        );
        let has_key = |raw: &RawRow, key: &Vec<Value>| {
            plan.key
                .iter()
                .zip(key)
                .all(|(at, value)| Value::compare(&raw[*at], value).is_eq())
        };
        rows.retain(|(raw, _)| {
            plan.among
                .as_ref()
                .is_none_or(|keys| keys.iter().any(|key| has_key(raw, key)))
        });
        if plan.is_summary {
            rows = self.grouped(rows);
        }
        rows.retain(|(raw, _)| {
            plan.having
                .iter()
                .all(|(at, condition)| condition.test.passes(&raw[*at]))
        });
        if let Some(limit) = plan.limit {
            sort(&mut rows, &plan.limit_order);
            rows.truncate(usize::try_from(limit).unwrap_or(usize::MAX));
        }
        self.add_subtotals(&mut rows);
        sort(&mut rows, &plan.order);
        self.loaded = Some(rows);
        Ok(())
    }

    /// Gives each row the subtotals of its groups that it is sorted by.
    fn add_subtotals(&self, rows: &mut [(RawRow, Vec<Record>)]) {
        for (place, term) in self.plan.terms.iter().enumerate() {
            let Some((figure, within)) = term.as_subtotal() else {
                continue;
            };
            let order = Vec::from_iter(within.iter().map(|&at| SortTerm {
                at,
                descends: false,
                is_unique: false,
            }));
            sort(rows, &order);
            for group in rows.chunk_by_mut(|(one, _), (next, _)| {
                within.iter().all(|at| one[*at].compare(&next[*at]).is_eq())
            }) {
                let subtotal = self.figure(figure, group.iter().flat_map(|(_, records)| records));
                group
                    .iter_mut()
                    .for_each(|(raw, _)| raw[place] = subtotal.clone());
            }
        }
    }

    fn passing(&self) -> Result<Vec<Record>> {
        let (mut adapter, mut passing) = (self.records.open()?, Vec::new());
        for offset in (0..).step_by(BATCH as usize) {
            let batch = adapter.fetch(Window::new(offset, BATCH))?;
            let is_last = (batch.len() as u64) < BATCH;
            let passes_all = |record: &Record| {
                self.plan
                    .filters
                    .iter()
                    .all(|filter| filter.test.passes(&value(&filter.named.term, record)))
                    && (self.plan.search.tests.iter()).all(|test| {
                        self.plan
                            .search
                            .fields
                            .iter()
                            .any(|term| test.passes(&value(term, record)))
                    })
            };
            passing.extend(batch.into_iter().filter(passes_all));
            if passing.len() > MOST_ROWS {
                return Err(Error::new(
                    ErrorKind::InvalidRequest,
                    "over a million rows would be held in memory; narrow them with a filter",
                ));
            }
            if is_last {
                break;
            }
        }
        Ok(passing)
    }

    fn raw(&self, record: &Record) -> RawRow {
        self.plan
            .terms
            .iter()
            .map(|term| value(term, record))
            .collect()
    }

    /// GroupAggregates are still null here, so whole rows compare by their keys.
    fn grouped(&self, mut rows: Vec<(RawRow, Vec<Record>)>) -> Vec<(RawRow, Vec<Record>)> {
        let by_keys = |one: &RawRow, other: &RawRow| {
            one.iter()
                .zip(other)
                .map(|(one, other)| Value::compare(one, other))
                .fold(Ordering::Equal, Ordering::then)
        };
        rows.sort_by(|(one, _), (other, _)| by_keys(one, other));
        rows.dedup_by(|(raw, records), (kept, all)| {
            by_keys(raw, kept)
                .is_eq()
                .then(|| all.append(records))
                .is_some()
        });
        if rows.is_empty() && self.plan.terms.iter().all(FieldTerm::is_aggregate) {
            rows.push((vec![Value::Null; self.plan.terms.len()], Vec::new()));
        }
        for (raw, records) in &mut rows {
            for (value, term) in raw.iter_mut().zip(&self.plan.terms) {
                if let FieldTerm::Aggregate(figure) = term {
                    *value = self.figure(figure, records.iter());
                }
            }
        }
        rows
    }

    fn figure<'r>(&self, figure: &Aggregate, records: impl Iterator<Item = &'r Record>) -> Value {
        let records = records.filter(|record| {
            figure
                .only
                .as_deref()
                .is_none_or(|(term, condition)| condition.passes(&value(term, record)))
        });
        let operand = figure.operand();
        let values = records.map(|record| {
            operand
                .as_ref()
                .map_or(1.into(), |term| value(term, record))
        });
        let values = Vec::from_iter(values.filter(|value| *value != Value::Null));
        self.reduced(&figure.reducer, values)
    }

    fn reduced(&self, reducer: &Reducer, values: Vec<Value>) -> Value {
        match reducer {
            Reducer::Lacks(inner) => i64::from(self.reduced(inner, values) == Value::Null).into(),
            Reducer::Builtin(function) => aggregate(*function, values),
            Reducer::Named(name) => (self.definition.aggregates[name].0)(&values),
            Reducer::Own | Reducer::LeastSort => Value::Null,
        }
    }

    fn all(&self) -> &[(RawRow, Vec<Record>)] {
        self.loaded.as_deref().unwrap_or_default()
    }

    /// The range of the rows that have these values for the order's first terms.
    fn range_of(&self, key: &[Value]) -> std::ops::Range<usize> {
        let end = |is_before: fn(Ordering) -> bool| {
            self.all()
                .partition_point(|(raw, _)| is_before(compare_to(&self.plan.order, raw, key)))
        };
        end(Ordering::is_lt)..end(Ordering::is_le)
    }
}

fn sort(rows: &mut [(RawRow, Vec<Record>)], order: &[SortTerm]) {
    rows.sort_by(|(one, _), (other, _)| {
        compare_to(order, one, order.iter().map(|sorted| &other[sorted.at]))
    });
}

/// Where a row stands against values of the order's first terms.
fn compare_to<'v>(
    order: &[SortTerm],
    raw: &RawRow,
    key: impl IntoIterator<Item = &'v Value>,
) -> Ordering {
    let mut orderings = order
        .iter()
        .zip(key)
        .map(|(sorted, value)| match sorted.descends {
            true => Value::compare(value, &raw[sorted.at]),
            false => Value::compare(&raw[sorted.at], value),
        });
    orderings
        .find(|ordering| ordering.is_ne())
        .unwrap_or(Ordering::Equal)
}

fn value(term: &FieldTerm, record: &Record) -> Value {
    match term {
        FieldTerm::Of(field, aspect) => aspect_of(record_value(record, field), *aspect),
        FieldTerm::Aggregate(_) => Value::Null,
    }
}

fn within<T>(items: impl Iterator<Item = T>, window: Window) -> impl Iterator<Item = T> {
    let [offset, len] =
        [window.offset(), window.len()].map(|number| usize::try_from(number).unwrap_or(usize::MAX));
    items.skip(offset).take(len)
}

impl Adapter for InMemory<'_> {
    type Item = RawRow;

    fn fetch(&mut self, window: Window) -> Result<Vec<RawRow>> {
        Ok(match &self.loaded {
            Some(rows) => within(rows.iter(), window)
                .map(|(raw, _)| raw.clone())
                .collect(),
            None => self
                .adapter
                .fetch(window)?
                .iter()
                .map(|record| self.raw(record))
                .collect(),
        })
    }

    fn total(&mut self) -> Result<Option<u64>> {
        Ok(self.total_for(Count::Exact)?.and_then(Total::exact))
    }

    fn total_for(&mut self, count: Count) -> Result<Option<Total>> {
        match &self.loaded {
            Some(rows) => Ok(Some(Total::Exact(rows.len() as u64))),
            None => self.adapter.total_for(count),
        }
    }

    fn choose_order(&mut self, _: Option<&str>) -> Result<Option<Order>> {
        let (mut keys, mut terms) = (SortKeys::new(), Vec::new());
        for (place, sorted) in self.plan.order.iter().enumerate() {
            keys = if sorted.is_unique {
                keys.unique(format!("key{place}"))
            } else {
                keys.key(format!("key{place}"))
            };
            terms.push(format!(
                "{}key{place}",
                if sorted.descends { "-" } else { "" }
            ));
        }
        let has_key = self.plan.order.iter().any(|sorted| sorted.is_unique);
        has_key
            .then(|| keys.order(Some(&terms.join(","))).map(Order::with_lookup))
            .transpose()
    }

    fn seek(&mut self, seek: &Seek) -> Result<Found<RawRow>> {
        let (rows, len) = (self.all(), seek.order().terms().len());
        let after = seek.after().map(|key| {
            (0..len)
                .map(|at| KeyValue::read(key, at))
                .collect::<Result<Vec<Value>>>()
        });
        let after = after.transpose()?;
        let has_unique_values = |raw: &RawRow| {
            let mut terms = self.plan.order.iter().zip(after.iter().flatten());
            terms.all(|(sorted, value)| !sorted.is_unique || raw[sorted.at] == *value)
        };
        let own = after.as_ref().map(|key| self.range_of(key));
        let found: Vec<&(RawRow, Vec<Record>)> = match seek.is_backward() {
            _ if seek.is_lookup() => {
                Vec::from_iter(rows.iter().find(|(raw, _)| has_unique_values(raw)))
            }
            true => within(
                rows[..own.map_or(rows.len(), |own| own.start)].iter().rev(),
                seek.window(),
            )
            .collect(),
            false => within(rows[own.map_or(0, |own| own.end)..].iter(), seek.window()).collect(),
        };
        let keyed = found.into_iter().map(|(raw, _)| {
            let mut key = Key::new();
            self.plan.order[..len]
                .iter()
                .try_for_each(|sorted| key.push(&KeyValue(raw[sorted.at].clone())))?;
            Ok((raw.clone(), key))
        });
        keyed.collect::<Result<_>>().map(Found::new)
    }

    fn exact_len(&self) -> Option<u64> {
        match &self.loaded {
            Some(rows) => Some(rows.len() as u64),
            None => self.adapter.exact_len(),
        }
    }

    fn identity(&mut self) -> Result<Option<String>> {
        let own = self.adapter.identity()?.unwrap_or_default();
        Ok(Some(format!("{:?} {own}", self.definition.title())))
    }
}

impl Rows for InMemory<'_> {
    fn scan(&mut self, each: &mut dyn FnMut(RawRow) -> Result<()>) -> Result<()> {
        let plan = self.plan;
        match &self.loaded {
            Some(rows) => rows.iter().try_for_each(|(raw, _)| each(raw.clone())),
            None => in_batches(self, plan, each),
        }
    }

    fn figures(
        &mut self,
        wanted: &[Vec<Value>],
        figures: &[&Aggregate],
    ) -> Result<Vec<GroupAggregates>> {
        self.load()?;
        let mut groups = Vec::from_iter(wanted.iter().map(|key| self.range_of(key)).enumerate());
        groups.dedup_by(|(_, next), (_, kept)| next == kept);
        let groups = groups
            .into_iter()
            .filter(|(_, range)| !range.is_empty())
            .map(|(at, range)| {
                let records = || {
                    self.all()[range.clone()]
                        .iter()
                        .flat_map(|(_, records)| records)
                };
                (
                    at,
                    figures
                        .iter()
                        .map(|figure| self.figure(figure, records()))
                        .collect(),
                )
            });
        Ok(groups.collect())
    }

    fn sizes(&mut self, depth: usize) -> Result<Vec<u64>> {
        let order = &self.plan.order[..depth];
        let runs = self.all().chunk_by(|(one, _), (next, _)| {
            compare_to(order, one, order.iter().map(|sorted| &next[sorted.at])).is_eq()
        });
        Ok(runs.map(|run| run.len() as u64).collect())
    }
}
