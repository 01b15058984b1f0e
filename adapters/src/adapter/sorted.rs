//! The adapter that gives a slice sort keys and cursors, as a database would.

use std::cmp::Ordering;

#[cfg(feature = "list")]
use pagerkit_core::list::{Condition, FacetQuery, Value};
use pagerkit_core::sort::{Found, Key, Order, Seek};
use pagerkit_core::{Adapter, AsyncAdapter, Error, ErrorKind, Result, Window};

use super::Sort;

/// Pages items in memory in the order that the request asks for, by number or by cursor.
///
/// The items stay as they are, and pages hold references to them. It sorts once for each order, so
/// pass `&mut source` to reuse that work.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_adapters::adapter::{self, Sort};
/// let sort = Sort::new().key("len", |word: &&str| word.len()).unique("word", |word| word.to_string());
/// let source = adapter::sorted(&["three", "one", "four"], &sort);
/// assert_eq!(Pager::new(2)?.paginate(source, "/?sort=-len")?.items(), [&"three", &"four"]);
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
pub fn sorted<'a, T>(items: &'a [T], sort: &Sort<T>) -> Sorted<'a, T> {
    Sorted {
        items,
        sort: sort.clone(),
        order: None,
        indexes: Vec::new(),
        unfiltered: None,
    }
}

/// The adapter of [`sorted`]. It is also an [`AsyncAdapter`].
pub struct Sorted<'a, T> {
    items: &'a [T],
    sort: Sort<T>,
    order: Option<Order>,
    /// The items' indexes, in that order.
    indexes: Vec<usize>,
    /// All of them, while `indexes` has only those that a list's filters keep.
    unfiltered: Option<Vec<usize>>,
}

super::opaque_debug!(Sorted<'a, T>);

impl<T> Sorted<'_, T> {
    fn arrange(&mut self, order: &Order) -> Result<()> {
        let terms = order
            .terms()
            .map(|term| self.sort.0.column(term).among(self.items, term));
        let terms: Vec<_> = terms.collect();
        let compare = |one: &usize, other: &usize| {
            first_difference(terms.iter().map(|term| term(*one, *other)))
        };
        let mut indexes: Vec<usize> = (0..self.items.len()).collect();
        indexes.sort_by(compare);
        if let Some(tie) = indexes
            .windows(2)
            .find(|pair| compare(&pair[0], &pair[1]).is_eq())
        {
            let message = format!(
                "the items at {} and {} have the same unique key",
                tie[0], tie[1]
            );
            return Err(Error::new(ErrorKind::Adapter, message));
        }
        (self.indexes, self.order) = (indexes, Some(order.clone()));
        Ok(())
    }

    fn key_of(&self, item: &T, order: &Order) -> Result<Key> {
        let mut key = Key::new();
        order
            .terms()
            .try_for_each(|term| self.sort.0.column(term).push(item, &mut key))?;
        Ok(key)
    }

    /// How many items lie at or before the seek's key, in the seek's order.
    fn passed(&self, seek: &Seek) -> Result<usize> {
        let Some(key) = seek.after() else {
            return Ok(0);
        };
        let terms = seek.order().terms().enumerate().take(key.term_count());
        let terms = terms.map(|(at, term)| self.sort.0.column(term).against(key, at, term));
        let terms = terms.collect::<Result<Vec<_>>>()?;
        let is_passed = |index: &usize| {
            let ordering = first_difference(terms.iter().map(|term| term(&self.items[*index])));
            ordering.is_lt() || (ordering.is_eq() && !seek.is_inclusive())
        };
        Ok(match seek.is_backward() {
            true => self.indexes.len() - self.indexes.partition_point(|index| !is_passed(index)),
            false => self.indexes.partition_point(is_passed),
        })
    }
}

fn first_difference(mut terms: impl Iterator<Item = Ordering>) -> Ordering {
    terms
        .find(|ordering| ordering.is_ne())
        .unwrap_or(Ordering::Equal)
}

impl<'a, T> Adapter for Sorted<'a, T> {
    type Item = &'a T;

    fn fetch(&mut self, window: Window) -> Result<Vec<&'a T>> {
        if self.order.is_none() {
            Adapter::choose_order(self, None)?;
        }
        Ok(window
            .slice(&self.indexes)
            .iter()
            .map(|index| &self.items[*index])
            .collect())
    }

    fn total(&mut self) -> Result<Option<u64>> {
        Ok(Adapter::exact_len(self))
    }

    fn exact_len(&self) -> Option<u64> {
        let kept = self.unfiltered.as_ref().map(|_| self.indexes.len());
        Some(kept.unwrap_or(self.items.len()) as u64)
    }

    fn choose_order(&mut self, requested: Option<&str>) -> Result<Option<Order>> {
        if let Some(all) = self.unfiltered.take() {
            self.indexes = all;
        }
        let order = self.sort.0.order(requested)?;
        if self.order.as_ref() != Some(&order) {
            self.arrange(&order)?;
        }
        Ok(Some(order.with_lookup().with_inclusive_seeks()))
    }

    #[cfg(feature = "list")]
    fn narrow(&mut self, condition: &Condition) -> Result<()> {
        let all = self.unfiltered.get_or_insert_with(|| self.indexes.clone());
        self.indexes.clear();
        for index in all {
            self.indexes.extend(
                self.sort
                    .keeps(condition, &self.items[*index])?
                    .then_some(*index),
            );
        }
        Ok(())
    }

    #[cfg(feature = "list")]
    fn count_facet(&mut self, query: &FacetQuery) -> Result<Vec<(Value, u64)>> {
        let index = self.sort.0.fields()?.column(query.field().name())?.index();
        let mut values = Vec::new();
        for item in self.items {
            if query
                .condition()
                .map_or(Ok(true), |condition| self.sort.keeps(condition, item))?
            {
                values.push(self.sort.0.field_columns[index].value(item));
            }
        }
        Ok(query.tally(values))
    }

    fn count_seek(&mut self, seek: &Seek) -> Result<Option<u64>> {
        Ok(Some(
            seek.window()
                .len()
                .min((self.indexes.len() - self.passed(seek)?) as u64),
        ))
    }

    fn seek(&mut self, seek: &Seek) -> Result<Found<&'a T>> {
        if let Some(wanted) = seek.after().filter(|_| seek.is_lookup()) {
            let unique = seek
                .order()
                .terms()
                .enumerate()
                .filter(|(_, term)| term.is_unique());
            let tests = unique.map(|(at, term)| self.sort.0.column(term).against(wanted, at, term));
            let tests = tests.collect::<Result<Vec<_>>>()?;
            let mut items = self.indexes.iter().map(|index| &self.items[*index]);
            let own = items.find(|item| tests.iter().all(|test| test(item).is_eq()));
            let own = own.map(|item| self.key_of(item, seek.order()).map(|key| (item, key)));
            return Ok(Found::new(own.into_iter().collect::<Result<_>>()?));
        }
        let (passed, len) = (self.passed(seek)?, self.indexes.len());
        let within = |offset: u64| (passed as u64 + offset).min(len as u64) as usize;
        let items = (within(seek.window().offset())..within(seek.window().end())).map(|at| {
            let item =
                &self.items[self.indexes[if seek.is_backward() { len - 1 - at } else { at }]];
            Ok((item, self.key_of(item, seek.order())?))
        });
        Ok(Found::new(items.collect::<Result<_>>()?).with_earlier(passed > 0))
    }
}

impl<T: Sync> AsyncAdapter for Sorted<'_, T> {
    pagerkit_core::ready_adapter_methods!();
}
