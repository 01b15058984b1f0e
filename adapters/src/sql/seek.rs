//! Runs a seek: its ranges in turn, until the window is full.
//!
//! Most pages end inside the first range, so this is usually one statement. Unlike a `UNION ALL`, it
//! needs no key among the selected columns to keep the ranges in order.

use pagerkit_core::sort::{Found, Key};
use pagerkit_core::{Error, ErrorKind, Result, Window};

use super::range::{self, Range};
use super::sorted::Writer;
use super::{Driver, Sorted, only_count};

/// The default `max_sort_length` of 1,024 bytes covers at least this many characters.
const SHORTEST_SORT_PREFIX: usize = 250;

impl<'a> Sorted<'a> {
    /// The rows in `window` of those after `key`, or of all.
    pub(super) async fn rows<D: Driver>(
        self,
        driver: &mut D,
        key: Option<&'a Key>,
        window: Window,
    ) -> Result<Vec<D::Row>> {
        self.writer(key)?.read(driver, false, window).await
    }

    pub(super) async fn seek<D: Driver>(
        self,
        driver: &mut D,
        key: Option<&'a Key>,
        window: Window,
    ) -> Result<Found<D::Row>> {
        let mut writer = self.writer(key)?;
        let Some(key) = key.filter(|_| window.offset() == 0) else {
            return writer.keyed(driver, false, window).await.map(Found::new);
        };
        // Reading from the key's own row shows, at no cost, that a page comes before this one.
        let with_own = Window::new(0, window.len().saturating_add(1));
        let mut rows = writer.keyed(driver, true, with_own).await?;
        if rows.first().is_none_or(|(_, first)| first != key)
            && self.is_unchanged(driver, &writer, key).await?
        {
            // The row is there, yet its own values did not find it, so they are not quite the
            // database's: an `f32` from SQLite, say. The database must then supply them itself.
            self.select.tail().ok_or_else(|| self.inexact())?;
            writer.anchored = true;
            rows = writer.keyed(driver, true, with_own).await?;
        }
        let is_own = |(_, first): &(D::Row, Key)| {
            writer
                .unique()
                .all(|(term, _)| first.__agrees_on(key, term))
        };
        if rows.first().is_some_and(is_own) {
            rows.remove(0);
            return Ok(Found::new(rows).with_earlier(true));
        }
        rows.truncate(window.len() as usize);
        Ok(Found::new(rows))
    }

    pub(super) fn defers(self, window: Window) -> bool {
        self.writer(None).is_ok_and(|writer| writer.defers(window))
    }

    fn writer(self, key: Option<&'a Key>) -> Result<Writer<'a>> {
        if key.is_some() {
            self.select.check_narrows()?;
        }
        Ok(Writer {
            select: self.select,
            columns: self.columns(),
            key,
            anchored: false,
            has_long_texts: false,
        })
    }

    async fn is_unchanged<D: Driver>(
        self,
        driver: &mut D,
        writer: &Writer<'_>,
        key: &Key,
    ) -> Result<bool> {
        if writer.unique().count() == writer.columns.len() {
            return Ok(false);
        }
        let rows = driver.rows(writer.own_row(), Some(key)).await?;
        rows.first()
            .map_or(Ok(false), |row| Ok(driver.key_of(row)? == *key))
    }

    fn inexact(self) -> Error {
        let message = format!(
            "a key of the order {} does not read the database's exact value from its row, so rows would be lost",
            self.order,
        );
        Error::new(ErrorKind::Adapter, message)
    }
}

impl Writer<'_> {
    async fn keyed<D: Driver>(
        &mut self,
        driver: &mut D,
        or_equal: bool,
        window: Window,
    ) -> Result<Vec<(D::Row, Key)>> {
        loop {
            let rows = self.read(driver, or_equal, window).await?.into_iter();
            let rows: Vec<_> = rows
                .map(|row| driver.key_of(&row).map(|key| (row, key)))
                .collect::<Result<_>>()?;
            let is_long = |(_, key): &(D::Row, Key)| key.__len() >= SHORTEST_SORT_PREFIX;
            if self.has_long_texts
                || !self.select.dialect.sorts_by_prefix
                || !rows.iter().any(is_long)
            {
                return Ok(rows);
            }
            self.has_long_texts = true;
        }
    }

    async fn read<D: Driver>(
        &self,
        driver: &mut D,
        or_equal: bool,
        window: Window,
    ) -> Result<Vec<D::Row>> {
        let statements = self.statements(or_equal);
        let (mut rows, mut skip) = (Vec::new(), window.offset());
        for (at, ranges) in statements.iter().enumerate() {
            let wanted = Window::new(skip, window.len().saturating_sub(rows.len() as u64));
            if wanted.is_empty() {
                break;
            }
            let found = driver.rows(self.rows(ranges, wanted), self.key).await?;
            skip = match skip {
                1.. if found.is_empty() && at + 1 < statements.len() => skip.saturating_sub(
                    only_count(driver.numbers(self.count(ranges, skip), self.key).await?)?,
                ),
                _ => 0,
            };
            rows.extend(found);
        }
        Ok(rows)
    }

    fn statements(&self, or_equal: bool) -> Vec<Vec<Range>> {
        let dialect = self.select.dialect;
        match self.key {
            Some(key) => range::after(&self.columns, key, or_equal, dialect.ranges),
            None => range::all(
                &self.columns,
                !dialect.indexes_place_nulls && self.select.check_narrows().is_ok(),
            ),
        }
    }
}
