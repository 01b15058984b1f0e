//! Finding a cursor page.

use std::sync::Arc;

use super::review::Ruling;
use super::{Run, Source, seek};
use crate::adapter::COLUMNS_FOLLOW;
use crate::cursor::{Binding, Minter, Spot};
use crate::page::CursorPage;
use crate::request::Wanted;
use crate::sort::{Key, Order, Seek};
use crate::strategy::{Layout, Place, Span};
use crate::{Error, ErrorKind, Page, PageInfo, Result, Total, Window};

/// Where a run of cursor pages has got to.
#[derive(Debug)]
pub(super) struct Progress {
    binding: Binding,
    spot: Spot,
}

/// What the seeks for one page showed, in the order of the page.
pub(super) struct Stretch<T> {
    pub(super) items: Vec<T>,
    pub(super) keys: Arc<[Key]>,
    /// The key of the item before the page, which only a backward seek sees.
    key_before: Option<Key>,
    pub(super) has_prev: bool,
    pub(super) has_next: bool,
    pub(super) snapshot: Option<Arc<[u8]>>,
}

/// Whether the source or the pager will not take a key or a snapshot that came from a client.
pub(super) fn is_refusal_of_cursor(error: &Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::InvalidCursor | ErrorKind::ExpiredCursor | ErrorKind::MismatchedCursor
    )
}

impl Run {
    pub(super) async fn cursor_page<S: Source>(&mut self, source: &mut S) -> Result<Page<S::Item>> {
        let Some(order) = self.order.clone() else {
            let message = "cursor paging needs a source that has sort keys and can seek";
            return Err(Error::new(ErrorKind::Config, message));
        };
        let mut progress = match self.progress.take() {
            Some(progress) => progress,
            None => self.read_cursor(source, &order).await?,
        };
        for _ in 0..=super::MAX_RETRIES {
            tracing::debug!(target: "pagerkit", path = "cursor", "fetching items");
            let stretch = self
                .stretch(source, &order, &progress.spot, self.per_page)
                .await;
            let stretch = stretch.map_err(|error| self.blame_cursor(error))?;
            if stretch.has_prev || stretch.has_next {
                self.count_as_set(source).await?;
            }
            let mut ruling = self.judge(self.describe_stretch(&order, &progress, &stretch)?)?;
            if let Ruling::Count = ruling {
                self.count_exactly(source).await?;
                ruling = self.judge(self.describe_stretch(&order, &progress, &stretch)?)?;
            }
            match ruling {
                Ruling::Accept(info) => {
                    progress.spot = Spot {
                        key: stretch.keys.last().cloned(),
                        is_backward: false,
                        snapshot: stretch.snapshot,
                    };
                    self.progress = Some(progress);
                    return Ok(Page::new(stretch.items, info));
                }
                Ruling::Retry(number, _) => {
                    progress.spot = Spot {
                        key: None,
                        is_backward: number > 1 && order.goes_backward(),
                        snapshot: stretch.snapshot,
                    }
                }
                Ruling::Count => {}
            }
        }
        Err(super::too_many_retries())
    }

    async fn read_cursor<S: Source>(&self, source: &mut S, order: &Order) -> Result<Progress> {
        if self.request.page.is_some_and(|number| number > 1) {
            let message = "cursor pages have no numbers, so only page 1 can be asked for";
            return Err(Error::new(ErrorKind::InvalidRequest, message));
        }
        let binding = self.binding(source, order).await?;
        let mut spot = Spot::default();
        if let Some(Wanted { token, is_backward }) = &self.cursor {
            if !token.is_empty() {
                let read = Minter::new(&self.pager, order, binding).read(token);
                spot = read.map_err(|error| self.blame_cursor(error))?;
            }
            spot.is_backward = is_backward.unwrap_or(spot.is_backward);
        }
        if spot.is_backward && !order.goes_backward() {
            let message = "this source can be read only forwards";
            return Err(self.blame_cursor(Error::new(ErrorKind::InvalidCursor, message)));
        }
        Ok(Progress { binding, spot })
    }

    /// What this request's tokens are good for.
    pub(super) async fn binding<S: Source>(
        &self,
        source: &mut S,
        order: &Order,
    ) -> Result<Binding> {
        if let Some(filter) = &self.request.identity {
            return Ok(Binding::new(order, filter));
        }
        let identity = source.identity().await?.unwrap_or_default();
        let filter = identity.split(COLUMNS_FOLLOW).next().unwrap_or_default();
        Ok(Binding::new(order, filter))
    }

