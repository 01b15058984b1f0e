//! Finding a cursor page.

use std::sync::Arc;

use super::Run;
use super::review::Decision;
use crate::adapter::{AnyAdapter, seek};
use crate::cursor::{CursorPosition, QueryDigest, TokenCodec};
use crate::page::CursorPage;
use crate::request::RequestedCursor;
use crate::sort::{Key, Order, Seek};
use crate::strategy::{Layout, PagePlacement, Span};
use crate::{Error, ErrorKind, Page, PageInfo, Result, Total, Window};

/// Where a run of cursor pages has got to.
#[derive(Debug)]
pub(super) struct Progress {
    query_digest: QueryDigest,
    position: CursorPosition,
}

/// What the seeks for one page showed, in the order of the page.
pub(super) struct SeekResult<T> {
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

/// Gives a position the whole key of the item that its unique values name.
async fn look_up<S: AnyAdapter>(
    source: &mut S,
    order: &Order,
    position: CursorPosition,
) -> Result<CursorPosition> {
    let mut lookup = Seek::new(order, position.key.clone(), Window::new(0, 1));
    (lookup.is_lookup, lookup.snapshot) = (true, position.snapshot.clone());
    let found = source.seek(&lookup).await?.items;
    // From a changed item, the page would start somewhere else in the order.
    let Some((_, key)) = found.into_iter().find(|(_, key)| position.is_on(key)) else {
        let message = "its item has changed or gone; start again from the first page";
        return Err(Error::new(ErrorKind::ExpiredCursor, message));
    };
    Ok(CursorPosition {
        key: Some(key),
        key_digest: None,
        ..position
    })
}

impl Run {
    pub(super) async fn cursor_page<S: AnyAdapter>(
        &mut self,
        source: &mut S,
    ) -> Result<Page<S::Item>> {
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
            let result = self
                .seek_from(source, &order, &progress.position, self.per_page)
                .await;
            let result = result.map_err(|error| self.blame_cursor(error))?;
            if result.has_prev || result.has_next {
                self.count_as_set(source).await?;
            }
            let mut decision = self.judge(self.describe_stretch(&order, &progress, &result)?)?;
            if let Decision::Count = decision {
                self.count_exactly(source).await?;
                decision = self.judge(self.describe_stretch(&order, &progress, &result)?)?;
            }
            match decision {
                Decision::Accept(info) => {
                    progress.position = CursorPosition {
                        key: result.keys.last().cloned(),
                        is_backward: false,
                        snapshot: result.snapshot,
                        key_digest: None,
                    };
                    self.progress = Some(progress);
                    return Ok(Page::new(result.items, info));
                }
                Decision::Retry(number, _) => {
                    progress.position = CursorPosition {
                        key: None,
                        is_backward: number > 1 && order.goes_backward(),
                        snapshot: result.snapshot,
                        key_digest: None,
                    }
                }
                Decision::Count => {}
            }
        }
        Err(super::too_many_retries())
    }

    async fn read_cursor<S: AnyAdapter>(&self, source: &mut S, order: &Order) -> Result<Progress> {
        if self.request.page.is_some_and(|number| number > 1) {
            let message = "cursor pages have no numbers, so only page 1 can be asked for";
            return Err(Error::new(ErrorKind::InvalidRequest, message));
        }
        let query_digest = self.query_digest(source, order).await?;
        let mut position = CursorPosition::default();
        if let Some(RequestedCursor { token, is_backward }) = &self.cursor {
            if !token.is_empty() {
                let read =
                    TokenCodec::new(&self.pager.settings.sections, order, query_digest).read(token);
                position = read.map_err(|error| self.blame_cursor(error))?;
            }
            position.is_backward = is_backward.unwrap_or(position.is_backward);
        }
        if position.is_backward && !order.goes_backward() {
            let message = "this source can be read only forwards";
            return Err(self.blame_cursor(Error::new(ErrorKind::InvalidCursor, message)));
        }
        if position.key_digest.is_some() {
            let whole = look_up(source, order, position).await;
            position = whole.map_err(|error| self.blame_cursor(error))?;
        }
        Ok(Progress {
            query_digest,
            position,
        })
    }

