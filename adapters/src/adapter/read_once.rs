//! The bookkeeping of a source that can be read only once, be it an iterator or a stream.

use std::collections::VecDeque;

use pagerkit_core::{Error, ErrorKind, Result, Window};

pub(super) struct ReadOnce<T> {
    /// The offset of the first item of `held`. All before it are gone.
    start: u64,
    /// Items that were read but are not on a page yet. They survive an error or a dropped future.
    held: VecDeque<T>,
    ended: bool,
}

impl<T> ReadOnce<T> {
    pub(super) fn new() -> Self {
        Self {
            start: 0,
            held: VecDeque::new(),
            ended: false,
        }
    }

    /// Drops what is held from before the window.
    pub(super) fn seek(&mut self, window: Window) -> Result<()> {
        let (offset, start) = (window.offset(), self.start);
        if offset < start {
            let message = format!(
                "cannot rewind to offset {offset}: the source can be read only once, \
                 and is at offset {start}"
            );
            return Err(Error::new(ErrorKind::CannotRewind, message));
        }
        let passed = (offset - start).min(self.held.len() as u64);
        self.held.drain(..passed as usize);
        self.start += passed;
        Ok(())
    }

    /// How many items the source must still give before the window starts.
    pub(super) fn distance_to(&self, window: Window) -> u64 {
        window.offset().saturating_sub(self.read())
    }

    pub(super) fn wants_more(&self, window: Window) -> bool {
        !self.ended && self.read() < window.end()
    }

    /// Records that the source skipped items that lie before the window.
    pub(super) fn skipped(&mut self, items: u64) {
        self.start += items;
    }

    /// Records what the source gave next.
    pub(super) fn accept(&mut self, window: Window, next: Option<T>) {
        match next {
            None => self.ended = true,
            Some(_) if self.distance_to(window) > 0 => self.skipped(1),
            Some(item) => self.held.push_back(item),
        }
    }

    pub(super) fn take(&mut self, window: Window) -> Vec<T> {
        let len = window.len().min(self.held.len() as u64);
        self.start += len;
        self.held.drain(..len as usize).collect()
    }

    pub(super) fn put_back(&mut self, unused: Vec<T>) {
        self.start = self.start.saturating_sub(unused.len() as u64);
        for item in unused.into_iter().rev() {
            self.held.push_front(item);
        }
    }

    /// The number of items, once the source has ended.
    pub(super) fn total(&self) -> Option<u64> {
        self.ended.then(|| self.read())
    }

    /// The number of items, if the source's size hint is exact.
    pub(super) fn exact_len(&self, (least, most): (usize, Option<usize>)) -> Option<u64> {
        let left = (most == Some(least)).then_some(least as u64)?;
        self.read().checked_add(left)
    }

    fn read(&self) -> u64 {
        self.start + self.held.len() as u64
    }
}
