//! With bookmarks: reaching a window by its position, from the nearest place whose position is known.

use std::sync::Arc;

use super::Run;
use super::cursor::is_refusal_of_cursor;
use crate::adapter::AnyAdapter;
use crate::adapter::OffsetCertainty;
use crate::adapter::{Fetched, seek, skips_exactly};
use crate::cursor::Route;
use crate::sort::{Key, Order, Seek};
use crate::total::CountState;
use crate::{Result, Window};

/// From this skip on, the count comes before the fetch, in case the far end is nearer.
pub(super) const COUNT_FIRST_FROM: u64 = 1000;

/// A skip from a bookmark's key is read and dropped up to this long, which an inexact key allows.
const LONGEST_READ_THROUGH: u64 = 100;

/// Where a seek starts, and how it gets to a window.
#[derive(Debug)]
pub(super) struct SeekPlan {
    key: Option<Key>,
    is_backward: bool,
    /// The items to skip, and the most to take.
    pub(super) window: Window,
    /// Whether a skip from the key is known to land right.
    is_checked: bool,
}

impl SeekPlan {
    fn from_start(window: Window) -> Self {
        Self {
            key: None,
            is_backward: false,
            window,
            is_checked: true,
        }
    }

    pub(super) fn from_end(total: u64, window: Window) -> Option<Self> {
        let len = window.len_within(total);
        (len > 0).then(|| Self {
            is_backward: true,
            ..Self::from_start(Window::new(total - window.offset() - len, len))
        })
    }

    /// From the key of the item at `offset`, unless that item is in the window.
    fn from_key(key: Key, offset: u64, window: Window, is_checked: bool) -> Option<Self> {
        let (skip, is_backward) = match offset.checked_sub(window.end()) {
            Some(skip) => (skip, true),
            None => (window.offset().checked_sub(offset + 1)?, false),
        };
        Some(Self {
            key: Some(key),
            is_backward,
            window: Window::new(skip, window.len()),
            is_checked,
        })
    }

    pub(super) fn skip(&self) -> u64 {
        self.window.offset()
    }

    /// A source logs its own offsets.
    pub(super) fn log(&self) {
        let path = match (&self.key, self.is_checked) {
            (None, _) if !self.is_backward => return,
            (None, _) => "far_end",
            (Some(_), true) => "landmark",
            (Some(_), false) => "bookmark",
        };
        tracing::debug!(target: "pagerkit", path, skip = self.skip(), "fetching items");
    }

    fn or_nearer(self, other: Option<Self>) -> Self {
        other
            .filter(|other| other.skip() < self.skip())
            .unwrap_or(self)
    }

    pub(super) fn seek(&self, order: &Order, window: Window, snapshot: Option<Arc<[u8]>>) -> Seek {
        let mut seek = Seek::new(order, self.key.clone(), window);
        seek.snapshot = snapshot;
        if self.is_backward {
            seek.reversed()
        } else {
            seek
        }
    }

    /// The items, or `None` if the key is not where it was believed to be.
    async fn read<S: AnyAdapter>(
        &self,
        source: &mut S,
        order: &Order,
        snapshot: Option<Arc<[u8]>>,
    ) -> Result<Option<Fetched<S::Item>>> {
        let reads_through = !self.is_checked && self.skip() <= LONGEST_READ_THROUGH;
        let dropped = if reads_through { self.skip() } else { 0 };
        // Going backwards, one more item shows that this is not the first page.
        let len = (self.window.len()).saturating_add(dropped + u64::from(self.is_backward));
        let wanted = self.seek(order, Window::new(self.skip() - dropped, len), snapshot);
        if !self.is_checked && !reads_through && !skips_exactly(source, &wanted).await? {
            return Ok(None);
        }
        let mut found = seek(source, &wanted).await?;
        if self.is_backward {
            if (found.items.len() as u64) < len {
                return Ok(None);
            }
            found.items.pop();
        } else if self.key.is_some() && self.skip() == 0 && found.has_earlier == Some(false) {
            return Ok(None);
        }
        found.items.drain(..found.items.len().min(dropped as usize));
        if self.is_backward {
            found.items.reverse();
        }
        let (items, keys) = found.items.into_iter().unzip();
        Ok(Some(Fetched {
            items,
            keys,
            snapshot: found.snapshot,
            position: OffsetCertainty::Certain,
        }))
    }
}

