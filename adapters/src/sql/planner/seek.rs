//! Runs a seek: its ranges in turn, until the window is full.
//!
//! Most pages end inside the first range, so this is usually one statement. Unlike a `UNION ALL`, it
//! needs no key among the selected columns to keep the ranges in order.

use pagerkit_core::sort::{Found, Key, KeyError, Order, Seek};
use pagerkit_core::{Error, ErrorKind, Result, Window};

use super::range::{self, Range};
use super::select::Form;
use super::sorted::{KeyValueSource, Writer};
use super::{Executor, OrderedSelect, only_count};

/// The default `max_sort_length` of 1,024 bytes covers at least this many characters.
const SHORTEST_SORT_PREFIX: usize = 250;

/// The `max_sort_length` that we ask for covers at least this many.
const LONGEST_SORT_PREFIX: usize = 2000;

impl<'a> OrderedSelect<'a> {
    /// The rows in `window`.
    pub(super) async fn rows<D: Executor>(
        self,
        executor: &mut D,
        window: Window,
    ) -> Result<Vec<D::Row>> {
        let mut writer = self.writer(None);
        let rows = writer.read(executor, false, window).await?;
        let is_long = |row: &D::Row| executor.key_of(row).is_ok_and(|key| is_long(&key));
        if !(self.select.dialect.sorts_by_prefix && rows.iter().any(is_long)) {
            return Ok(rows);
        }
        writer.has_long_texts = true;
        writer.read(executor, false, window).await
    }

    pub(super) async fn seek<D: Executor>(
        self,
        executor: &mut D,
        key: Option<&'a Key>,
        window: Window,
    ) -> Result<Found<D::Row>> {
        let mut writer = self.writer(key);
        let Some(key) = key.filter(|_| window.offset() == 0) else {
            return writer.keyed(executor, false, window).await.map(Found::new);
        };
        // Reading from the key's own row shows, at no cost, that a page comes before this one.
        let mut rows = self
            .starting_on(executor, &mut writer, key, window.len().saturating_add(1))
            .await?;
        if starts_on(&rows, key) {
            rows.remove(0);
            return Ok(Found::new(rows).with_earlier(true));
        }
        // A row that changed only in case, say, may still equal the key. The database decides.
        if rows
            .first()
            .is_some_and(|(_, first)| writer.unique().all(|(term, _)| first.agrees_on(key, term)))
        {
            return writer.keyed(executor, false, window).await.map(Found::new);
        }
        rows.truncate(window.len() as usize);
        Ok(Found::new(rows))
    }

    /// Up to `len` rows, from the key's own if that is still there. The writer is left with values that find it.
    async fn starting_on<D: Executor>(
        self,
        executor: &mut D,
        writer: &mut Writer<'a>,
        key: &Key,
        len: u64,
    ) -> Result<Vec<(D::Row, Key)>> {
        let window = Window::new(0, len);
        let rows = writer.keyed(executor, true, window).await?;
        if starts_on(&rows, key)
            || !self
                .is_unchanged(executor, writer, key, rows.first().map(|(_, key)| key))
                .await?
        {
            return Ok(rows);
        }
        if self.needs_exact_key {
            return Err(self.inexact());
        }
        // The row is there, yet its own values did not find it, so they are not quite the
        // database's: an `f32` from SQLite, say. The database must then supply them itself.
        writer.values = KeyValueSource::OwnRow;
        let rows = writer.keyed(executor, true, window).await?;
        starts_on(&rows, key)
            .then_some(rows)
            .ok_or_else(|| self.inexact())
    }

    /// The rows from a key that is no row's, so that there is nothing to check it against.
    pub(super) async fn seek_by_value<D: Executor>(
        self,
        executor: &mut D,
        seek: &'a Seek,
    ) -> Result<Found<D::Row>> {
        self.writer(seek.after())
            .keyed(executor, seek.is_inclusive(), seek.window())
            .await
            .map(Found::new)
    }

    /// How many rows a seek would find.
    pub(super) async fn count_seek<D: Executor>(
        self,
        executor: &mut D,
        seek: &'a Seek,
    ) -> Result<u64> {
        let (mut writer, most, mut count) = (self.writer(seek.after()), seek.window().len(), 0);
        if let Some(key) = seek.after().filter(|_| !seek.is_by_value()) {
            self.starting_on(executor, &mut writer, key, 1).await?;
        }
        for ranges in writer.statements(seek.is_inclusive()) {
            if count < most {
                count += only_count(
                    executor
                        .numbers(writer.count(&ranges, most - count), writer.key)
                        .await?,
                )?;
            }
        }
        Ok(count)
    }

