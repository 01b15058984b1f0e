//! The adapter for callers that run their own query, and want only the numbers and links.

use std::collections::VecDeque;

use pagerkit_core::{Adapter, AsyncAdapter, Error, ErrorKind, Result, Window};

/// Makes a page of `rows` that you fetched yourself for `window`, from a source of `total` items.
///
/// Where the rows and the total disagree, the rows win.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_adapters::adapter;
/// let (pager, url) = (Pager::new(2)?, "/letters?page=2");
/// let window = pager.window(url)?;
/// let (rows, total) = (vec!["c", "d"], 5); // … LIMIT window.len() OFFSET window.offset()
///
/// let page = pager.paginate(adapter::prefetched(rows, window, total), url)?;
/// assert_eq!(page.next_link().unwrap().url(), "/letters?page=3");
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
pub fn prefetched<T>(rows: Vec<T>, window: Window, total: u64) -> Prefetched<T> {
    let end = window.offset() + rows.len() as u64;
    // Rows that fall short are left for the pager to find, so that it cuts the pages as the caller did.
    let total = match rows.len() {
        0 if window.is_empty() => total,
        0 => total.min(end),
        _ => total.max(end),
    };
    Prefetched {
        end: if (rows.len() as u64) < window.len() {
            end
        } else {
            total
        },
        offset: window.offset(),
        rows: rows.into(),
        total,
    }
}

/// The adapter of [`prefetched`]. It is also an [`AsyncAdapter`].
#[derive(Debug, Clone)]
pub struct Prefetched<T> {
    /// Where the source ends, as far as the rows and the total show.
    end: u64,
    /// The offset of the first row that is still held.
    offset: u64,
    rows: VecDeque<T>,
    total: u64,
}

impl<T> Adapter for Prefetched<T> {
    type Item = T;

    fn fetch(&mut self, window: Window) -> Result<Vec<T>> {
        let held = Window::new(self.offset, self.rows.len() as u64);
        let end = window.end().min(self.end);
        if window.offset() >= end {
            return Ok(Vec::new());
        }
        if window.offset() < held.offset() || end > held.end() {
            let kind = match window.offset() < held.offset() {
                true => ErrorKind::CannotRewind,
                false => ErrorKind::Adapter,
            };
            let message = format!(
                "the page has {} items from offset {}, but the {} that are held start at offset {}; \
                 take the window from Pager::locate, with the same request",
                window.len(),
                window.offset(),
                held.len(),
                held.offset(),
            );
            return Err(Error::new(kind, message));
        }
        let passed = self.rows.drain(..(end - self.offset) as usize);
        let page = passed
            .skip((window.offset() - self.offset) as usize)
            .collect();
        self.offset = end;
        Ok(page)
    }

    fn total(&mut self) -> Result<Option<u64>> {
        Ok(Some(self.total))
    }

    fn exact_len(&self) -> Option<u64> {
        Some(self.total)
    }
}

impl<T: Send> AsyncAdapter for Prefetched<T> {
    pagerkit_core::ready_adapter_methods!();
}
