//! The source that `preview` pages.

use pagerkit::sort::{Found, Key, Order, Seek, SortKeys};
use pagerkit::{Adapter, Error, ErrorKind, Result, Window};

/// A strategy such as `fixed_count` can put 10^17 numbers on a page.
const MOST_ITEMS: u64 = 10_000_000;

/// The numbers from 1, fetched, counted and sought as a database's rows are.
pub struct NumberSource {
    total: u64,
}

impl NumberSource {
    pub fn up_to(total: u64) -> Self {
        Self { total }
    }
}

/// The offsets of `window` among `available` items.
fn offsets(window: Window, available: u64) -> Result<std::ops::Range<u64>> {
    let end = window.end().min(available);
    // A pager asks for one more, to see whether a page follows.
    if end.saturating_sub(window.offset()) > MOST_ITEMS + 1 {
        let message = format!("the page has over {MOST_ITEMS} items, too many to preview");
        return Err(Error::new(ErrorKind::Adapter, message));
    }
    Ok(window.offset()..end)
}

impl Adapter for NumberSource {
    type Item = u64;

    fn fetch(&mut self, window: Window) -> Result<Vec<u64>> {
        Ok(offsets(window, self.total)?
            .map(|offset| offset + 1)
            .collect())
    }

    fn total(&mut self) -> Result<Option<u64>> {
        Ok(Some(self.total))
    }

    /// The URL's `sort` is meant for the application's keys, so it is carried and not obeyed.
    fn choose_order(&mut self, _: Option<&str>) -> Result<Option<Order>> {
        SortKeys::new().unique("n").order(None).map(Some)
    }

    fn seek(&mut self, seek: &Seek) -> Result<Found<u64>> {
        let after: Option<u64> = seek.after().map(|key| key.get(0)).transpose()?;
        let available = match seek.is_backward() {
            true => after.map_or(self.total, |after| after.saturating_sub(1).min(self.total)),
            false => self.total.saturating_sub(after.unwrap_or(0)),
        };
        let items = offsets(seek.window(), available)?.map(|offset| {
            let number = if seek.is_backward() {
                available - offset
            } else {
                self.total - available + offset + 1
            };
            let mut key = Key::new();
            key.push(&number).map(|()| (number, key))
        });
        items.collect::<Result<_>>().map(Found::new)
    }
}