    fn blame_cursor(&self, error: Error) -> Error {
        let is_backward = self
            .cursor
            .as_ref()
            .is_some_and(|wanted| wanted.is_backward == Some(true));
        match is_refusal_of_cursor(&error) {
            true => error.of_parameter(self.pager.settings.url.cursor_key(is_backward)),
            false => error,
        }
    }

    /// Reads up to `len` items from a spot, and sees what lies on each side of them.
    pub(super) async fn stretch<S: Source>(
        &self,
        source: &mut S,
        order: &Order,
        spot: &Spot,
        len: u64,
    ) -> Result<Stretch<S::Item>> {
        let toward =
            |key: Option<Key>, len: u64, is_backward: bool, snapshot: &Option<Arc<[u8]>>| {
                let mut seek = Seek::new(order, key, Window::new(0, len));
                seek.snapshot = snapshot.clone();
                if is_backward { seek.reversed() } else { seek }
            };
        let wanted = len.saturating_add(1);
        let ahead = toward(spot.key.clone(), wanted, spot.is_backward, &spot.snapshot);
        let mut found = seek(source, &ahead).await?;
        let snapshot = found.snapshot;
        let has_more = found.items.len() as u64 > len;
        let beyond = has_more
            .then(|| found.items.pop())
            .flatten()
            .map(|(_, key)| key);
        let (mut items, mut keys): (Vec<S::Item>, Vec<Key>) = found.items.into_iter().unzip();
        let has_earlier = match (&spot.key, found.has_earlier) {
            (None, _) => false,
            (_, Some(has_earlier)) => has_earlier,
            // A walk has just seen the page before.
            _ if self.walking || !order.goes_backward() => true,
            _ => {
                let back = toward(keys.first().cloned(), 1, !spot.is_backward, &snapshot);
                !seek(source, &back).await?.items.is_empty()
            }
        };
        if !spot.is_backward {
            return Ok(Stretch {
                items,
                keys: keys.into(),
                key_before: None,
                has_prev: has_earlier,
                has_next: has_more,
                snapshot,
            });
        }
        items.reverse();
        keys.reverse();
        Ok(Stretch {
            items,
            keys: keys.into(),
            key_before: beyond,
            has_prev: has_more,
            has_next: has_earlier,
            snapshot,
        })
    }

    fn describe_stretch<T>(
        &self,
        order: &Order,
        progress: &Progress,
        stretch: &Stretch<T>,
    ) -> Result<PageInfo> {
        let (Progress { binding, spot }, len) = (progress, stretch.keys.len() as u64);
        let minter =
            Minter::new(&self.pager, order, *binding).in_snapshot(stretch.snapshot.as_deref());
        // Nobody sees the links of a walk over items, so no key is too long for it.
        let token = |wanted: bool, key: Option<&Key>, is_backward: bool| {
            (wanted && self.shows_pages && (!is_backward || order.goes_backward()))
                .then(|| minter.write(key, is_backward))
                .transpose()
        };
        // From an empty page there is no key, so the way back leads to the last or the first page.
        let cursor = CursorPage {
            prev: token(stretch.has_prev, stretch.keys.first(), true)?,
            next: token(stretch.has_next, stretch.keys.last(), false)?,
            last: token(true, None, true)?,
            own: token(
                *spot != Spot::default(),
                spot.key.as_ref(),
                spot.is_backward,
            )?,
            is_backward: spot.is_backward,
            // Only the size links need this one, so they go without rather than fail the page.
            start: token(
                stretch.key_before.is_some(),
                stretch.key_before.as_ref(),
                false,
            )
            .unwrap_or(None),
            has_prev: stretch.has_prev,
            keys: stretch.keys.clone(),
            binding: *binding,
            snapshot: stretch.snapshot.clone(),
        };
        let at_least = len + u64::from(stretch.has_prev) + u64::from(stretch.has_next);
        let total = match self.counted.total() {
            _ if at_least == len => Some(Total::Exact(len)),
            Some(total) if total.value() < at_least => Some(Total::AtLeast(at_least)),
            total => total,
        };
        Ok(PageInfo {
            pager: self.pager.clone(),
            request: self.request.clone(),
            layout: Layout::new(self.per_page, None),
            place: Place {
                index: 0,
                span: Span::new(0, self.per_page),
            },
            start: 0,
            len: Some(len),
            has_next: stretch.has_next,
            out_of_bounds: len == 0 && at_least > 0,
            total,
            page_count: None,
            known_pages: 1,
            order: Some(order.clone()),
            cursor: Some(Arc::new(cursor)),
            bookmarks: None,
        })
    }
}
