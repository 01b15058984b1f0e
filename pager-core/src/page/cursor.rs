//! What only a cursor page has.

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
    #[cfg(feature = "cursor")]
    pub(crate) keys: std::sync::Arc<[crate::sort::Key]>,
    #[cfg(feature = "cursor")]
    pub(crate) query_digest: crate::cursor::QueryDigest,
    #[cfg(feature = "cursor")]
    pub(crate) snapshot: Option<std::sync::Arc<[u8]>>,
}

impl PageInfo {
    /// The token of the previous page, if this is a cursor page that has one.
    pub fn prev_cursor(&self) -> Option<&str> {
        self.cursor.as_ref()?.prev.as_deref()
    }

    /// The token of the next page. Keep it to resume a walk with [`Request::cursor`](crate::Request::cursor).
    pub fn next_cursor(&self) -> Option<&str> {
        self.cursor.as_ref()?.next.as_deref()
    }
}

#[cfg(feature = "cursor")]
mod items {
    use crate::cursor::TokenCodec;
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