    /// The row that has the key's unique values. Where one statement can, it goes on to fill the window.
    pub(super) async fn look_up<D: Executor>(
        self,
        executor: &mut D,
        key: &'a Key,
        window: Window,
    ) -> Result<Found<D::Row>> {
        let mut writer = self.writer(Some(key));
        let is_simple =
            writer.tail().is_some() && writer.columns[1..].iter().all(|column| !column.is_nullable);
        if window.len() > 1 && is_simple {
            writer.values = KeyValueSource::Lookup;
            let rows = writer.keyed(executor, true, window).await?;
            // There are none if the row is missing, or its first value is NULL.
            if !rows.is_empty() {
                return Ok(Found::new(rows));
            }
        }
        let rows = executor
            .rows(self.writer(None).own_row(key), Some(key))
            .await?;
        match rows.len() {
            0 | 1 => with_keys(executor, rows).map(Found::new),
            _ => Err(ambiguous(self.order)),
        }
    }

    /// The landmarks that one statement finds after `key`. With none, an ordinary seek must decide.
    pub(super) async fn hops<D: Executor>(
        self,
        executor: &mut D,
        key: Option<&'a Key>,
        every: u64,
        hops: u64,
    ) -> Result<Vec<(D::Row, Key)>> {
        let writer = self.writer(key);
        let Some(plan) = writer.hops(every, hops) else {
            return Ok(Vec::new());
        };
        let rows = executor.rows(plan, key).await?;
        let rows = with_keys(executor, rows)?;
        Ok(if writer.may_be_missorted(&rows) {
            Vec::new()
        } else {
            rows
        })
    }

    pub(super) fn defers(self, window: Window) -> bool {
        self.writer(None).defers(window)
    }

    pub(super) fn writer(self, key: Option<&'a Key>) -> Writer<'a> {
        Writer {
            select: self.select,
            order: self.order,
            form: self.form,
            narrowing: self.narrowing,
            columns: self.columns(),
            key,
            values: KeyValueSource::Bound,
            has_long_texts: false,
        }
    }

    /// Whether the key's row is still there, with the same values. `other` is any other row's key.
    async fn is_unchanged<D: Executor>(
        self,
        executor: &mut D,
        writer: &Writer<'_>,
        key: &Key,
        other: Option<&Key>,
    ) -> Result<bool> {
        match &executor.rows(writer.own_row(key), Some(key)).await?[..] {
            [] => {}
            [row] => return Ok(executor.key_of(row)? == *key),
            // They may differ to Rust, as `a` and `A` do, and a walk would go round them for ever.
            _ => return Err(ambiguous(self.order)),
        }
        // It seems deleted, but so does every row if the unique key is the inexact one.
        let other = match other {
            Some(other) => Some(other.clone()),
            None => self
                .writer(None)
                .keyed(executor, false, Window::new(0, 1))
                .await?
                .pop()
                .map(|(_, key)| key),
        };
        let Some(other) = other else { return Ok(false) };
        if !executor
            .rows(writer.own_row(&other), Some(&other))
            .await?
            .is_empty()
        {
            return Ok(false);
        }
        // That row may just have been deleted too, unless it is read once more.
        let again = self
            .writer(Some(key))
            .keyed(executor, true, Window::new(0, 1))
            .await?;
        let first = self
            .writer(None)
            .keyed(executor, false, Window::new(0, 1))
            .await?;
        match again.iter().chain(&first).any(|(_, key)| *key == other) {
            true => Err(self.inexact()),
            false => Ok(false),
        }
    }

    fn inexact(self) -> Error {
        let message = format!(
            "a key of the order {} does not read the database's exact value from its row, so rows would be lost; \
             if it comes from an outer join, make it nullable",
            self.order,
        );
        Error::new(ErrorKind::Adapter, message).with_source(KeyError::Inexact)
    }
}

fn ambiguous(order: &Order) -> Error {
    let message = format!(
        "to the database, two rows have the same unique key in the order {order}, as a collation or a join can cause",
    );
    Error::new(ErrorKind::Adapter, message).with_source(KeyError::NotUnique)
}

fn starts_on<Row>(rows: &[(Row, Key)], key: &Key) -> bool {
    rows.first().is_some_and(|(_, first)| first == key)
}

pub(super) fn is_long(key: &Key) -> bool {
    key.encoded_len() >= SHORTEST_SORT_PREFIX
}

fn with_keys<D: Executor>(executor: &D, rows: Vec<D::Row>) -> Result<Vec<(D::Row, Key)>> {
    let mut keyed = Vec::with_capacity(rows.len());
    for row in rows {
        let key = executor.key_of(&row)?;
        keyed.push((row, key));
    }
    Ok(keyed)
}

impl Writer<'_> {
    async fn keyed<D: Executor>(
        &mut self,
        executor: &mut D,
        or_equal: bool,
        window: Window,
    ) -> Result<Vec<(D::Row, Key)>> {
        loop {
            let found = self.read(executor, or_equal, window).await?;
            let rows = with_keys(executor, found)?;
            if !self.may_be_missorted(&rows) {
                return self.check_prefixes(&rows).map(|()| rows);
            }
            self.has_long_texts = true;
        }
    }

