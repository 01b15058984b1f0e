//! What only a cursor page has.

use std::sync::OnceLock;

use crate::PageInfo;

/// The tokens of a cursor page. A missing `own` or `start` is the first page.
#[derive(Debug)]
pub(crate) struct CursorPage {
    pub(crate) prev: Option<String>,
    pub(crate) next: Option<String>,
    pub(crate) last: Option<String>,
    pub(crate) own: Option<String>,
    /// Whether `own` leads backwards.
    pub(crate) is_backward: bool,
    /// For a page that was reached backwards, the token that leads forwards to its first item.
    pub(crate) start: Option<String>,
    pub(crate) has_prev: bool,
    pub(crate) range_is_truncated: Option<bool>,
    #[cfg(feature = "cursor")]
    pub(crate) keys: std::sync::Arc<[crate::sort::Key]>,
    #[cfg(feature = "cursor")]
    pub(crate) query_digest: crate::cursor::QueryDigest,
    #[cfg(feature = "cursor")]
    pub(crate) snapshot: Option<std::sync::Arc<[u8]>>,
    /// Where the page was read from.
    #[cfg(feature = "cursor")]
    pub(crate) position: crate::cursor::CursorPosition,
    /// `start_cursor` and `end_cursor`, once they are asked for. A page of HTML never does.
    pub(crate) checkpoints: [OnceLock<Option<String>>; 2],
}

impl PageInfo {
    /// The token of the previous page, if this is a cursor page that has one.
    pub fn prev_cursor(&self) -> Option<&str> {
        self.cursor.as_ref()?.prev.as_deref()
    }

    /// The token of the next page, if there is one now.
    pub fn next_cursor(&self) -> Option<&str> {
        self.cursor.as_ref()?.next.as_deref()
    }

    /// A token for the items before this cursor page's first, even if there are none yet. Poll with it
    /// where the newest items come first. A source that can be read only forwards has none.
    pub fn start_cursor(&self) -> Option<&str> {
        self.checkpoint(true)
    }

    /// A token for the items after this cursor page's last, even if there are none yet. Poll with it, or keep it to
    /// resume a walk with [`Request::cursor`](crate::Request::cursor). It names its order.
    pub fn end_cursor(&self) -> Option<&str> {
        self.checkpoint(false)
    }

    /// For the items [between two cursors](crate::decorator::ReadRequest::with_ranges), whether they are more than this page holds.
    pub fn range_is_truncated(&self) -> Option<bool> {
        self.cursor.as_ref()?.range_is_truncated
    }

    fn checkpoint(&self, is_backward: bool) -> Option<&str> {
        let token = &self.cursor.as_ref()?.checkpoints[usize::from(is_backward)];
        token
            .get_or_init(|| self.write_checkpoint(is_backward))
            .as_deref()
    }

    #[cfg(not(feature = "cursor"))]
    fn write_checkpoint(&self, _: bool) -> Option<String> {
        None
    }
}

#[cfg(feature = "cursor")]
mod items {
    use crate::cursor::{Checkpoint, TokenCodec};
    use crate::sort::Key;
    use crate::{Error, ErrorKind, PageInfo, Result};

    impl PageInfo {
        /// A token for each item of a cursor page, for [`Request::after`](crate::Request::after)
        /// and [`before`](crate::Request::before).
        pub fn item_cursors(&self) -> Result<Vec<String>> {
            let (codec, keys) = self.codec()?;
            keys.iter()
                .map(|key| codec.write(Some(key), false))
                .collect()
        }

        /// The index of the item that a token falls on, if it is on this cursor page.
        pub fn index_of_cursor(&self, token: &str) -> Result<Option<usize>> {
            let (codec, keys) = self.codec()?;
            let wanted = codec.read(token)?;
            Ok(keys.iter().position(|key| wanted.is_on(key)))
        }

        /// It has no snapshot, in which nothing new would ever be found.
        pub(super) fn write_checkpoint(&self, is_backward: bool) -> Option<String> {
            let ((codec, keys), position) = (self.codec().ok()?, &self.cursor.as_ref()?.position);
            self.order
                .as_ref()
                .filter(|order| !is_backward || order.goes_backward())?;
            let edge = if is_backward {
                keys.first()
            } else {
                keys.last()
            };
            let checkpoint = Checkpoint {
                // An empty page lies just beyond its own cursor's item, so the way back starts with that.
                is_inclusive: edge.is_none()
                    && position.key.is_some()
                    && position.is_backward != is_backward,
                last: position.last().filter(|_| !is_backward).cloned(),
            };
            let codec = codec.in_snapshot(None).at_checkpoint(Some(&checkpoint));
            codec
                .write(edge.or(position.key.as_ref()), is_backward)
                .ok()
        }

        fn codec(&self) -> Result<(TokenCodec<'_>, &[Key])> {
            let Some((cursor, order)) = self.cursor.as_ref().zip(self.order.as_ref()) else {
                return Err(Error::new(
                    ErrorKind::Config,
                    r#"this needs paging = "cursor""#,
                ));
            };
            Ok((
                TokenCodec::new(&self.pager.settings.sections, order, cursor.query_digest)
                    .in_snapshot(cursor.snapshot.as_deref()),
                &cursor.keys,
            ))
        }
    }
}
