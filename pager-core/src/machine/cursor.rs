//! Finding a cursor page.

use std::sync::Arc;

use super::Run;
use super::review::Decision;
use crate::adapter::{AnyAdapter, seek, seek_until};
use crate::cursor::{Checkpoint, CursorPosition, QueryDigest, TokenCodec};
use crate::page::CursorPage;
use crate::sort::{Found, Key, Order};
use crate::strategy::{Layout, PagePlacement, Span};
use crate::{Error, ErrorKind, Page, PageInfo, PagingKind, Result, Total};

/// Where a run of cursor pages has got to.
#[derive(Debug)]
pub(super) struct Progress {
    pub(super) query_digest: QueryDigest,
    pub(super) position: CursorPosition,
    /// The item that the page should hold.
    pub(super) wanted: Option<Wanted>,
    /// Whether the page ends before a second cursor.
    pub(super) is_range: bool,
}

#[derive(Debug)]
pub(super) enum Wanted {
    First,
    Key(Key),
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

impl Run {
    /// The order, which a call that seeks cannot do without.
    pub(super) fn seeking_order(&self, call: &str) -> Result<Order> {
        let message = || format!("{call} needs a source that has sort keys and can seek");
        (self.order.clone()).ok_or_else(|| Error::new(ErrorKind::Config, message()))
    }

    pub(super) fn check_has_cursors(&self, call: &str) -> Result<()> {
        match self.pager.settings.paging {
            PagingKind::Cursor => Ok(()),
            PagingKind::Numbered => Err(Error::new(
                ErrorKind::Config,
                format!(r#"{call} needs paging = "cursor""#),
            )),
        }
    }

    /// `found` is the result of the page's first seek, if that has been run.
    pub(super) async fn cursor_page<S: AnyAdapter>(
        &mut self,
        source: &mut S,
        mut found: Option<Found<S::Item>>,
    ) -> Result<Page<S::Item>> {
        let order = self.seeking_order("cursor paging")?;
        let mut progress = self.progress.take().expect("an open run has a position");
        for _ in 0..=super::MAX_RETRIES {
            tracing::debug!(target: "pagerkit", path = "cursor", "fetching items");
            let (position, len) = (&progress.position, self.per_page);
            let result = match found.take() {
                Some(found) => self.look_beside(source, &order, position, len, found).await,
                None => self.seek_from(source, &order, position, len).await,
            };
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
                    let CursorPosition {
                        key,
                        checkpoint,
                        is_backward,
                        ..
                    } = progress.position;
                    progress.wanted = None;
                    // A walk goes on beyond the range, as the link does.
                    if std::mem::take(&mut progress.is_range) {
                        self.horizon = None;
                    }
                    progress.position = CursorPosition {
                        key: result.keys.last().cloned().or(key),
                        snapshot: result.snapshot,
                        checkpoint: checkpoint.filter(|_| !is_backward),
                        ..CursorPosition::default()
                    };
                    self.progress = Some(progress);
                    return Ok(Page::new(result.items, info));
                }
                Decision::Retry(number, _) => {
                    progress.position = CursorPosition {
                        is_backward: number > 1 && order.goes_backward(),
                        snapshot: result.snapshot,
                        ..CursorPosition::default()
                    }
                }
                Decision::Count => {}
            }
        }
        Err(super::too_many_retries())
    }

    pub(super) fn blame_cursor(&self, error: Error) -> Error {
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
        let ahead = position.seek(order, len.saturating_add(1));
        let found = match position.last().or(self.horizon.as_ref()) {
            Some(last) => seek_until(source, &ahead, last).await?,
            None => seek(source, &ahead).await?,
        };
        self.look_beside(source, order, position, len, found).await
    }

    /// `found` has one more item than `len`, unless the source ends.
    async fn look_beside<S: AnyAdapter>(
        &self,
        source: &mut S,
        order: &Order,
        position: &CursorPosition,
        len: u64,
        mut found: Found<S::Item>,
    ) -> Result<SeekResult<S::Item>> {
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
                let back = CursorPosition {
                    key: keys.first().cloned(),
                    is_backward: !position.is_backward,
                    snapshot: snapshot.clone(),
                    ..CursorPosition::default()
                };
                !seek(source, &back.seek(order, 1)).await?.items.is_empty()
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
        let (query_digest, position) = (&progress.query_digest, &progress.position);
        let len = result.keys.len() as u64;
        let codec = TokenCodec::new(&self.pager.settings.sections, order, *query_digest)
            .in_snapshot(result.snapshot.as_deref());
        // Nobody sees the links of a walk over items, so no key is too long for it.
        let token_at = |checkpoint: Option<&Checkpoint>,
                        wanted: bool,
                        key: Option<&Key>,
                        is_backward: bool| {
            (wanted && self.shows_pages && (!is_backward || order.goes_backward()))
                .then(|| codec.at_checkpoint(checkpoint).write(key, is_backward))
                .transpose()
        };
        let token = |wanted: bool, key: Option<&Key>, is_backward: bool| {
            token_at(None, wanted, key, is_backward)
        };
        // Whoever came by a checkpoint may have no other way to name the order, or the range.
        let onward = position.checkpoint.as_ref().map(|_| Checkpoint {
            is_inclusive: false,
            last: position.last().cloned(),
        });
        // The item that a range ends before comes next.
        let has_next = result.has_next || progress.is_range;
        let last_key = result
            .keys
            .last()
            .or(position.key.as_ref().filter(|_| progress.is_range));
        // From an empty page there is no key, so the way back leads to the last or the first page.
        let cursor = CursorPage {
            prev: match result.keys.first() {
                // An empty range lies just after its first cursor's item.
                None if progress.is_range => {
                    let inclusive = Checkpoint {
                        is_inclusive: true,
                        last: None,
                    };
                    token_at(
                        Some(&inclusive),
                        result.has_prev,
                        position.key.as_ref(),
                        true,
                    )?
                }
                first => token(result.has_prev, first, true)?,
            },
            next: token_at(onward.as_ref(), has_next, last_key, false)?,
            last: token(true, None, true)?,
            own: token_at(
                position.checkpoint.as_ref(),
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
            range_is_truncated: progress.is_range.then_some(result.has_next),
            keys: result.keys.clone(),
            query_digest: *query_digest,
            snapshot: result.snapshot.clone(),
            position: position.clone(),
            checkpoints: Default::default(),
        };
        let at_least = len + u64::from(result.has_prev) + u64::from(result.has_next);
        let total = match self.counted.total() {
            _ if at_least == len && position.last().is_none() && self.horizon.is_none() => {
                Some(Total::Exact(len))
            }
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
            has_next,
            out_of_bounds: len == 0
                && at_least > 0
                && position.checkpoint.is_none()
                && !progress.is_range,
            total,
            page_count: None,
            known_pages: 1,
            order: Some(order.clone()),
            around_index: match &progress.wanted {
                Some(Wanted::First) => result.keys.first().map(|_| 0),
                Some(Wanted::Key(wanted)) => result.keys.iter().position(|key| key == wanted),
                None => None,
            },
            cursor: Some(Arc::new(cursor)),
            bookmarks: None,
            #[cfg(feature = "list")]
            list: None,
        })
    }
}