    /// Refuses neighbours that differ only past what the database sorts by. They may be in the wrong order.
    fn check_prefixes<Row>(&self, rows: &[(Row, Key)]) -> Result<()> {
        for pair in rows.windows(2).filter(|_| self.has_long_texts) {
            let (one, other) = (&pair[0].1, &pair[1].1);
            let Some(term) = (0..self.columns.len()).find(|term| !one.agrees_on(other, *term))
            else {
                continue;
            };
            let (Ok(one), Ok(other)) = (one.get::<String>(term), other.get::<String>(term)) else {
                continue;
            };
            let shared = one
                .chars()
                .zip(other.chars())
                .take_while(|(one, other)| one == other);
            if shared.count() >= LONGEST_SORT_PREFIX {
                let message = format!(
                    "two texts in the order {} differ only after {LONGEST_SORT_PREFIX} characters, \
                     which the database may not sort by; sort by their start instead",
                    self.order,
                );
                return Err(Error::new(ErrorKind::Adapter, message));
            }
        }
        Ok(())
    }

    /// Whether the database may have sorted a long text among these keys by its start alone.
    fn may_be_missorted<Row>(&self, rows: &[(Row, Key)]) -> bool {
        let is_long = |(_, key): &(Row, Key)| is_long(key);
        self.select.dialect.sorts_by_prefix && !self.has_long_texts && rows.iter().any(is_long)
    }

    async fn read<D: Executor>(
        &self,
        executor: &mut D,
        or_equal: bool,
        window: Window,
    ) -> Result<Vec<D::Row>> {
        let statements = self.statements(or_equal);
        let (mut rows, mut skip) = (Vec::new(), window.offset());
        for (at, ranges) in statements.iter().enumerate() {
            if rows.len() as u64 >= window.len() {
                break;
            }
            // Each range has the whole window's limit, so that its statement can be cached.
            let wanted = Window::new(skip, window.len());
            let found = executor.rows(self.rows(ranges, wanted), self.key).await?;
            // A deferred join gives every row that has one of the window's unique keys.
            if found.len() as u64 > window.len() {
                return Err(ambiguous(self.order));
            }
            // A lookup's own row is in the first range. Should it appear later, other rows would pass for it.
            if self.values == KeyValueSource::Lookup && at == 0 && found.is_empty() {
                break;
            }
            skip = match skip {
                1.. if found.is_empty() && at + 1 < statements.len() => skip.saturating_sub(
                    only_count(executor.numbers(self.count(ranges, skip), self.key).await?)?,
                ),
                _ => 0,
            };
            if rows.is_empty() {
                rows = found;
            } else {
                let room = window.len() as usize - rows.len();
                rows.extend(found.into_iter().take(room));
            }
        }
        Ok(rows)
    }

    pub(super) fn statements(&self, or_equal: bool) -> Vec<Vec<Range>> {
        let dialect = self.select.dialect;
        match self.key {
            Some(key) => {
                let columns = &self.columns[..key.term_count().min(self.columns.len())];
                range::after(columns, |term| self.is_null(term), or_equal, dialect.ranges)
            }
            None => range::all(
                &self.columns,
                !dialect.indexes_place_nulls && self.form == Form::Spliced,
            ),
        }
    }
}