impl Run {
    /// The window's items and their keys. `from_start` asks for the true offset.
    pub(super) async fn jump<S: AnyAdapter>(
        &mut self,
        source: &mut S,
        order: &Order,
        window: Window,
        from_start: bool,
    ) -> Result<Fetched<S::Item>> {
        let nearest = match from_start || source.exact_len().is_some() {
            true => Some(SeekPlan::from_start(window)),
            false => self.plan(source, window).await?,
        };
        let Some(mut plan) = nearest else {
            return Ok(Fetched::new(Vec::new(), OffsetCertainty::Certain));
        };
        loop {
            let given = self.bookmarks.as_ref().map(|each| &each.given.position);
            let snapshot = given.and_then(|position| position.snapshot.clone());
            let is_hinted = plan.key.is_some() || snapshot.is_some();
            let is_counted = matches!(self.counted, CountState::Exactly(_));
            let is_certain = plan.key.is_none() && (is_counted || !plan.is_backward);
            plan.log();
            match plan.read(source, order, snapshot).await {
                Ok(Some(fetched)) if is_certain => return Ok(fetched),
                Ok(Some(fetched)) => {
                    let position = OffsetCertainty::Believed;
                    return Ok(Fetched {
                        position,
                        ..fetched
                    });
                }
                Ok(None) => self.forget_route(),
                Err(error) if is_hinted && is_refusal_of_cursor(&error) => {
                    self.recover(source).await?
                }
                Err(error) => return Err(error),
            }
            plan = SeekPlan::from_start(window);
        }
    }

    /// The way to the window with the shortest skip, unless a new count puts it past the end.
    async fn plan<S: AnyAdapter>(
        &mut self,
        source: &mut S,
        window: Window,
    ) -> Result<Option<SeekPlan>> {
        let given = self.bookmarks.as_ref().map(|each| &each.given);
        let from_edge = given.and_then(|given| match given.route {
            Route::Skip(offset) => {
                SeekPlan::from_key(given.position.key.clone()?, offset, window, false)
            }
            _ => None,
        });
        // A long skip from that key takes two more seeks to check, so it must save more than a little.
        let from_edge = from_edge.filter(|edge| {
            let saved = window.offset().saturating_sub(edge.skip());
            edge.skip() <= LONGEST_READ_THROUGH || saved >= COUNT_FIRST_FROM
        });
        let mut best = SeekPlan::from_start(window).or_nearer(from_edge);
        if best.skip() >= COUNT_FIRST_FROM {
            self.count_as_set(source).await?;
        }
        // The source may have grown since an earlier count.
        if let CountState::Earlier(earlier) = self.counted
            && earlier
                .total
                .exact()
                .is_some_and(|total| total <= window.offset())
        {
            self.count_exactly(source).await?;
            #[cfg(feature = "landmarks")]
            if let Some(total) = self.placing_total() {
                self.session(source).await?.keep_total(total).await;
            }
        }
        if let Some(total) = self.placing_total() {
            let Some(from_end) = SeekPlan::from_end(total, window) else {
                return Ok(None);
            };
            best = best.or_nearer(Some(from_end));
        }
        #[cfg(feature = "landmarks")]
        if crate::cache::Landmarks::could_shorten(&self.pager, best.skip()) {
            let session = self.session(source).await?;
            for (key, offset) in session.landmarks_around(source, window, best.skip()).await {
                best = best.or_nearer(SeekPlan::from_key(key, offset, window, true));
            }
        }
        Ok(Some(best))
    }
}
