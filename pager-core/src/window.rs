//! The stretch of a source that an adapter is asked for.

use crate::{Error, ErrorKind, Result};

/// No window reaches past this offset, which is the largest that SQL databases take.
pub(crate) const LAST_OFFSET: u64 = i64::MAX as u64;

/// A run of items in a source: `len` of them, from `offset`.
///
/// Its offset, length and end always fit an `i64`, so `as i64` is safe for a SQL bind.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Window {
    offset: u64,
    len: u64,
}

impl Window {
    /// A window, cut short if it would end past `i64::MAX`.
    pub fn new(offset: u64, len: u64) -> Self {
        let offset = offset.min(LAST_OFFSET);
        let len = len.min(LAST_OFFSET - offset);
        Self { offset, len }
    }

    /// How many items come before the window: SQL's `OFFSET`.
    pub fn offset(self) -> u64 {
        self.offset
    }

    /// The most items that it holds: SQL's `LIMIT`.
    pub fn len(self) -> u64 {
        self.len
    }

    /// Whether it holds no items.
    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    /// The offset just past the window.
    pub fn end(self) -> u64 {
        self.offset + self.len
    }

    /// The part of `items` that lies in the window.
    ///
    /// ```
    /// # use pagerkit_core::Window;
    /// assert_eq!(Window::new(2, 10).slice(&[1, 2, 3, 4]), [3, 4]);
    /// ```
    pub fn slice<T>(self, items: &[T]) -> &[T] {
        let within = |offset: u64| offset.min(items.len() as u64) as usize;
        &items[within(self.offset)..within(self.end())]
    }

    /// Passes on what an adapter fetched for this window, unless that is more than the window holds.
    pub fn check_fetched<T>(self, items: Vec<T>) -> Result<Vec<T>> {
        let (given, asked) = (items.len() as u64, self.len);
        if given > asked {
            let message = format!("the adapter returned {given} items for a window of {asked}");
            return Err(Error::new(ErrorKind::Adapter, message));
        }
        Ok(items)
    }

    /// How many items of a source that has `total` lie in the window.
    pub(crate) fn len_within(self, total: u64) -> u64 {
        total.saturating_sub(self.offset).min(self.len)
    }
}