    /// What this request's tokens are good for.
    pub(super) async fn query_digest<S: AnyAdapter>(
        &self,
        source: &mut S,
        order: &Order,
    ) -> Result<QueryDigest> {
        let digest = match &self.request.identity {
            Some(name) => QueryDigest::new(order, name),
            None => QueryDigest::of_identity(order, &source.identity().await?.unwrap_or_default()),
        };
        #[cfg(feature = "list")]
        if let Some(filters) = self.filters_identity() {
            return Ok(digest.within(&filters));
        }
        Ok(digest)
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

    /// Reads up to `len` items from a position, and sees what lies on each side of them.
    pub(super) async fn seek_from<S: AnyAdapter>(
        &self,
        source: &mut S,
        order: &Order,
        position: &CursorPosition,
        len: u64,
    ) -> Result<SeekResult<S::Item>> {
        let toward =
            |key: Option<Key>, len: u64, is_backward: bool, snapshot: &Option<Arc<[u8]>>| {
                let mut seek = Seek::new(order, key, Window::new(0, len));
                seek.snapshot = snapshot.clone();
                if is_backward { seek.reversed() } else { seek }
            };
        let wanted = len.saturating_add(1);
        let ahead = toward(
            position.key.clone(),
            wanted,
            position.is_backward,
            &position.snapshot,
        );
        let mut found = seek(source, &ahead).await?;
        let snapshot = found.snapshot;
        let has_more = found.items.len() as u64 > len;
        let beyond = has_more
            .then(|| found.items.pop())
            .flatten()
            .map(|(_, key)| key);
        let (mut items, mut keys): (Vec<S::Item>, Vec<Key>) = found.items.into_iter().unzip();
        let has_earlier = match (&position.key, found.has_earlier) {
            (None, _) => false,
            (_, Some(has_earlier)) => has_earlier,
            // A walk has just seen the page before.
            _ if self.walking || !order.goes_backward() => true,
            _ => {
                let back = toward(keys.first().cloned(), 1, !position.is_backward, &snapshot);
                !seek(source, &back).await?.items.is_empty()
            }
        };
        if !position.is_backward {
            return Ok(SeekResult {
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
        Ok(SeekResult {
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
        result: &SeekResult<T>,
    ) -> Result<PageInfo> {
        let (
            Progress {
                query_digest,
                position,
            },
            len,
        ) = (progress, result.keys.len() as u64);
        let codec = TokenCodec::new(&self.pager.settings.sections, order, *query_digest)
            .in_snapshot(result.snapshot.as_deref());
        // Nobody sees the links of a walk over items, so no key is too long for it.
        let token = |wanted: bool, key: Option<&Key>, is_backward: bool| {
            (wanted && self.shows_pages && (!is_backward || order.goes_backward()))
                .then(|| codec.write(key, is_backward))
                .transpose()
        };
        // From an empty page there is no key, so the way back leads to the last or the first page.
        let cursor = CursorPage {
            prev: token(result.has_prev, result.keys.first(), true)?,
            next: token(result.has_next, result.keys.last(), false)?,
            last: token(true, None, true)?,
            own: token(
                *position != CursorPosition::default(),
                position.key.as_ref(),
                position.is_backward,
            )?,
            is_backward: position.is_backward,
            // Only the size links need this one, so they go without rather than fail the page.
            start: token(
                result.key_before.is_some(),
                result.key_before.as_ref(),
                false,
            )
            .unwrap_or(None),
            has_prev: result.has_prev,
            keys: result.keys.clone(),
            query_digest: *query_digest,
            snapshot: result.snapshot.clone(),
        };
        let at_least = len + u64::from(result.has_prev) + u64::from(result.has_next);
        let total = match self.counted.total() {
            _ if at_least == len => Some(Total::Exact(len)),
            Some(total) if total.value() < at_least => Some(Total::AtLeast(at_least)),
            total => total,
        };
        Ok(PageInfo {
            pager: self.pager.clone(),
            request: self.request.clone(),
            layout: Layout::new(self.per_page, None),
            place: PagePlacement {
                index: 0,
                span: Span::new(0, self.per_page),
            },
            start: 0,
            len: Some(len),
            has_next: result.has_next,
            out_of_bounds: len == 0 && at_least > 0,
            total,
            page_count: None,
            known_pages: 1,
            order: Some(order.clone()),
            cursor: Some(Arc::new(cursor)),
            bookmarks: None,
            #[cfg(feature = "list")]
            list: None,
        })
    }
}
